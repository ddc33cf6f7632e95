import type { Origin } from '../errors.js';
import type { DataType } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import type { SessionVariable, SqlFunction } from './scripting.js';
import type { UnresolvedPlan } from './unresolved-plan.js';

/**
 * An expression as SQL text or the DataFrame API states it, before names and types are known.
 *
 * Operators are calls: `+ - * / % div & | ^ ~ = <=> < <= > >= and or not negative positive`, `concat` for `||`,
 * `isnull`, `isnotnull`, `between(x, low, high)`, `in(x, ...list)`, `like(x, pattern, escape?)`, `ilike`, `rlike`,
 * `when(condition, value, ..., otherwise?)` for CASE, and `struct` for a row constructor. `a <> b` is `not(a = b)`.
 * Special syntax calls the plain function: `extract('year', x)`, `substring`, `position`, `overlay`,
 * `btrim(text, characters)`, `ltrim(characters, text)`, `rtrim(characters, text)`, `timestampadd('day', n, x)`.
 */
export type UnresolvedExpression = { readonly origin?: Origin } & (
  | { readonly kind: 'literal'; readonly type: DataType; readonly value: Value }
  /** `DATE '2024-01-31'` and `TIMESTAMP '...'`, whose value depends on the time zone. */
  | { readonly kind: 'typedLiteral'; readonly type: DataType; readonly text: string }
  /** `:name`, or the position from 0 of a `?`. */
  | { readonly kind: 'parameter'; readonly name: string | number }
  /** `a.b.c`. With `from`, a column of that very plan: `df.col('a')` on one side of a join. */
  | {
      readonly kind: 'name';
      readonly parts: readonly string[];
      readonly from?: UnresolvedPlan;
      /** What the name means if nothing in the query has it. */
      readonly otherwise?: { readonly variable: SessionVariable; readonly fields: readonly string[] };
    }
  | { readonly kind: 'star'; readonly qualifier: readonly string[]; readonly except?: readonly (readonly string[])[] }
  /** More than one name only for a generator: `explode(m) AS (k, v)`. */
  | { readonly kind: 'alias'; readonly child: UnresolvedExpression; readonly names: readonly string[] }
  /** `child[key]`, and `(child).key` with a string literal. */
  | { readonly kind: 'extract'; readonly child: UnresolvedExpression; readonly key: UnresolvedExpression }
  | {
      readonly kind: 'cast';
      readonly child: UnresolvedExpression;
      readonly type: DataType;
      readonly try: boolean;
      /** Makes it a store assignment, whose `type` may have CHARs and VARCHARs. */
      readonly into?: StoreTarget;
    }
  | { readonly kind: 'lambda'; readonly parameters: readonly string[]; readonly body: UnresolvedExpression }
  | { readonly kind: 'namedArgument'; readonly name: string; readonly value: UnresolvedExpression }
  | UnresolvedCall
  | { readonly kind: 'scalarSubquery'; readonly query: UnresolvedPlan }
  | { readonly kind: 'existsSubquery'; readonly query: UnresolvedPlan }
  | { readonly kind: 'inSubquery'; readonly values: readonly UnresolvedExpression[]; readonly query: UnresolvedPlan }
);

export interface StoreTarget {
  /** For errors. */
  readonly column: string;
  /** Whether a struct's fields go by name, and not by position. */
  readonly byName: boolean;
  readonly nullable: boolean;
}

export interface UnresolvedCall {
  readonly kind: 'call';
  readonly origin?: Origin;
  /** In lower case. */
  readonly name: string;
  readonly args: readonly UnresolvedExpression[];
  /** Written with an operator or keywords, as `a || b` is for `concat`. It shows only in a default column name. */
  readonly hasOwnSyntax?: boolean;
  /** Names a function that only the DataFrame API has. */
  readonly isInternal?: boolean;
  /** Brings its own JavaScript function, whatever the name. */
  readonly javascript?: InlineFunction;
  /** The temporary SQL function of this name, bound. */
  readonly routine?: SqlFunction;
  /** `database.name` of the permanent function that it means, unless a temporary one has the name. */
  readonly lasting?: string;
  readonly distinct?: boolean;
  readonly filter?: UnresolvedExpression;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly UnresolvedOrder[];
  /** A window, or the name of one from the WINDOW clause. */
  readonly over?: UnresolvedWindow | string;
}

export interface InlineFunction {
  /** For errors. */
  readonly name: string;
  /** The URL of a module whose default export it is. */
  readonly module: string;
  readonly returns: DataType;
  readonly deterministic: boolean;
}

export interface UnresolvedOrder {
  readonly expression: UnresolvedExpression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface UnresolvedWindow {
  readonly partitionBy: readonly UnresolvedExpression[];
  readonly orderBy: readonly UnresolvedOrder[];
  readonly frame?: { readonly unit: 'rows' | 'range'; readonly start: UnresolvedBound; readonly end: UnresolvedBound };
}

export type UnresolvedBound =
  | { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: UnresolvedExpression };
