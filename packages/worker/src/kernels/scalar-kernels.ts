import { internalError } from '#planner/errors';
import type { FunctionName } from '#planner/functions/registry';
import type { Call } from '#planner/plan/expression';
import type { Kernel } from '../codegen/kernel.js';
import { arithmeticKernels } from './arithmetic.js';
import { comparisonKernels } from './comparison.js';
import { conditionalKernels } from './conditional.js';
import { lambdaKernels } from './lambda.js';
import { logicKernels } from './logic.js';

const kernels: Record<FunctionName<'scalar'>, Kernel> = {
  ...lambdaKernels,

  ...logicKernels,

  ...comparisonKernels,

  ...conditionalKernels,

  ...arithmeticKernels,
};

export function kernelOf({ name }: Call): Kernel {
  if (!Object.hasOwn(kernels, name)) throw internalError(`The function ${name} has no scalar kernel.`);
  return kernels[name as keyof typeof kernels];
}
