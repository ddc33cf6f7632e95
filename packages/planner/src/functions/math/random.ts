import { PartwiseError } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { BIGINT, type DataType, DOUBLE, INT, isNumeric, typeName } from '../../types/data-type.js';
import type { Long } from '../../types/value.js';
import { type CallSite, lowered, scalar } from '../signature.js';

/** A seed is fixed while planning, so that a task that runs twice draws the same numbers. */
function seedOf(seed: Expression | undefined, site: CallSite): Long {
  if (!seed) return Math.floor(Math.random() * 2 ** 52);
  if (!isConstant(seed))
    throw new PartwiseError('SEED_EXPRESSION_IS_UNFOLDABLE', `The seed of ${site.name} must be a constant.`);
  if (!['int', 'bigint', 'void'].includes(seed.type.kind))
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the seed must be int or bigint, not ${typeName(seed.type)}`);
  return (site.evaluate(seed) ?? 0) as Long;
}

const drawn = (doc: string, example: readonly [string, string], aliases: string[] = []) =>
  scalar({
    doc: `${doc} With a seed, each partition draws what Spark's partition of that number does.`,
    example,
    aliases,
    parameters: { 'seed?': 'any' },
    coerce: ([seed], site) => [literal(seedOf(seed, site), BIGINT)],
    returns: DOUBLE,
    volatile: true,
  });

const WIDTH_ORDER = ['tinyint', 'smallint', 'int', 'bigint', 'decimal', 'float', 'double', 'void'];

function uniformType(a: DataType, b: DataType): DataType {
  if (a.kind === 'decimal' && b.kind === 'decimal') return a.precision >= b.precision ? a : b;
  const wider = WIDTH_ORDER.indexOf(a.kind) >= WIDTH_ORDER.indexOf(b.kind) ? a : b;
  return wider.kind === 'void' ? DOUBLE : wider;
}

export const randomFunctions = {
  rand: drawn('A random double from 0 up to 1.', ['rand(7) < 1', 'true'], ['random']),
  randn: drawn('A random double from the standard normal distribution.', ['abs(randn(7)) < 10', 'true']),
  uniform: lowered({
    doc: 'A random number between two constants, of the wider of their types.',
    example: ['uniform(1, 7, 42) BETWEEN 1 AND 6', 'true'],
    parameters: { low: 'any', high: 'any', 'seed?': 'any' },
    lower([low, high, ...seed], site) {
      const [from, to] = [low, high].map((bound) => {
        if (!isNumeric(bound.type) && bound.type.kind !== 'void')
          throw site.mismatch('UNEXPECTED_INPUT_TYPE', `a bound must be numeric, not ${typeName(bound.type)}`);
        return literal(site.constant(site.cast(bound, DOUBLE), 'a bound'), DOUBLE);
      });
      for (const given of seed) site.constant(given, 'the seed');
      const offset = site.call('*', site.call('-', to, from), site.call('rand', ...seed));
      return site.cast(site.call('+', from, offset), uniformType(low.type, high.type));
    },
  }),
  monotonically_increasing_id: scalar({
    doc: "A unique, increasing bigint: the partition's number times 2^33, plus the row's number within it.",
    example: ['monotonically_increasing_id()', '0'],
    parameters: {},
    returns: BIGINT,
    volatile: true,
  }),
  spark_partition_id: scalar({
    doc: "The number of the row's partition.",
    example: ['spark_partition_id()', '0'],
    parameters: {},
    returns: INT,
    volatile: true,
  }),
};
