/**
 * The cheap way to decorrelate, which serves most subqueries: the conditions that read parameters move up to become
 * the join's. Where that would change the answer, these functions give up, and `pushDomain` takes over.
 */
import type { CallSite } from '../../functions/signature.js';
import { combine, conjunctsOf, define, filter, idsOf, join, readsAny, readsOnly } from '../../plan/build-plan.js';
import type { Expression } from '../../plan/expression.js';
import type { Aggregate, Join, LogicalPlan } from '../../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../../plan/walk-expression.js';
import { dependsOn, nodeDependsOn } from './correlation.js';

interface Lifted<Plan = LogicalPlan> {
  readonly plan: Plan;
  readonly conditions: readonly Expression[];
}

type Parameters = ReadonlySet<number>;

export function liftConditions(plan: LogicalPlan, parameters: Parameters, site: CallSite): Lifted | undefined {
  if (!dependsOn(plan, parameters)) return { plan, conditions: [] };
  if (plan.kind === 'join') return liftFromJoin(plan, parameters, site);
  if (plan.kind === 'filter') {
    const below = liftConditions(plan.child, parameters, site);
    return below && liftFrom(below, plan.condition, parameters, site);
  }
  if (nodeDependsOn(plan, parameters)) return undefined;
  switch (plan.kind) {
    case 'sort':
    case 'repartition':
      return liftConditions(plan.child, parameters, site);
    case 'aggregate':
      return plan.keys.length > 0 ? liftFromAggregate(plan, parameters, site) : undefined;
    case 'project': {
      const below = liftConditions(plan.child, parameters, site);
      if (!below) return undefined;
      const [given, available] = [idsOf(plan.output), idsOf(below.plan.output)];
      const added = columnsOf(below.conditions).filter(({ id }) => available.has(id) && !given.has(id));
      const [output, expressions] = [
        [...plan.output, ...added],
        [...plan.expressions, ...added],
      ];
      return { plan: { ...plan, child: below.plan, output, expressions }, conditions: below.conditions };
    }
    default:
      return undefined;
  }
}

function liftFrom(below: Lifted, condition: Expression | undefined, parameters: Parameters, site: CallSite) {
  const terms = conjunctsOf(condition);
  const correlated = terms.filter((term) => readsAny(term, parameters));
  const local = terms.filter((term) => !correlated.includes(term));
  return { plan: filter(below.plan, combine('and', local, site)), conditions: [...below.conditions, ...correlated] };
}

function liftFromJoin(plan: Join, parameters: Parameters, site: CallSite): Lifted | undefined {
  const isInner = plan.type === 'inner';
  if (!isInner && (nodeDependsOn(plan, parameters) || dependsOn(plan.right, parameters))) return undefined;
  if (plan.type === 'right' || plan.type === 'full') return undefined;
  const left = liftConditions(plan.left, parameters, site);
  const right = liftConditions(plan.right, parameters, site);
  if (!left || !right) return undefined;
  const conditions = [...left.conditions, ...right.conditions];
  if (!isInner) return { plan: join(plan.type, left.plan, right.plan, plan), conditions };
  return liftFrom({ plan: join('inner', left.plan, right.plan), conditions }, plan.condition, parameters, site);
}

/** An equality selects whole groups once its inner side is a key. */
export function liftFromAggregate(
  plan: Aggregate,
  parameters: Parameters,
  site: CallSite,
): Lifted<Aggregate> | undefined {
  const below = liftConditions(plan.child, parameters, site);
  if (!below || below.conditions.some(isVolatile)) return undefined;
  const keys = [...plan.keys];
  const output = plan.output.slice(0, keys.length);
  const conditions: Expression[] = [];
  for (const condition of below.conditions) {
    if (readsOnly(condition, parameters)) {
      conditions.push(condition);
      continue;
    }
    if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== '<=>')) return undefined;
    const inner = condition.args.findIndex((side) => !readsAny(side, parameters));
    if (inner < 0 || !readsOnly(condition.args[1 - inner], parameters)) return undefined;
    const { attribute, expression } = define('key', condition.args[inner]);
    keys.push(expression);
    output.push(attribute);
    conditions.push({ ...condition, args: condition.args.with(inner, attribute) });
  }
  output.push(...plan.output.slice(plan.keys.length));
  return { plan: { ...plan, child: below.plan, keys, output }, conditions };
}
