import { PartwiseError } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import {
  arrayType,
  BIGINT,
  DOUBLE,
  field,
  INT,
  isDatetime,
  isNumeric,
  structType,
  typeName,
} from '../../types/data-type.js';
import { aggregate, type CallSite } from '../signature.js';
import { countMinSketch } from './count-min.js';

const MAX_ITEMS_TRACKED = 1_000_000;
const MAX_RANKED_VALUES = 100_000;

function topKOptions([{ type }, ...counts]: readonly Expression[], site: CallSite) {
  if (!isNumeric(type) && !isDatetime(type) && type.kind !== 'string' && type.kind !== 'boolean')
    throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', `it does not count values of type ${typeName(type)}`);
  if (!counts.every((each) => isConstant(each)))
    throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', 'k and maxItemsTracked must be constants');
  const refuse = (problem: string, reason: string) =>
    new PartwiseError(`APPROX_TOP_K_${problem}`, `In approx_top_k, ${reason}.`);
  const [k = 5, tracked = 10_000] = counts.map((each) => site.evaluate(each) as number | null);
  if (k === null || tracked === null) throw refuse('NULL_ARG', 'k and maxItemsTracked must not be NULL');
  if (k < 1) throw refuse('NON_POSITIVE_ARG', `k must be at least 1, not ${k}`);
  if (tracked > MAX_ITEMS_TRACKED)
    throw refuse('MAX_ITEMS_TRACKED_EXCEEDS_LIMIT', `maxItemsTracked must be at most ${MAX_ITEMS_TRACKED}`);
  if (tracked < k)
    throw refuse('MAX_ITEMS_TRACKED_LESS_THAN_K', `maxItemsTracked (${tracked}) must be at least k (${k})`);
  return { k };
}

/** `min_by` and `max_by` with a third argument. */
const rankedBy = aggregate({
  parameters: { value: 'any', order: 'orderable', k: INT },
  options([, , count], site) {
    const k = Number(site.constant(count, 'k'));
    if (k >= 1 && k <= MAX_RANKED_VALUES) return { k };
    throw site.mismatch('VALUE_OUT_OF_RANGE', `k must be from 1 to ${MAX_RANKED_VALUES}`);
  },
  returns: ([value]) => arrayType(value.type),
  state: ({ args: [value, order] }) => arrayType(structType([field('value', value.type), field('order', order.type)])),
  distinct: 'kernel',
  seesOrder: true,
});

export const topFunctions = {
  count_min_sketch: countMinSketch,
  approx_top_k: aggregate({
    doc: 'The `k` most frequent values (5 unless given), NULL included, with their counts. The counts are exact, and of values that tie the least comes first.',
    example: ["SELECT approx_top_k(x, 1) FROM VALUES ('fig'), ('pear'), ('fig') AS t(x)", '[{fig, 2}]'],
    parameters: { value: 'any', 'k?': INT, 'maxItemsTracked?': INT },
    options: topKOptions,
    returns: ([value]) => arrayType(structType([field('item', value.type), field('count', BIGINT, false)]), false),
    nullable: false,
    state: ({ args: [value] }) => arrayType(structType([field('value', value.type), field('count', DOUBLE)])),
  }),
  min_k_by: rankedBy,
  max_k_by: rankedBy,
};
