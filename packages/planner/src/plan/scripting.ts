// Session variables and SQL functions, and the statements on them.
import type { Origin } from '../errors.js';
import type { DataType, Field } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import type { UnresolvedExpression } from './unresolved-expression.js';
import type { ClosedPlan, Select, UnresolvedPlan } from './unresolved-plan.js';

type Names = readonly string[];

/** Never changed: an assignment makes a new one, and a query keeps those that it was given. */
export interface SessionVariable {
  /** In lower case. */
  readonly name: string;
  readonly type: DataType;
  /** As DDL, if it has a CHAR or a VARCHAR. */
  readonly declaredType?: string;
  readonly value: Value;
  /** What DEFAULT stands for. */
  readonly initial: UnresolvedExpression;
}

export interface FunctionParameter {
  readonly name: string;
  readonly type: DataType;
  readonly default?: UnresolvedExpression;
  readonly defaultSql?: string;
}

export interface FunctionDefinition {
  /** In lower case. That of a permanent function has its catalog and database, once they are known. */
  readonly name: Names;
  readonly parameters: readonly FunctionParameter[];
  /** Without a type or columns, those of the body. */
  readonly returns:
    | { readonly kind: 'scalar'; readonly type?: DataType }
    | { readonly kind: 'table'; readonly columns?: readonly Field[] };
  /** `RETURN x` is `SELECT x`. */
  readonly body: UnresolvedPlan;
  /** The body's text. */
  readonly sql: string;
  readonly comment?: string;
  /** CONTAINS SQL, which promises that the body reads no table. */
  readonly readsNoTable: boolean;
}

/** A definition whose body and defaults are bound. */
export interface SqlFunction extends FunctionDefinition {
  readonly body: ClosedPlan;
}

export interface VariableName {
  readonly parts: Names;
  readonly origin: Origin;
}

export type VariableStatement =
  | {
      readonly kind: 'declare';
      readonly names: readonly VariableName[];
      /** With its CHARs and VARCHARs. */
      readonly type?: DataType;
      readonly initial?: UnresolvedExpression;
      readonly replace: boolean;
    }
  /** `SET VAR a = 1, b = 2` has the query `SELECT 1, 2`. */
  | { readonly kind: 'setVariables'; readonly names: readonly VariableName[]; readonly query: UnresolvedPlan }
  | { readonly kind: 'dropVariable'; readonly name: VariableName; readonly ifExists: boolean };

export interface ExecuteImmediate {
  readonly kind: 'executeImmediate';
  readonly text: UnresolvedExpression;
  readonly into: readonly VariableName[];
  readonly using: readonly UnresolvedExpression[];
}

export interface CreateFunction {
  readonly kind: 'createFunction';
  readonly definition: FunctionDefinition;
  readonly temporary: boolean;
  readonly ifExists: 'error' | 'ignore' | 'replace';
  /** The whole statement. */
  readonly sql: string;
}

export type FunctionStatement =
  | CreateFunction
  | { readonly kind: 'dropFunction'; readonly name: Names; readonly temporary: boolean; readonly ifExists: boolean }
  | { readonly kind: 'describeFunction'; readonly name: Names; readonly extended: boolean }
  | {
      readonly kind: 'showFunctions';
      readonly which: 'ALL' | 'SYSTEM' | 'USER';
      readonly database?: Names;
      readonly pattern?: string;
    };

export const selectOf = (items: readonly UnresolvedExpression[]): UnresolvedPlan => ({
  kind: 'select',
  child: { kind: 'oneRow' },
  items,
});

/** Binds an expression that no plan is around. */
export const bindAlone = (expression: UnresolvedExpression, bind: (plan: UnresolvedPlan) => UnresolvedPlan) =>
  (bind(selectOf([expression])) as { child: Select }).child.items[0];
