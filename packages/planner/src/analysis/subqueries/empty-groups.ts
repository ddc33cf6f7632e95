import { unsupported } from '../../errors.js';
import { traitsOf } from '../../functions/aggregate-state.js';
import type { CallSite } from '../../functions/signature.js';
import { appendColumns, asNullable, join } from '../../plan/build-plan.js';
import { type Call, type Expression, literal, newAttribute } from '../../plan/expression.js';
import type { Aggregate, LogicalPlan } from '../../plan/logical-plan.js';
import { isNumeric } from '../../types/data-type.js';

/**
 * An aggregate without keys gives a row even for no input, but it loses that row once it is grouped by what correlates
 * it. This joins the groups to `left`, and gives a row without a group the results of no input: a count is 0, not NULL.
 */
export function restoreEmptyGroups(
  left: LogicalPlan,
  grouped: Aggregate,
  condition: Expression | undefined,
  site: CallSite,
): LogicalPlan {
  const keyCount = grouped.keys.length;
  const output = grouped.output.map((each, i) => (i < keyCount || each.nullable ? each : newAttribute(each)));
  const restored = grouped.aggregates.flatMap(({ call }, i) => {
    const [attribute, found] = [grouped.output[keyCount + i], output[keyCount + i]];
    if (attribute === found) return [];
    return [{ attribute, expression: site.call('coalesce', asNullable(found), resultOfNoRows(call)) }];
  });
  return appendColumns(join('left', left, { ...grouped, output }, { condition }), restored);
}

/** Of an aggregate function that is never NULL: it counts or it collects. */
function resultOfNoRows(call: Call): Expression {
  const { name, type, origin } = call;
  const { ofNoRows } = traitsOf(call);
  if (ofNoRows) return literal(ofNoRows(call), type);
  if (isNumeric(type)) return literal(0, type);
  if (type.kind === 'array') return literal([], type);
  throw unsupported(`${name} in a correlated subquery`, origin);
}
