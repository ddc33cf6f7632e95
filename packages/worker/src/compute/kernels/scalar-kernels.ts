import { internalError } from '#planner/errors';
import type { FunctionName } from '#planner/functions/registry';
import { userFunctionOf } from '#planner/functions/user-function';
import type { Call } from '#planner/plan/expression';
import type { Kernel } from '../emit/kernel.js';
import { arithmeticKernels } from './arithmetic/arithmetic.js';
import { arraySearchKernels } from './collections/array-search.js';
import { arrayKernels } from './collections/arrays.js';
import { constructorKernels } from './collections/constructors.js';
import { elementAccessKernels } from './collections/element-access.js';
import { lambdaKernels } from './collections/lambda.js';
import { mapKernels } from './collections/maps.js';
import { comparisonKernels } from './comparison.js';
import { conditionalKernels } from './conditional.js';
import { conversionKernels } from './conversion.js';
import { dateKernels } from './datetime/dates.js';
import { datetimeFormatKernels } from './datetime/datetime-formats.js';
import { intervalKernels } from './datetime/intervals.js';
import { timeWindowKernels } from './datetime/time-windows.js';
import { timestampKernels } from './datetime/timestamps.js';
import { hashKernels } from './hashes/hashes.js';
import { jsonKernels } from './json-and-csv.js';
import { logicKernels } from './logic.js';
import { bitwiseKernels } from './math/bitwise.js';
import { mathKernels } from './math/math.js';
import { randomKernels } from './math/random.js';
import { roundingKernels } from './math/rounding.js';
import { miscellaneousKernels } from './miscellaneous.js';
import { patternKernels } from './regex/patterns.js';
import { encodingKernels } from './strings/encodings.js';
import { stringFormKernels } from './strings/string-forms.js';
import { stringSearchKernels } from './strings/string-search.js';
import { stringKernels } from './strings/strings.js';
import { urlKernels } from './strings/urls.js';
import { userFunctionKernel } from './user-functions.js';

const kernels: Record<FunctionName<'scalar'>, Kernel> = {
  ...constructorKernels,
  ...elementAccessKernels,
  ...arrayKernels,
  ...arraySearchKernels,
  ...mapKernels,
  ...stringKernels,
  ...stringSearchKernels,
  ...patternKernels,
  ...stringFormKernels,
  ...encodingKernels,
  ...hashKernels,
  ...urlKernels,
  ...miscellaneousKernels,
  ...jsonKernels,
  ...lambdaKernels,
  ...logicKernels,
  ...comparisonKernels,
  ...conditionalKernels,
  ...arithmeticKernels,
  ...mathKernels,
  ...roundingKernels,
  ...bitwiseKernels,
  ...randomKernels,
  ...conversionKernels,
  ...dateKernels,
  ...timestampKernels,
  ...timeWindowKernels,
  ...intervalKernels,
  ...datetimeFormatKernels,
};

export function kernelOf(call: Call): Kernel {
  if (userFunctionOf(call)) return userFunctionKernel;
  const { name } = call;
  if (!Object.hasOwn(kernels, name)) throw internalError(`The function ${name} has no scalar kernel.`);
  return kernels[name as keyof typeof kernels];
}
