import { type Definition, define, idsOf, readsOnly, replaceColumns } from '../../plan/build-plan.js';
import type { Attribute, Call, Expression } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import { columnsOf, fingerprint } from '../../plan/walk-expression.js';
import { expressionsOf, somePlan } from '../../plan/walk-plan.js';
import { analysisError } from '../environment.js';
import type { Scope } from '../scope.js';
import { subqueryError } from './refuse-correlation.js';

/** What a subquery reads of the query around it. Its plan reads each value as a parameter: a column that it lacks. */
export class Correlation {
  readonly #parameters = new Map<string, Definition>();

  /** The columns in `constants` will be replaced by those, and so may be read anywhere. */
  constructor(
    readonly scope: Scope,
    private readonly constants: ReadonlySet<number> = new Set(),
  ) {}

  get captured(): Definition[] {
    return [...this.#parameters.values()];
  }

  get #varying(): Definition[] {
    return this.captured.filter(
      ({ expression }) => this.constants.size === 0 || !readsOnly(expression, this.constants),
    );
  }

  capture(value: Expression): Attribute {
    const key = fingerprint(value);
    const parameter = this.#parameters.get(key) ?? define(value.kind === 'column' ? value.name : 'outer', value);
    this.#parameters.set(key, parameter);
    return parameter.attribute;
  }

  /** Leaves to the outer query an expression that reads nothing but its columns. */
  captureWhole(expression: Expression): Attribute | undefined {
    const values = new Map(this.captured.map((each) => [each.attribute.id, each.expression]));
    const read = columnsOf([expression]);
    const isOuter = read.length > 0 && read.every(({ id }) => values.has(id));
    return isOuter ? this.capture(replaceColumns(expression, values)) : undefined;
  }

  /** An aggregate function of the outer query's columns alone is that query's to compute. */
  captureAggregate(aggregate: Call, inWhere: boolean): Attribute | undefined {
    if (!this.isReadBy([aggregate])) return undefined;
    const captured = this.captureWhole(aggregate);
    if (!captured) {
      const reason = 'An aggregate function cannot read columns of both a subquery and the query around it.';
      throw subqueryError('AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES', reason, aggregate.origin);
    }
    if (inWhere && this.scope.aggregatedTiers) return captured;
    const reason = 'Only the WHERE of a subquery in HAVING can aggregate the query around it.';
    if (inWhere) throw analysisError('INVALID_WHERE_CONDITION', reason, aggregate.origin);
    throw subqueryError('CORRELATED_REFERENCE', reason, aggregate.origin);
  }

  isReadBy(expressions: readonly Expression[]): boolean {
    if (this.#parameters.size === 0) return false;
    const read = idsOf(columnsOf(expressions));
    return this.#varying.some(({ attribute }) => read.has(attribute.id));
  }

  /** The parameters that the finished plan reads. */
  parametersOf(plan: LogicalPlan): Definition[] {
    return this.#varying.filter(({ attribute }) => dependsOn(plan, idsOf([attribute])));
  }
}

export const nodeDependsOn = (node: LogicalPlan, parameters: ReadonlySet<number>) =>
  columnsOf(expressionsOf(node)).some(({ id }) => parameters.has(id));

export const dependsOn = (plan: LogicalPlan, parameters: ReadonlySet<number>) =>
  parameters.size > 0 && somePlan(plan, (node) => nodeDependsOn(node, parameters));
