import { traitsOf } from '../functions/aggregate-state.js';
import type { ExistsOptions } from '../functions/collections/lambda.js';
import type { Expression } from '../plan/expression.js';
import type { AggregateCall, LogicalPlan } from '../plan/logical-plan.js';
import { transformPlanUp } from '../plan/walk-plan.js';

/** Where NULL counts as false anyway, `exists` need not find out whether any of its verdicts was NULL. */
export const ignoreUnknowns = (plan: LogicalPlan) =>
  transformPlanUp(plan, (node) => {
    if (node.kind === 'filter') {
      const condition = twoValued(node.condition);
      return condition === node.condition ? node : { ...node, condition };
    }
    if (node.kind !== 'aggregate') return node;
    const aggregates = node.aggregates.map(inAggregate);
    return aggregates.every((each, i) => each === node.aggregates[i]) ? node : { ...node, aggregates };
  });

function inAggregate(aggregate: AggregateCall): AggregateCall {
  const { call } = aggregate;
  if (!traitsOf(call).nullIsFalse) return aggregate;
  const condition = twoValued(call.args[0]);
  return condition === call.args[0] ? aggregate : { ...aggregate, call: { ...call, args: [condition] } };
}

function twoValued(condition: Expression): Expression {
  if (condition.kind !== 'call') return condition;
  if (condition.name === 'exists') {
    const options: ExistsOptions = { threeValued: false };
    return (condition.options as ExistsOptions).threeValued ? { ...condition, options } : condition;
  }
  const { name, args } = condition;
  // AND goes on after a NULL but not after a false, so only its last term can change without hiding an error.
  const terms = args.map((term, i) =>
    name === 'or' || (name === 'and' && i === args.length - 1) ? twoValued(term) : term,
  );
  return terms.every((term, i) => term === args[i]) ? condition : { ...condition, args: terms };
}
