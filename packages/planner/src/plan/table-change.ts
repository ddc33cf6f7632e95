import type { UnresolvedExpression } from './unresolved-expression.js';
import type { UnresolvedPlan } from './unresolved-plan.js';

export interface Assignment {
  readonly column: readonly string[];
  readonly value: UnresolvedExpression;
}

/** A WHEN of MERGE. UPDATE and DELETE are one such clause without a source, for which every row is `targetOnly`. */
export interface ChangeClause {
  readonly when: 'matched' | 'sourceOnly' | 'targetOnly';
  readonly condition?: UnresolvedExpression;
  readonly action: 'update' | 'delete' | 'insert';
  /** Without these, each column gets the source's of its name. */
  readonly assignments?: readonly Assignment[];
}

export interface RowChange {
  /** The table's. */
  readonly alias?: string;
  readonly source?: { readonly rows: UnresolvedPlan; readonly on: UnresolvedExpression };
  /** The first that applies to a row is taken. */
  readonly clauses: readonly ChangeClause[];
}
