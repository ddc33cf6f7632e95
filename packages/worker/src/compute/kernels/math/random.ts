import type { randomFunctions } from '#planner/functions/math/random';
import type { Literal } from '#planner/plan/expression';
import type { Long } from '#planner/types/value';
import { inline, type KernelsOf } from '../../emit/kernel.js';
import { XorShiftRandom } from './xorshift.js';

const drawn = (method: keyof XorShiftRandom) =>
  inline((_, { args }, g) => {
    const random = new XorShiftRandom((args[0] as Literal).value as Long, g.scope.partition);
    return `${g.constant(random)}.${method}()`;
  });

export const randomKernels: KernelsOf<typeof randomFunctions> = {
  rand: drawn('nextDouble'),
  randn: drawn('nextGaussian'),
  monotonically_increasing_id: inline((_, __, g) => `${g.constant({ next: g.scope.partition * 2 ** 33 })}.next++`),
  spark_partition_id: inline((_, __, g) => g.constant(g.scope.partition)),
};
