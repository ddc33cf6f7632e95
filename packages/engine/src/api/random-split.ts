// Each part of a split is a query of its own, whose partitions may be cut differently. So a row's lot cannot come from
// `rand`: it is a hash of the seed, the row's values, and the row's number among its equals.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { BIGINT, isComparable, type Schema } from '#planner/types/data-type';
import { call, operand, wrongArgument } from '../column/expressions.js';
import { aliased, castTo, columnNamed, reachColumns } from './rewrite-columns.js';

const LOTS = 2 ** 40;
const STAR: Expression = { kind: 'star', qualifier: [] };

/** The lots `low .. high` of each part. */
export function sharesOf(weights: readonly number[]): (readonly [low: number, high: number])[] {
  const total =
    Array.isArray(weights) && weights.every((each) => Number.isFinite(each) && each >= 0)
      ? weights.reduce((a, b) => a + b, 0)
      : 0;
  if (!(total > 0)) throw wrongArgument('an array of weights, none negative and not all 0', weights);
  const bounds = [0];
  let sum = 0;
  for (const weight of weights) {
    sum += weight;
    bounds.push(Math.round((sum / total) * LOTS));
  }
  return weights.map((_, i) => [bounds[i], bounds[i + 1]]);
}

export function splitPart(
  child: UnresolvedPlan,
  schema: Schema,
  seed: number,
  [low, high]: readonly [number, number],
): UnresolvedPlan {
  const { input, values } = reachColumns(child, schema);
  // A hash skips NULLs and refuses maps and variants.
  const hashed = values.flatMap((value, i) => [
    call('isnull', value),
    isComparable(schema[i].type) ? value : call('to_json', call('array', value)),
  ]);
  const hash = columnNamed('hash$');
  const keyed: UnresolvedPlan = {
    kind: 'select',
    child: input,
    items: [STAR, aliased(call('xxhash64', castTo(operand(seed), BIGINT), ...hashed), 'hash$')],
  };
  const over = { partitionBy: [hash], orderBy: [{ expression: hash, descending: false, nullsFirst: true }] };
  const lot = call('pmod', call('xxhash64', hash, { ...call('row_number'), over }), operand(LOTS));
  const drawn: UnresolvedPlan = { kind: 'select', child: keyed, items: [STAR, aliased(lot, 'lot$')] };
  const condition = call('between', columnNamed('lot$'), operand(low), operand(high - 1));
  const items = values.map((value, i) => aliased(value, schema[i].name));
  return { kind: 'select', child: { kind: 'filter', child: drawn, condition }, items };
}
