import type { CallSite } from '../functions/signature.js';
import { appendColumns, combine, conjunctsOf, filter, idsOf, join, readsOnly } from '../plan/build-plan.js';
import { type Expression, literal } from '../plan/expression.js';
import type { Join, LogicalJoinType, LogicalPlan } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { BOOLEAN } from '../types/data-type.js';
import { termsOfEqualColumns } from './infer-terms.js';
import { orderInnerJoins } from './order-inner-joins.js';
import { isCallOf, rejectsNulls } from './predicates.js';
import { pushTerms } from './push-down-filters.js';

/** The join filtered by the terms. It gives at least the same columns. */
export function pushIntoJoin(plan: Join, terms: readonly Expression[], site: CallSite): LogicalPlan {
  const decided = decideMark(plan, terms, site);
  if (decided) return decided;
  const [leftIds, rightIds] = [idsOf(plan.left.output), idsOf(plan.right.output)];
  const rejects = (ids: ReadonlySet<number>) => terms.some((term) => rejectsNulls(term, ids));
  const type = withoutPadding(plan.type, rejects(leftIds), rejects(rightIds));
  if (type === 'inner') return orderInnerJoins({ ...plan, type }, terms, site);

  // A filter above moves into a side that is never padded; a join term, into a side whose unmatched rows are dropped.
  const toLeft: Expression[] = [];
  const toRight: Expression[] = [];
  const above: Expression[] = [];
  const within: Expression[] = [];
  for (const term of conjunctsOf(plan.condition)) {
    if (isVolatile(term)) within.push(term);
    else if (type !== 'right' && type !== 'full' && readsOnly(term, rightIds)) toRight.push(term);
    else if ((type === 'right' || type === 'semi') && readsOnly(term, leftIds)) toLeft.push(term);
    else within.push(term);
  }
  for (const term of terms) {
    if (type !== 'right' && type !== 'full' && readsOnly(term, leftIds)) toLeft.push(term);
    else if (type === 'right' && readsOnly(term, rightIds)) toRight.push(term);
    else above.push(term);
  }
  if (type !== 'full') {
    const [kept, matched, matchedIds] = type === 'right' ? [toRight, toLeft, leftIds] : [toLeft, toRight, rightIds];
    matched.push(...termsOfEqualColumns(kept, within).filter((term) => readsOnly(term, matchedIds)));
  }
  const left = pushTerms(plan.left, toLeft, plan.left.output, site);
  const right = pushTerms(plan.right, toRight, plan.right.output, site);
  const joined = join(type, left, right, { ...plan, condition: combine('and', within, site) });
  return filter(joined, combine('and', above, site));
}

/** An outer join need not pad a side with NULLs that the filter would discard. */
function withoutPadding(type: LogicalJoinType, leftRejected: boolean, rightRejected: boolean): LogicalJoinType {
  if (type !== 'left' && type !== 'right' && type !== 'full') return type;
  const padsLeft = type !== 'left' && !leftRejected;
  const padsRight = type !== 'right' && !rightRejected;
  return padsLeft ? (padsRight ? 'full' : 'right') : padsRight ? 'left' : 'inner';
}

const isFalse = (node: Expression | undefined) => node?.kind === 'literal' && node.value === false;

/** `WHERE EXISTS` and `WHERE IN` are semi joins. Their negations are anti joins, unless NOT IN may meet a NULL. */
function decideMark(plan: Join, terms: readonly Expression[], site: CallSite): LogicalPlan | undefined {
  const { mark, membership, left, right } = plan;
  if (!mark) return undefined;
  const isMark = (node: Expression) => node.kind === 'column' && node.id === mark.id;
  const holds = (term: Expression) =>
    isMark(term) || (isCallOf(term, 'coalesce') && isMark(term.args[0]) && isFalse(term.args[1]));
  const test = terms.find((term) => holds(term) || (!mark.nullable && isCallOf(term, 'not') && isMark(term.args[0])));
  if (!test) return undefined;
  const equalities = membership?.left.map((value, i) => site.call('=', value, membership.right[i])) ?? [];
  const condition = combine('and', [...conjunctsOf(plan.condition), ...equalities], site);
  const joined = join(holds(test) ? 'semi' : 'anti', left, right, { condition });
  const marked = appendColumns(joined, [{ attribute: mark, expression: literal(holds(test), BOOLEAN) }]);
  const others = terms.filter((term) => term !== test);
  return pushTerms(marked, others, marked.output, site);
}
