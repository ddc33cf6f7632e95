import { conjunctsOf, idsOf } from './build-plan.js';
import type { Expression } from './expression.js';
import type { Join } from './logical-plan.js';
import { columnsOf, isVolatile } from './walk-expression.js';

export type Side = 'left' | 'right';

export const otherSide = (side: Side): Side => (side === 'left' ? 'right' : 'left');

/** An equality between the sides of a join. */
export interface JoinKey {
  readonly left: Expression;
  readonly right: Expression;
  /** `<=>`: NULL matches NULL. */
  readonly nullSafe: boolean;
}

/** Gives the function that tells, of a term of the join's condition, whether it is a key. */
export function keyFinder(join: Pick<Join, Side>): (term: Expression) => JoinKey | undefined {
  const [leftIds, rightIds] = [idsOf(join.left.output), idsOf(join.right.output)];
  const isOver = (expression: Expression, ids: ReadonlySet<number>) => {
    const read = columnsOf([expression]);
    return read.length > 0 && read.every(({ id }) => ids.has(id));
  };
  return (term) => {
    if (term.kind !== 'call' || (term.name !== '=' && term.name !== '<=>') || isVolatile(term)) return undefined;
    const [left, right] = isOver(term.args[0], leftIds) ? term.args : term.args.toReversed();
    const isKey = isOver(left, leftIds) && isOver(right, rightIds);
    return isKey ? { left, right, nullSafe: term.name === '<=>' } : undefined;
  };
}

/** The join's condition, as its keys and the terms that a pair of rows with equal keys must also meet. */
export function splitCondition(join: Join): { keys: JoinKey[]; others: Expression[] } {
  const keyOf = keyFinder(join);
  const keys: JoinKey[] = [];
  const others: Expression[] = [];
  for (const term of conjunctsOf(join.condition)) {
    const key = keyOf(term);
    if (key) keys.push(key);
    else others.push(term);
  }
  return { keys, others };
}
