import { internalError } from '#planner/errors';
import type { FunctionName } from '#planner/functions/registry';
import { userFunctionOf } from '#planner/functions/user-function';
import type { Call } from '#planner/plan/expression';
import type { Kernel } from '../codegen/kernel.js';
import { userFunctionKernel } from '../javascript/user-functions.js';
import { arithmeticKernels } from './arithmetic.js';
import { arraySearchKernels } from './array-search.js';
import { arrayKernels } from './arrays.js';
import { bitwiseKernels } from './bitwise.js';
import { comparisonKernels } from './comparison.js';
import { conditionalKernels } from './conditional.js';
import { constructorKernels } from './constructors.js';
import { conversionKernels } from './conversion.js';
import { dateKernels } from './dates.js';
import { datetimeFormatKernels } from './datetime-formats.js';
import { elementAccessKernels } from './element-access.js';
import { encodingKernels } from './encodings.js';
import { hashKernels } from './hashes.js';
import { intervalKernels } from './intervals.js';
import { jsonKernels } from './json.js';
import { lambdaKernels } from './lambda.js';
import { logicKernels } from './logic.js';
import { mapKernels } from './maps.js';
import { mathKernels } from './math.js';
import { miscellaneousKernels } from './miscellaneous.js';
import { patternKernels } from './patterns.js';
import { randomKernels } from './random.js';
import { roundingKernels } from './rounding.js';
import { stringFormKernels } from './string-forms.js';
import { stringSearchKernels } from './string-search.js';
import { stringKernels } from './strings.js';
import { timeWindowKernels } from './time-windows.js';
import { timestampKernels } from './timestamps.js';
import { urlKernels } from './urls.js';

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
