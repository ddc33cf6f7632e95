/**
 * The general way to decorrelate (Neumann and Kemper's). The domain is the distinct values that the parameters take.
 * It is joined in at the bottom of the subquery, and each node above keeps the rows of different values apart.
 */

import type { CallSite } from '../../functions/signature.js';
import { MAX_PLAN_NODES, tooComplex } from '../../limits.js';
import {
  aggregate,
  appendColumns,
  asNullable,
  bindings,
  combine,
  copyPlan,
  type Definition,
  define,
  filter,
  idsOf,
  join,
  pickColumns,
  replaceColumns,
} from '../../plan/build-plan.js';
import { type Attribute, type Expression, literal, newAttribute } from '../../plan/expression.js';
import type { Aggregate, Join, Limit, LogicalPlan } from '../../plan/logical-plan.js';
import { mapExpressions, somePlan } from '../../plan/walk-plan.js';
import { BIGINT, containsType } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { numberRows } from '../number-rows.js';
import { dependsOn } from './correlation.js';
import { restoreEmptyGroups } from './empty-groups.js';

/** A plan without parameters. Its `domain` columns say for which of their values each row is. */
interface Bound {
  readonly plan: LogicalPlan;
  readonly domain: readonly Attribute[];
}

export function pushDomain(plan: LogicalPlan, outer: LogicalPlan, parameters: readonly Definition[], site: CallSite) {
  if (parameters.some(({ attribute }) => containsType(attribute.type, ({ kind }) => kind === 'map'))) {
    const code = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_REFERENCE_DATA_TYPE';
    throw analysisError(code, 'This subquery cannot read a map of the query around it.');
  }
  const keys = parameters.map(({ attribute, expression }) => define(attribute.name, expression));
  const attributes = parameters.map(({ attribute }) => attribute);
  let size = 0;
  if (somePlan(outer, () => ++size > MAX_PLAN_NODES / 10))
    throw tooComplex('The query stacks too many correlated subqueries.');
  return new DomainPusher(aggregate(outer, keys), attributes, site).push(plan);
}

class DomainPusher {
  readonly #ids: ReadonlySet<number>;

  constructor(
    private readonly domainPlan: LogicalPlan,
    private readonly parameters: readonly Attribute[],
    private readonly site: CallSite,
  ) {
    this.#ids = idsOf(parameters);
  }

  push(original: LogicalPlan): Bound {
    if (!dependsOn(original, this.#ids) || original.kind === 'scan' || original.kind === 'range') {
      const { plan, domain } = this.#newDomain();
      return { plan: join('inner', original, plan), domain };
    }
    if (original.kind === 'join') return this.#join(original);
    if (original.kind === 'limit') return this.#limit(original);
    if (original.kind === 'union') {
      const domain = this.parameters.map(newAttribute);
      const children = original.children.map((child) => {
        const bound = this.push(child);
        return pickColumns(bound.plan, [...child.output, ...bound.domain]);
      });
      return { plan: { kind: 'union', children, output: [...original.output, ...domain] }, domain };
    }

    const below = original.kind === 'values' ? this.#newDomain() : this.push(original.child);
    const { plan: child, domain } = below;
    const node = this.#bind(original, domain);
    const output = [...node.output, ...domain];
    switch (node.kind) {
      case 'sort':
      case 'repartition':
        return below;
      case 'filter':
        return { plan: filter(child, node.condition), domain };
      case 'project':
        return { plan: { ...node, child, output, expressions: [...node.expressions, ...domain] }, domain };
      case 'values':
      case 'expand': {
        const projections = (node.kind === 'values' ? node.rows : node.projections).map((row) => [...row, ...domain]);
        return { plan: { kind: 'expand', child, output, projections }, domain };
      }
      case 'generate':
        return {
          plan: { ...node, child, kept: [...domain, ...node.kept], output: [...domain, ...node.output] },
          domain,
        };
      case 'window': {
        const output = [...child.output, ...node.output.slice(node.child.output.length)];
        return { plan: { ...node, child, output, partitionBy: [...domain, ...node.partitionBy] }, domain };
      }
      case 'aggregate':
        return this.#aggregate({ ...node, child }, domain);
    }
  }

  #newDomain(): Bound {
    const { plan } = copyPlan(this.domainPlan);
    return { plan, domain: plan.output };
  }

  #bind<Plan extends LogicalPlan>(node: Plan, domain: readonly Attribute[]): Plan {
    const values = bindings(this.parameters, domain);
    return mapExpressions(node, (each) => replaceColumns(each, values)) as Plan;
  }

  #sameValues(left: readonly Attribute[], right: readonly Attribute[]): Expression[] {
    return left.map((each, i) => this.site.call('<=>', each, right[i]));
  }

  #aggregate(node: Aggregate, keys: readonly Attribute[]): Bound {
    const domain = keys.map(newAttribute);
    const grouped = { ...node, keys: [...keys, ...node.keys], output: [...domain, ...node.output] };
    if (node.keys.length > 0) return { plan: grouped, domain };
    const all = this.#newDomain();
    const condition = combine('and', this.#sameValues(all.domain, domain), this.site);
    return { plan: restoreEmptyGroups(all.plan, grouped, condition, this.site), domain: all.domain };
  }

  #limit({ child, limit, offset }: Limit): Bound {
    const { plan, domain } = this.push(child);
    const sort = child.kind === 'sort' ? this.#bind(child, domain).order : [];
    const { plan: numbered, position } = numberRows(plan, domain, sort, this.site);
    const terms = [this.site.call('>', position, literal(offset, BIGINT))];
    if (Number.isFinite(limit)) terms.push(this.site.call('<=', position, literal(offset + limit, BIGINT)));
    return { plan: filter(numbered, combine('and', terms, this.site)), domain };
  }

  /** A side whose rows the join may keep without a match must carry the domain. */
  #join(original: Join): Bound {
    const { type } = original;
    const [inLeft, inRight] = [original.left, original.right].map((side) => dependsOn(side, this.#ids));
    const left = inLeft || (type !== 'right' && !(type === 'inner' && inRight)) ? this.push(original.left) : undefined;
    const right = inRight || type === 'right' || type === 'full' ? this.push(original.right) : undefined;
    const domain = (type === 'right' ? right : (left ?? right))?.domain ?? [];
    const node = this.#bind(original, domain);
    const terms = left && right ? this.#sameValues(left.domain, right.domain) : [];
    const condition = combine('and', node.condition ? [...terms, node.condition] : terms, this.site);
    const plan = join(type, left?.plan ?? node.left, right?.plan ?? node.right, { ...node, condition });
    if (type !== 'full' || !right) return { plan, domain };
    const merged = this.parameters.map((parameter, i) => ({
      attribute: newAttribute(parameter),
      expression: this.site.call('coalesce', asNullable(domain[i]), asNullable(right.domain[i])),
    }));
    return { plan: appendColumns(plan, merged), domain: merged.map(({ attribute }) => attribute) };
  }
}
