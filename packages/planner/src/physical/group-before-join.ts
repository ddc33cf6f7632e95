import { estimateRows } from '../estimates/estimate-plan.js';
import { mayRaise } from '../optimizer/predicates.js';
import { aggregate, define, idsOf, readsOnly } from '../plan/build-plan.js';
import { newAttribute } from '../plan/expression.js';
import { otherSide } from '../plan/join-keys.js';
import type { Join } from '../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import type { Settings } from '../settings.js';
import { isFloating, isNested } from '../types/data-type.js';
import type { HashAggregate, HashJoin, PhysicalPlan } from './physical-plan.js';
import { isBroadcast } from './task-inputs.js';
import { expressionsOf } from './walk-stage.js';

const MIN_ROWS = 100_000;
const MIN_ROWS_PER_GROUP = 4;
/** A join that keeps fewer of its rows gains more by handing its keys to their scan. */
const MIN_MATCHING_SHARE = 0.5;

/**
 * Totals of facts by the names of a dimension: groups the streamed side by the columns that the join and the keys read,
 * so that only the states of those groups are joined and hashed by the names. No aggregate may see order.
 */
export function groupBeforeJoin(
  partial: HashAggregate,
  join: HashJoin,
  logical: Join,
  { rewrites }: Settings,
): HashAggregate {
  if (rewrites === 'never' || join.type !== 'inner' || !isBroadcast(join[join.build])) return partial;
  const side = otherSide(join.build);
  const own = idsOf(join[side].output);
  const read = partial.aggregates.flatMap(({ call, filter }) => (filter ? [...call.args, filter] : call.args));
  const deciding = [...partial.keys, ...expressionsOf(join)];
  const keys = columnsOf(deciding).filter(({ id }) => own.has(id));
  // The arguments now meet rows without a match too, and grouping makes one value of 0.0 and -0.0.
  const isSafe =
    read.every((each) => readsOnly(each, own) && !mayRaise(each)) &&
    keys.every(({ type }) => !isFloating(type) && !isNested(type)) &&
    !deciding.some(isVolatile);
  const rows = estimateRows(logical[side]);
  const groups = () =>
    estimateRows(
      aggregate(
        logical[side],
        keys.map((key) => define(key.name, key)),
      ),
    );
  // Without statistics, groups are guessed at just that many rows each.
  const pays = () =>
    rows >= MIN_ROWS && estimateRows(logical) >= MIN_MATCHING_SHARE * rows && groups() * MIN_ROWS_PER_GROUP < rows;
  if (!isSafe || keys.length === 0 || !(rewrites === 'always' || pays())) return partial;

  const states = partial.output.slice(partial.keys.length).map(newAttribute);
  const grouped: HashAggregate = { ...partial, child: join[side], keys, output: [...keys, ...states] };
  const joined: PhysicalPlan = {
    ...join,
    [side]: grouped,
    output: [...columnsOf(partial.keys), ...states],
    estimatedRows: undefined,
  };
  const output = partial.output.map(newAttribute);
  const child: PhysicalPlan = { kind: 'project', child: joined, expressions: [...partial.keys, ...states], output };
  return { ...partial, phase: 'merge', keys: output.slice(0, partial.keys.length), child };
}
