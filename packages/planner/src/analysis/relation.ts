import { type Definition, define, project } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';

/** A column as a query names it. */
export interface NamedColumn {
  readonly name: string;
  readonly qualifier?: string;
  /** The catalog and the database of the table that `qualifier` names. */
  readonly namespace?: readonly string[];
  readonly attribute: Attribute;
  /** Stays the same while the column only passes through, even where its attribute changes, as in a UNION. */
  readonly identity: number;
  /** It lies beneath cached rows, which lack it. */
  readonly isBehindCache?: boolean;
}

/** The query names what cached rows were computed from, so it cannot be answered from them. */
export class BehindCache extends Error {}

/** For a column that the query has named. */
export function reached(column: NamedColumn): NamedColumn {
  if (column.isBehindCache) throw new BehindCache();
  return column;
}

/**
 * A resolved table. Its plan may give more columns than it shows, and in another order: nothing is dropped during
 * analysis, and the optimizer prunes what nobody reads.
 */
export interface Relation {
  readonly plan: LogicalPlan;
  readonly columns: readonly NamedColumn[];
  /** The keys that USING merged, which only a qualified name reaches. */
  readonly hidden?: readonly NamedColumn[];
  /** What the columns were selected from. A filter or a sort may still name its columns. */
  readonly underlying?: Relation;
  readonly aggregation?: OpenAggregation;
  /** Its rows are cached groups, to which no aggregate can be added. */
  readonly isCachedAggregation?: boolean;
}

/** An aggregating SELECT, whose keys and aggregates a filter or a sort just above it may use without selecting them. */
export interface OpenAggregation {
  readonly input: Relation;
  /** A name is a selected column before it is one of the input, unless `inputFirst`. */
  resolve(expression: UnresolvedExpression, inputFirst: boolean): Expression;
  /** The relation's plan with the aggregates that the expressions need, and the expressions over that plan. */
  including(expressions: readonly Expression[]): { plan: LogicalPlan; expressions: readonly Expression[] };
}

export const namedColumn = (attribute: Attribute, qualifier?: string): NamedColumn => ({
  name: attribute.name,
  qualifier,
  attribute,
  identity: attribute.id,
});

export const relationOf = (plan: LogicalPlan): Relation => ({
  plan,
  columns: plan.output.map((attribute) => namedColumn(attribute)),
});

export const attributesOf = (columns: readonly { readonly attribute: Attribute }[]) =>
  columns.map(({ attribute }) => attribute);

export const sameName = (a: string, b: string) => a === b || a.toLowerCase() === b.toLowerCase();

/** The same columns as `plan` gives them: an outer join makes them nullable. */
export function columnsIn(plan: LogicalPlan, columns: readonly NamedColumn[]): NamedColumn[] {
  const byId = new Map(plan.output.map((attribute) => [attribute.id, attribute]));
  return columns.map((column) => ({ ...column, attribute: byId.get(column.attribute.id) ?? column.attribute }));
}

/** A plan that gives exactly the relation's columns, under their names, each with an id of its own. */
export function exactPlan({ plan, columns }: Relation): LogicalPlan {
  const seen = new Set<number>();
  const definitions = columns.map(({ name, attribute }): Definition => {
    if (seen.has(attribute.id)) return define(name, attribute);
    seen.add(attribute.id);
    return { attribute: { ...attribute, name }, expression: attribute };
  });
  return project(plan, definitions);
}
