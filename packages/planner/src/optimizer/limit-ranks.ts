import { conjunctsOf } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { LogicalPlan, RankLimit, Window } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { expressionsOf, transformPlanUp } from '../plan/walk-plan.js';
import { isIntegral } from '../types/data-type.js';

/** What these give for a row does not depend on the rows after it. */
const BACKWARD_LOOKING = ['row_number', 'rank', 'dense_rank'];
/** Each group takes room for this many values, which beyond it costs more than the sort that it spares. */
const MAX_COUNT = 128;

/** Tells a window that a filter such as `row_number() OVER (...) <= 3` wants only the first rows of each partition. */
export const limitRanks = (plan: LogicalPlan): LogicalPlan =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'filter' || node.child.kind !== 'window' || isVolatile(node.condition)) return node;
    const limit = limitOf(node.child, conjunctsOf(node.condition));
    return limit ? { ...node, child: { ...node.child, limit } } : node;
  });

function limitOf(window: Window, terms: readonly Expression[]): RankLimit | undefined {
  const { functions, orderBy, output, child } = window;
  const names = functions.map(({ call }) => call.name);
  if (orderBy.length === 0 || !names.every((name) => BACKWARD_LOOKING.includes(name))) return undefined;
  const isNested = ['array', 'struct', 'calendarInterval'].includes(orderBy[0].expression.type.kind);
  if (isNested || expressionsOf(window).some(isVolatile)) return undefined;
  const limits = names.flatMap((name, i) => {
    const count = Math.min(...terms.map((term) => greatestPassing(term, output[child.output.length + i])));
    return count <= MAX_COUNT ? [{ count: Math.max(count, 1), isDense: name === 'dense_rank' }] : [];
  });
  return limits.sort((a, b) => a.count - b.count)[0];
}

/** No greater value of the column meets the condition. */
function greatestPassing(term: Expression, column: Attribute): number {
  if (term.kind !== 'call') return Infinity;
  const isColumn = (each: Expression): boolean =>
    each.kind === 'cast'
      ? each.type.kind === 'bigint' && isColumn(each.child)
      : each.kind === 'column' && each.id === column.id;
  const numberOf = (each: Expression) =>
    each.kind === 'literal' && isIntegral(each.type) ? Number(each.value) : Infinity;
  const [subject, ...others] =
    term.name.startsWith('>') || (term.name === '=' && !isColumn(term.args[0])) ? term.args.toReversed() : term.args;
  if (!['=', '<', '<=', '>', '>=', 'in'].includes(term.name) || !isColumn(subject)) return Infinity;
  const greatest = others.reduce((most, each) => Math.max(most, numberOf(each)), 0);
  return term.name === '<' || term.name === '>' ? greatest - 1 : greatest;
}
