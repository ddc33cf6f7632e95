import type { Attribute, Expression } from '../plan/expression.js';
import type { Join } from '../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import { estimateBytes } from './estimate-size.js';
import type { HashJoin, JoinKey, PhysicalPlan } from './physical-plan.js';
import type { StagePlanner } from './stage-planner.js';
import { partitionCountOf } from './walk-stage.js';

type Side = HashJoin['build'];

/** Every worker builds its own table of a broadcast side, which beyond this costs more than shuffling both. */
const MAX_BROADCAST_BYTES = 64 * 2 ** 20;

export function planJoin(node: Join, left: PhysicalPlan, right: PhysicalPlan, planner: StagePlanner): HashJoin {
  const { type, mark, output } = node;
  const broadcast = broadcastSideOf(node, planner);
  const build = broadcast ?? smallerSideOf(node);
  const join = { kind: 'hashJoin', type, mark, output, left, right, build, ...analyseCondition(node) } as const;
  const count = planner.shufflePartitions(node.left, node.right);
  if (count === 1 && partitionCountOf(left) === 1 && partitionCountOf(right) === 1) return join;
  if (broadcast) return { ...join, [build]: planner.exchange(join[build], { kind: 'broadcast' }) };
  if (join.keys.length === 0) return { ...join, left: planner.gather(left), right: planner.gather(right) };
  const shuffle = (input: Side) =>
    planner.exchange(join[input], { kind: 'hash', keys: join.keys.map((key) => key[input]), count });
  return { ...join, left: shuffle('left'), right: shuffle('right') };
}

/** The side that every task holds whole, if any. The output then keeps the other side's order. */
export function broadcastSideOf(node: Join, planner: StagePlanner): Side | undefined {
  // No task could tell that a broadcast row has no match anywhere, so a side that keeps such rows cannot be broadcast.
  if (node.type === 'full') return undefined;
  const side = node.type === 'right' ? 'left' : node.type === 'inner' ? smallerSideOf(node) : 'right';
  const isSmall = estimateBytes(node[side]) <= broadcastLimit(planner);
  return isSmall || analyseCondition(node).keys.length === 0 ? side : undefined;
}

const smallerSideOf = ({ left, right }: Join): Side => (estimateBytes(left) < estimateBytes(right) ? 'left' : 'right');

export function broadcastLimit(planner: StagePlanner): number {
  return planner.options.settings.broadcastThreshold ?? Math.min(MAX_BROADCAST_BYTES, planner.taskMemory / 6);
}

/** Takes the equalities between the sides out of the join's condition. */
function analyseCondition(node: Join): Pick<HashJoin, 'keys' | 'residual' | 'membership'> {
  const keys: JoinKey[] = [];
  const withoutKeys = (condition: Expression): Expression | undefined => {
    if (condition.kind !== 'call') return condition;
    if (condition.name === 'and') {
      const args = condition.args.flatMap((argument) => withoutKeys(argument) ?? []);
      return args.length > 1 ? { ...condition, args } : args[0];
    }
    if ((condition.name !== '=' && condition.name !== '<=>') || isVolatile(condition)) return condition;
    const [a, b] = condition.args;
    const [left, right] = readsOnly(a, node.left.output) ? [a, b] : [b, a];
    if (!readsOnly(left, node.left.output) || !readsOnly(right, node.right.output)) return condition;
    keys.push({ left, right, nullSafe: condition.name === '<=>' });
    return undefined;
  };
  const residual = node.condition && withoutKeys(node.condition);
  if (!node.membership) return { keys, residual };

  // Only the members that can be NULL need the three-valued test. The others are keys like any other.
  const membership = { left: [] as Expression[], right: [] as Expression[] };
  for (const [i, left] of node.membership.left.entries()) {
    const right = node.membership.right[i];
    if (left.nullable || right.nullable) {
      membership.left.push(left);
      membership.right.push(right);
    } else keys.push({ left, right, nullSafe: false });
  }
  return { keys, residual, membership: membership.left.length > 0 ? membership : undefined };
}

function readsOnly(expression: Expression, columns: readonly Attribute[]): boolean {
  const read = columnsOf([expression]);
  return read.length > 0 && read.every(({ id }) => columns.some((column) => column.id === id));
}
