import { aggregateCall } from '../functions/aggregate-call.js';
import type { CallSite } from '../functions/signature.js';
import { type Attribute, newAttribute } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { substitute } from '../plan/walk-expression.js';
import { mapExpressions, transformPlanUp } from '../plan/walk-plan.js';

/**
 * `size(collect_set(x) OVER w)` becomes a distinct count over the window, and that of a list a plain count. Otherwise
 * every row would be given its own copy of the array.
 */
export const countCollected = (plan: LogicalPlan, site: CallSite): LogicalPlan =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'project' && node.kind !== 'filter' && node.kind !== 'aggregate') return node;
    let { child } = node;
    const counted = mapExpressions(node, (expression) =>
      substitute(expression, (each) => {
        const array = each.kind === 'call' && each.name === 'array_size' ? each.args[0] : undefined;
        const found = array?.kind === 'column' ? withCount(child, array, site) : undefined;
        child = found?.plan ?? child;
        return found && site.cast(found.count, each.type);
      }),
    );
    return child === node.child ? node : ({ ...counted, child } as LogicalPlan);
  });

/** The plan with one more column, if a window in it collects the array. */
function withCount(
  plan: LogicalPlan,
  array: Attribute,
  site: CallSite,
): { plan: LogicalPlan; count: Attribute } | undefined {
  if (plan.kind !== 'window' && plan.kind !== 'filter') return undefined;
  const inherited = plan.child.output.length;
  const position = plan.output.findIndex(({ id }) => id === array.id);
  if (plan.kind === 'filter' || position < inherited) {
    const found = withCount(plan.child, array, site);
    if (!found) return undefined;
    const output =
      plan.kind === 'filter' ? [...plan.output, found.count] : [...found.plan.output, ...plan.output.slice(inherited)];
    return { plan: { ...plan, child: found.plan, output }, count: found.count };
  }
  const collector = plan.functions[position - inherited];
  const { name, args, options } = collector.call;
  if ((name !== 'collect_set' && name !== 'collect_list') || options !== undefined) return undefined;
  const call = aggregateCall('count', args, site);
  const count = newAttribute({ name: 'count', type: call.type, nullable: false });
  const functions = [...plan.functions, { ...collector, call, distinct: name === 'collect_set' }];
  return { plan: { ...plan, functions, output: [...plan.output, count] }, count };
}
