import type { Call } from '#planner/plan/expression';
import { invoke, type Kernel, type ValueFunction } from '../../emit/kernel.js';
import { valueCode } from '../../emit/operand.js';
import { collect, sequenceOf } from '../../emit/sequence.js';

/**
 * As `boxed`, for a function whose first argument is an array. Generated code, which knows the elements' type, reads
 * it into a new JavaScript array that the function may change.
 */
export const listwise = (specialise: (call: Call) => ValueFunction): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, ([array, ...rest]) => {
      const args = [collect(g, array.type, sequenceOf(g, array)), ...rest].map((operand) => valueCode(g, operand));
      return invoke(g, call, specialise(call), args);
    }),
});
