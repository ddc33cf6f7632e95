import type { Expression } from '../plan/expression.js';
import type { JoinKey } from '../plan/join-keys.js';
import type { LogicalJoinType } from '../plan/logical-plan.js';
import { type ColumnEstimate, type Estimate, estimateOf, estimateValues, thinned } from './estimate.js';
import { estimateFilter } from './estimate-filter.js';

/** However likely a match seems, an anti join is written because some rows have none. */
const LEAST_UNMATCHED = 0.1;

const MAX_LINEAGE = 8;

type Pair = readonly [ColumnEstimate, ColumnEstimate];

export function estimateJoin(
  type: LogicalJoinType,
  left: Estimate,
  right: Estimate,
  { keys, others }: { readonly keys: readonly JoinKey[]; readonly others: readonly Expression[] },
): Estimate {
  if (type === 'single' || type === 'exists' || type === 'in')
    return estimateOf(left.rows, (id) => left.column(id) ?? right.column(id));
  const pairs = keys.map((key): Pair => [estimateValues(key.left, left), estimateValues(key.right, right)]);
  const matched = matchedKeys(keys, pairs);
  const either = (id: number) => matched.get(id) ?? left.column(id) ?? right.column(id);
  const inner = estimateFilter(estimateOf((left.rows * right.rows) / jointDomain(pairs), either), others).rows;
  const keyShare = pairs.reduce((least, pair) => Math.min(least, pair[1].distinct / domainOf(pair)), 1);
  const semi = Math.min(inner, left.rows * keyShare);
  const expected = {
    inner,
    semi,
    anti: Math.max(left.rows - semi, left.rows * LEAST_UNMATCHED),
    left: Math.max(inner, left.rows),
    right: Math.max(inner, right.rows),
    full: Math.max(inner, left.rows, right.rows),
  }[type];
  const rows = Math.min(Math.max(expected, Math.min(1, left.rows, right.rows)), Number.MAX_SAFE_INTEGER);
  return estimateOf(rows, (id) => {
    if ((type === 'inner' || type === 'semi') && matched.has(id)) return matched.get(id);
    const side = left.column(id) ? left : right;
    return thinned(side.column(id), side.rows, rows / (side.rows || 1));
  });
}

/** From how many values both sides' keys are drawn: a pair of rows matches once in so many. */
function domainOf([a, b]: Pair): number {
  const isWithin = (inner: ColumnEstimate, { lineage: [outer] }: ColumnEstimate) =>
    outer.id !== undefined && inner.lineage.some(({ id }, i) => i > 0 && id === outer.id);
  if (isWithin(a, b)) return b.distinct;
  if (isWithin(b, a)) return a.distinct;
  // Without statistics this takes the smaller table's column to be its key, and the other's to refer to it.
  const known = [a, b].filter(({ isKnown }) => isKnown);
  return Math.max(Math.min(a.domain, b.domain), ...known.map(({ distinct }) => distinct));
}

/**
 * Several keys are seldom independent, and too low an estimate costs far more than one too high. Those between the same
 * two tables most often make up the key of one. Of the others, each counts for less than the last.
 */
function jointDomain(pairs: readonly Pair[]): number {
  const groups: { pair: Pair; domain: number }[] = [];
  for (const pair of pairs) {
    const domain = domainOf(pair);
    const limitWith = (other: Pair) => pair.map((column, side) => commonTable(column, other[side])?.rows);
    const group = groups.find((each) => !limitWith(each.pair).includes(undefined));
    if (!group) groups.push({ pair, domain });
    else
      group.domain = Math.max(
        group.domain,
        domain,
        Math.min(group.domain * domain, ...(limitWith(group.pair) as number[])),
      );
  }
  const domains = groups.map(({ domain }) => domain).sort((a, b) => b - a);
  return domains.reduce((product, domain, i) => product * domain ** (0.5 ** i), 1);
}

const commonTable = (a: ColumnEstimate, b: ColumnEstimate) =>
  a.lineage.find(({ table }) => b.lineage.some((other) => other.table === table))?.table;

/** The key columns among the rows that have a match. */
function matchedKeys(keys: readonly JoinKey[], pairs: readonly Pair[]): Map<number, ColumnEstimate> {
  const matched = new Map<number, ColumnEstimate>();
  for (const [i, { left, right }] of keys.entries()) {
    const [a, b] = pairs[i];
    const distinct = Math.max(1, Math.min((a.distinct * b.distinct) / domainOf(pairs[i]), a.distinct, b.distinct));
    const note = (key: Expression, own: ColumnEstimate, other: ColumnEstimate) => {
      const column = key.kind === 'cast' ? key.child : key;
      const lineage = [own.lineage[0], ...new Set([...own.lineage.slice(1), ...other.lineage])].slice(0, MAX_LINEAGE);
      if (column.kind === 'column') matched.set(column.id, { ...own, distinct, nullShare: 0, lineage });
    };
    note(left, a, b);
    note(right, b, a);
  }
  return matched;
}
