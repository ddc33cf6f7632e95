// A subquery such as `(SELECT max(b.t) FROM b WHERE b.t <= a.t)` has become an aggregation of the pairs of b's rows
// with the distinct values of a.t. Those pairs grow as the square. Sorted together, b's rows and the values need only
// a running aggregate, read off at each value.
import { aggregateCall } from '../functions/aggregate-call.js';
import type { CallSite } from '../functions/signature.js';
import { asNullable, combine, define, filter, idsOf, project, readsOnly } from '../plan/build-plan.js';
import { type Expression, literal, newAttribute } from '../plan/expression.js';
import { splitCondition } from '../plan/join-keys.js';
import { type Aggregate, type Join, type LogicalPlan, RUNNING_FRAME } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { transformPlanUp } from '../plan/walk-plan.js';
import { BIGINT, BOOLEAN, INT } from '../types/data-type.js';
import { COMPARISONS, mayRaise } from './predicates.js';
import { isUniqueOn } from './remove-distinct.js';

/** The aggregates that pass over a row whose arguments are NULL, and take any expression for each. */
const SKIPPING_NULLS = new Set(['count', 'count_if', 'sum', 'avg', 'min', 'max', 'min_by', 'max_by']);

/** A condition by which a row counts for every value from some point on. */
interface Threshold {
  /** Each pair is an expression over the rows, and one over the values. */
  readonly equal: readonly { readonly pair: readonly Expression[]; readonly nullSafe: boolean }[];
  readonly ordered: readonly Expression[];
  /** Whether the rows that count are those above the value, and whether those equal to it do too. */
  readonly isAbove: boolean;
  readonly isInclusive: boolean;
}

export const accumulateInOrder = (plan: LogicalPlan, site: CallSite) =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'aggregate' || node.child.kind !== 'join' || !groupsByRightRows(node, node.child)) return node;
    const threshold = thresholdOf(node.child);
    return threshold ? accumulate(node, node.child, threshold, site) : node;
  });

/** Whether each group is one row of the right side, and its aggregates could be computed for any rows of the left. */
function groupsByRightRows({ keys, aggregates }: Aggregate, { type, left, right }: Join): boolean {
  if (type !== 'inner' || keys.length === 0) return false;
  const [grouped, leftIds, rightIds] = [
    idsOf(keys.filter((key) => key.kind === 'column')),
    idsOf(left.output),
    idsOf(right.output),
  ];
  const isSafe = (part: Expression) => readsOnly(part, leftIds) && !mayRaise(part);
  return (
    keys.every((key) => key.kind === 'column' && rightIds.has(key.id)) &&
    isUniqueOn(right, grouped) &&
    aggregates.every(
      ({ call, distinct, filter }) => SKIPPING_NULLS.has(call.name) && !distinct && !filter && call.args.every(isSafe),
    )
  );
}

function thresholdOf(join: Join): Threshold | undefined {
  const { keys, others } = splitCondition(join);
  const [term] = others;
  if (others.length !== 1 || term.kind !== 'call' || !COMPARISONS.has(term.name) || term.name === '=') return undefined;
  if (isVolatile(term) || (keys.length > 0 && mayRaise(term))) return undefined;
  const [leftIds, rightIds] = [idsOf(join.left.output), idsOf(join.right.output)];
  const isMirrored = !readsOnly(term.args[0], leftIds);
  const ordered = isMirrored ? term.args.toReversed() : term.args;
  if (!readsOnly(ordered[0], leftIds) || !readsOnly(ordered[1], rightIds)) return undefined;
  const equal = keys.map(({ left, right, nullSafe }) => ({ pair: [left, right], nullSafe }));
  return { equal, ordered, isAbove: term.name.startsWith('>') !== isMirrored, isInclusive: term.name.endsWith('=') };
}

function accumulate(node: Aggregate, { left, right }: Join, threshold: Threshold, site: CallSite): LogicalPlan {
  const { equal, ordered } = threshold;
  const calls = [...node.aggregates.map(({ call }) => call), aggregateCall('count', [literal(1, INT)], site)];
  const read = calls.flatMap(({ args }) => args);
  const carried = [read, node.keys];
  const children = [left, right].map((input, side) => {
    const compared = [ordered[side], ...equal.flatMap(({ pair, nullSafe }) => (nullSafe ? [] : [pair[side]]))];
    const present = filter(
      input,
      combine(
        'and',
        compared.map((each) => site.call('isnotnull', each)),
        site,
      ),
    );
    const cells = [
      literal(side === 0, BOOLEAN),
      ordered[side],
      ...equal.map(({ pair }) => pair[side]),
      ...carried.flatMap((columns, own) => columns.map((each) => (own === side ? each : literal(null, each.type)))),
    ];
    return project(
      present,
      cells.map((cell) => define(cell.kind === 'column' ? cell.name : 'value', cell)),
    );
  });
  const columns = children[0].output.map((column, i) =>
    newAttribute(i === 0 ? { ...column, name: 'is_row' } : asNullable(column)),
  );
  const [isRow, position, ...rest] = columns;
  const [partitionBy, values, keys] = [rest.splice(0, equal.length), rest.splice(0, read.length), rest];

  const results = calls.map((call) => define(call.name, call).attribute);
  const running: LogicalPlan = {
    kind: 'window',
    child: { kind: 'union', children, output: columns },
    partitionBy,
    orderBy: [
      { expression: position, descending: threshold.isAbove, nullsFirst: true },
      { expression: isRow, descending: threshold.isInclusive, nullsFirst: true },
    ],
    functions: calls.map((call) => ({
      call: { ...call, args: values.splice(0, call.args.length) },
      distinct: false,
      frame: RUNNING_FRAME,
    })),
    output: [...columns, ...results],
  };
  const hasRows = site.call('>', results[results.length - 1], literal(0, BIGINT));
  const groups = filter(running, site.call('and', site.call('not', isRow), hasRows));
  return project(
    groups,
    node.output.map((attribute, i) => ({ attribute, expression: [...keys, ...results][i] })),
  );
}
