import { stateTypeOf, traitsOf } from '../functions/aggregate-state.js';
import { bindings, replaceColumns } from '../plan/build-plan.js';
import { type Attribute, newAttribute } from '../plan/expression.js';
import type { Aggregate, AggregateCall } from '../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import { mapAggregateCall } from '../plan/walk-plan.js';
import { hashedKeysOf } from './clustering.js';
import { groupBeforeJoin } from './group-before-join.js';
import type { HashAggregate, PhysicalNode, PhysicalPlan } from './physical-plan.js';
import type { StagePlanner } from './stage-planner.js';
import { partitionCountOf } from './walk-stage.js';

/** Into about this many buckets, over all its partitions, an aggregation's exchange cuts the keys. */
const BUCKETS = 32;
/** Up to this many grouping sets have a table each. More, as of a large CUBE, share one. */
const MAX_SET_TABLES = 32;

/** A partial aggregation, an exchange on its keys, and a final one. DISTINCT must have been expanded. */
export function planAggregate(node: Aggregate, input: PhysicalPlan, planner: StagePlanner): HashAggregate {
  const { keys, aggregates, output } = node;
  const whole = { kind: 'hashAggregate', keys, aggregates, output, child: input } as const;
  const count = keys.length === 0 ? 1 : planner.shufflePartitions([node.child], [input]);
  if ((count === 1 && partitionCountOf(input) === 1) || hashedKeysOf(input, keys))
    return { ...whole, phase: 'complete' };

  const keyColumns = output.slice(0, keys.length).map(newAttribute);
  const partial: HashAggregate = { ...whole, phase: 'partial', output: [...keyColumns, ...statesOf(aggregates)] };
  const seesOrder = aggregates.some(({ call }) => traitsOf(call).seesOrder);
  const first = seesOrder ? partial : groupedEarlier(partial, node, planner);
  // Buckets are merged one at a time, which keeps the final tables small without making tasks of them.
  const buckets = Math.ceil(BUCKETS / count);
  const child = planner.exchange(
    first,
    keys.length === 0 ? { kind: 'single' } : { kind: 'hash', keys: keyColumns, count, buckets },
  );
  return { ...whole, phase: 'final', keys: keyColumns, child };
}

/** The same states from less work, for aggregates to which the order of their rows is nothing. */
function groupedEarlier(partial: HashAggregate, { child }: Aggregate, planner: StagePlanner): HashAggregate {
  const input = partial.child;
  // Keeping a row's copies together would take a further copy.
  if (input.kind === 'expand') return overCopies(partial, { ...input, byRow: false });
  const isOverJoin = input.kind === 'hashJoin' && child.kind === 'join' && partial.keys.length > 0;
  return isOverJoin ? groupBeforeJoin(partial, input, child, planner.options.site.settings) : partial;
}

const statesOf = (aggregates: readonly AggregateCall[]) =>
  aggregates.map(({ call }) => newAttribute({ name: call.name, type: stateTypeOf(call), nullable: true }));

/**
 * Where the copies differ only in their keys, as those of grouping sets do, the rows are grouped once by all the keys,
 * and the sets are made of the states of those groups.
 */
function overCopies(partial: HashAggregate, expand: PhysicalNode<'expand'>): HashAggregate {
  const { projections, output } = expand;
  const [first] = projections;
  const isConstant = (position: number) =>
    projections.every(
      ({ [position]: cell }) => cell.kind === 'column' && cell.id === (first[position] as Attribute).id,
    );
  const positions = new Map(output.map(({ id }, i) => [id, i]));
  const positionOf = ({ id }: Attribute) => positions.get(id) as number;
  const read = partial.aggregates.flatMap(({ call, filter }) => (filter ? [call, filter] : [call]));
  const rolls = partial.keys.length > 0 && ![...read, ...partial.keys, ...projections.flat()].some(isVolatile);
  if (!rolls || !columnsOf(read).map(positionOf).every(isConstant)) return { ...partial, child: expand };

  const keyCells = projections.map((row) => {
    const cells = bindings(output, row);
    return partial.keys.map((key) => replaceColumns(key, cells));
  });
  const finest = columnsOf(keyCells.flat());
  // Without aggregates, the copies may hold different columns, all of which together would hardly ever repeat.
  if (!keyCells.some((cells) => columnsOf(cells).length === finest.length)) return { ...partial, child: expand };
  const values = bindings(output, first);
  const aggregates = partial.aggregates.map((each) => mapAggregateCall(each, (part) => replaceColumns(part, values)));
  const [groupColumns, states] = [finest.map(newAttribute), statesOf(aggregates)];
  const groups: HashAggregate = {
    ...partial,
    child: expand.child,
    keys: finest,
    aggregates,
    output: [...groupColumns, ...states],
  };
  const grouped = bindings(finest, groupColumns);
  const sets = keyCells.map((cells) => cells.map((cell) => replaceColumns(cell, grouped)));
  const copies = partial.output.map(newAttribute);
  const merged = { ...partial, phase: 'merge', keys: copies.slice(0, partial.keys.length) } as const;
  if (sets.length <= MAX_SET_TABLES && sets.flat().every(({ kind }) => kind === 'column' || kind === 'literal'))
    return { ...merged, sets, child: groups };
  const rows = sets.map((cells) => [...cells, ...states]);
  return { ...merged, child: { kind: 'expand', byRow: false, child: groups, projections: rows, output: copies } };
}
