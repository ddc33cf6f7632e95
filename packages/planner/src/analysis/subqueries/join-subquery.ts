import type { CallSite } from '../../functions/signature.js';
import {
  appendColumns,
  bindings,
  combine,
  copyPlan,
  type Definition,
  define,
  filter,
  idsOf,
  join,
  replaceColumns,
} from '../../plan/build-plan.js';
import type { Call, Expression } from '../../plan/expression.js';
import type { Join, LogicalJoinType, LogicalPlan } from '../../plan/logical-plan.js';
import { isConstant } from '../../plan/walk-expression.js';
import { mapAllExpressions } from '../../plan/walk-plan.js';
import { markerParts } from '../markers.js';
import { dependsOn, nodeDependsOn } from './correlation.js';
import { restoreEmptyGroups } from './empty-groups.js';
import { liftConditions, liftFromAggregate } from './lift-conditions.js';
import { pushDomain } from './push-domain.js';
import type { Subquery } from './subquery.js';

/** Joins a marked subquery to `left`. `value` is then what the subquery gives for each row. */
export function joinSubquery(
  left: LogicalPlan,
  call: Call,
  site: CallSite,
  source: LogicalPlan,
): { plan: LogicalPlan; value: Expression } {
  const subquery = call.options as Subquery;
  const parts = markerParts(call);
  const given = subquery.parameters.map((attribute, i) => ({ attribute, expression: parts[i] }));
  // A SQL function's constant argument correlates nothing.
  const constants = new Map(
    given.flatMap((each) => (isConstant(each.expression) ? [[each.attribute.id, each.expression]] : [])),
  );
  const parameters = given.filter(({ attribute }) => !constants.has(attribute.id));
  const copy = copyPlan(subquery.plan).plan;
  const right = constants.size > 0 ? mapAllExpressions(copy, (each) => replaceColumns(each, constants)) : copy;
  const dependent = new DependentJoin(left, parameters, site, source);
  if (subquery.kind === 'scalarSubquery') {
    return { plan: dependent.join('single', right), value: { ...right.output[0], nullable: true } };
  }
  const mark = define(subquery.kind === 'inSubquery' ? 'in' : 'exists', call).attribute;
  if (subquery.kind === 'existsSubquery') return { plan: dependent.join('exists', right, { mark }), value: mark };
  const membership = { left: parts.slice(given.length), right: right.output };
  return { plan: dependent.join('in', right, { mark, membership }), value: mark };
}

/** A join whose right side reads the left's row through parameters. It is rewritten into ordinary joins. */
export class DependentJoin {
  readonly #ids: ReadonlySet<number>;
  readonly #values: ReadonlyMap<number, Expression>;

  constructor(
    private readonly left: LogicalPlan,
    private readonly parameters: readonly Definition[],
    private readonly site: CallSite,
    /** Gives the parameters the same values as `left`, without the subqueries already joined to that. */
    private readonly source = left,
  ) {
    const attributes = parameters.map(({ attribute }) => attribute);
    this.#ids = idsOf(attributes);
    this.#values = bindings(
      attributes,
      parameters.map(({ expression }) => expression),
    );
  }

  join(type: LogicalJoinType, right: LogicalPlan, rest: Pick<Join, 'condition' | 'mark' | 'membership'> = {}) {
    const { left, site } = this;
    const keepsPairs = type === 'inner' || ((type === 'single' || type === 'left') && !rest.condition);
    if (keepsPairs && type !== 'inner' && givesOneRow(right)) return this.#pair(right);
    if (type === 'inner') return filter(this.#pair(right), rest.condition);
    const { plan, conditions } = this.#decorrelate(right);
    const condition = combine('and', rest.condition ? [...conditions, rest.condition] : conditions, site);
    return join(type, left, plan, { ...rest, condition });
  }

  #bind = (expression: Expression) => replaceColumns(expression, this.#values);

  /** Each left row with each row that `right` gives for it. Row-local nodes simply move above the join. */
  #pair(right: LogicalPlan): LogicalPlan {
    const { left, site } = this;
    if (!dependsOn(right, this.#ids)) return join('inner', left, right);
    switch (right.kind) {
      case 'project': {
        const child = this.#pair(right.child);
        const present = idsOf(child.output);
        const columns = right.output.map((attribute, i) => ({
          attribute,
          expression: this.#bind(right.expressions[i]),
        }));
        return appendColumns(
          child,
          columns.filter(({ attribute }) => !present.has(attribute.id)),
        );
      }
      case 'filter':
        return filter(this.#pair(right.child), this.#bind(right.condition));
      case 'generate': {
        const child = this.#pair(right.child);
        const output = [...child.output, ...right.output.slice(right.kept.length)];
        return { ...right, child, collection: this.#bind(right.collection), kept: child.output, output };
      }
      case 'values': {
        const projections = right.rows.map((row) => [...left.output, ...row.map(this.#bind)]);
        return { kind: 'expand', child: left, projections, output: [...left.output, ...right.output] };
      }
      case 'aggregate': {
        const plain = right.keys.length === 0 && !nodeDependsOn(right, this.#ids);
        const lifted = plain ? liftFromAggregate(right, this.#ids, site) : undefined;
        if (!lifted || lifted.plan.keys.length === 0) break;
        const condition = combine('and', lifted.conditions.map(this.#bind), site);
        return restoreEmptyGroups(left, lifted.plan, condition, site);
      }
    }
    const { plan, conditions } = this.#decorrelate(right);
    return join('inner', left, plan, { condition: combine('and', conditions, site) });
  }

  /** A plan without parameters, and the conditions under which one of its rows belongs to a left row. */
  #decorrelate(right: LogicalPlan): { plan: LogicalPlan; conditions: readonly Expression[] } {
    const lifted = liftConditions(right, this.#ids, this.site);
    if (lifted) return { plan: lifted.plan, conditions: lifted.conditions.map(this.#bind) };
    const { plan, domain } = pushDomain(right, this.source, this.parameters, this.site);
    return {
      plan,
      conditions: this.parameters.map(({ expression }, i) => this.site.call('<=>', expression, domain[i])),
    };
  }
}

export function givesOneRow(plan: LogicalPlan): boolean {
  if (plan.kind === 'project') return givesOneRow(plan.child);
  return plan.kind === 'values' ? plan.rows.length === 1 : plan.kind === 'aggregate' && plan.keys.length === 0;
}
