import { internalError } from '#planner/errors';
import { type Families, registeredFunction } from '#planner/functions/registry';
import type { NamesOf } from '#planner/functions/signature';
import { userFunctionOf } from '#planner/functions/user-function';
import type { Call } from '#planner/plan/expression';
import type { Kernel, KernelsOf } from '../emit/kernel.js';
import { arithmeticKernels } from './arithmetic/arithmetic.js';
import /* defer */ * as arraySearch from './collections/array-search.js';
import /* defer */ * as array from './collections/arrays.js';
import { constructorKernels } from './collections/constructors.js';
import { elementAccessKernels } from './collections/element-access.js';
import { lambdaKernels } from './collections/lambda.js';
import /* defer */ * as map from './collections/maps.js';
import { comparisonKernels } from './comparison.js';
import { conditionalKernels } from './conditional.js';
import /* defer */ * as conversion from './conversion.js';
import /* defer */ * as date from './datetime/dates.js';
import /* defer */ * as datetimeFormat from './datetime/datetime-formats.js';
import /* defer */ * as interval from './datetime/intervals.js';
import /* defer */ * as timeWindow from './datetime/time-windows.js';
import /* defer */ * as timestamp from './datetime/timestamps.js';
import /* defer */ * as hash from './hashes/hashes.js';
import /* defer */ * as json from './json-and-csv.js';
import { logicKernels } from './logic.js';
import /* defer */ * as bitwise from './math/bitwise.js';
import /* defer */ * as math from './math/math.js';
import /* defer */ * as random from './math/random.js';
import /* defer */ * as rounding from './math/rounding.js';
import /* defer */ * as miscellaneous from './miscellaneous.js';
import /* defer */ * as pattern from './regex/patterns.js';
import /* defer */ * as encoding from './strings/encodings.js';
import /* defer */ * as stringForm from './strings/string-forms.js';
import /* defer */ * as stringSearch from './strings/string-search.js';
import /* defer */ * as string from './strings/strings.js';
import /* defer */ * as url from './strings/urls.js';
import { userFunctionKernel } from './user-functions.js';
import /* defer */ * as variant from './variant/variants.js';

type ScalarFamilies = {
  [Heading in keyof Families as NamesOf<Families[Heading], 'scalar'> extends never ? never : Heading]: () => KernelsOf<
    Families[Heading]
  >;
};

const families: ScalarFamilies = {
  Constructors: () => constructorKernels,
  'Elements and sizes': () => elementAccessKernels,
  Arrays: () => array.arrayKernels,
  'Array searches and sets': () => arraySearch.arraySearchKernels,
  Maps: () => map.mapKernels,
  Strings: () => string.stringKernels,
  'String searches': () => stringSearch.stringSearchKernels,
  'Patterns and regular expressions': () => pattern.patternKernels,
  'String forms': () => stringForm.stringFormKernels,
  Encodings: () => encoding.encodingKernels,
  'Hashes and encryption': () => hash.hashKernels,
  URLs: () => url.urlKernels,
  Miscellaneous: () => miscellaneous.miscellaneousKernels,
  'JSON and CSV': () => json.jsonKernels,
  Variants: () => variant.variantKernels,
  Lambdas: () => lambdaKernels,
  Logic: () => logicKernels,
  Comparison: () => comparisonKernels,
  Conditionals: () => conditionalKernels,
  Arithmetic: () => arithmeticKernels,
  Mathematics: () => math.mathKernels,
  Rounding: () => rounding.roundingKernels,
  Bits: () => bitwise.bitwiseKernels,
  'Random numbers and row ids': () => random.randomKernels,
  Conversion: () => conversion.conversionKernels,
  Dates: () => date.dateKernels,
  Timestamps: () => timestamp.timestampKernels,
  'Time windows': () => timeWindow.timeWindowKernels,
  Intervals: () => interval.intervalKernels,
  'Dates and timestamps as text': () => datetimeFormat.datetimeFormatKernels,
};

export function kernelOf(call: Call): Kernel {
  if (userFunctionOf(call)) return userFunctionKernel;
  const { name, family } = registeredFunction(call.name);
  const kernels: Partial<Record<string, Kernel>> | undefined = families[family as keyof ScalarFamilies]?.();
  const kernel = kernels?.[name];
  if (!kernel) throw internalError(`The function ${name} has no scalar kernel.`);
  return kernel;
}
