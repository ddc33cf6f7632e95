import { otherSide, type Side, splitCondition } from '../plan/join-keys.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { somePlan } from '../plan/walk-plan.js';
import { estimateBytes } from './estimate-bytes.js';
import { estimateRows } from './estimate-plan.js';

/** Every worker builds its own table of a broadcast side, which beyond this costs more than shuffling both. */
export const MAX_BROADCAST_BYTES = 64 * 2 ** 20;

/** What a row costs a hash table beside its own bytes, in the time that copying so many would take. */
const ROW_OVERHEAD_BYTES = 48;

const tableCost = (plan: LogicalPlan) => estimateBytes(plan) + ROW_OVERHEAD_BYTES * estimateRows(plan);

/** A table of so many rows is built in no time. */
const FEW_ROWS = 20_000;
/** An estimate may be wrong by any factor, but hardly one of what is read from tables of no more rows than this. */
const SMALL_INPUT_ROWS = 100_000;

const isSurelySmall = (plan: LogicalPlan) =>
  estimateRows(plan) <= FEW_ROWS && !somePlan(plan, (node) => estimateRows(node) > SMALL_INPUT_ROWS);

export function smallerSideOf({ left, right }: Join): Side {
  const [isLeftSmall, isRightSmall] = [isSurelySmall(left), isSurelySmall(right)];
  if (isLeftSmall !== isRightSmall) return isLeftSmall ? 'left' : 'right';
  return tableCost(left) < tableCost(right) ? 'left' : 'right';
}

/** The side that is streamed if the other is broadcast, and whose order the output then keeps. */
export const leadingSideOf = (join: Join): Side =>
  join.type === 'inner' ? otherSide(smallerSideOf(join)) : join.type === 'right' ? 'right' : 'left';

/** The side that every task holds whole, if any. */
export function broadcastSideOf(join: Join, limit: number): Side | undefined {
  // No task could tell that a broadcast row has no match anywhere, so a side that keeps such rows cannot be broadcast.
  if (join.type === 'full') return undefined;
  const side = otherSide(leadingSideOf(join));
  const hasKeys = () =>
    splitCondition(join).keys.length > 0 ||
    join.membership?.left.some((left, i) => !left.nullable && !join.membership?.right[i].nullable);
  return estimateBytes(join[side]) <= limit || !hasKeys() ? side : undefined;
}
