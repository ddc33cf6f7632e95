import type { Origin } from '../errors.js';
import type { Settings } from '../settings.js';
import type { CatalogCommand } from './catalog-command.js';
import type { ExecuteImmediate, FunctionStatement, VariableStatement } from './scripting.js';
import type { FileOptions, FileReference, MemoryTable } from './source.js';
import type {
  UnresolvedCall,
  UnresolvedExpression,
  UnresolvedOrder,
  UnresolvedWindow,
} from './unresolved-expression.js';

export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** How to join a table: by a copy of it in every task, or after a shuffle. */
export type JoinHint = 'broadcast' | 'shuffle_hash' | 'merge';

type Expressions = readonly UnresolvedExpression[];
type Names = readonly string[];

/** The one plan that both SQL text and the DataFrame API build. Analysis turns it into a `LogicalPlan`. */
export type UnresolvedPlan = { readonly origin?: Origin } & (
  | { readonly kind: 'oneRow' }
  /** A CTE, or a view or format.`path` that `bindNames` will put in its place. Failing that, it notes what was in scope. */
  | {
      readonly kind: 'table';
      readonly name: Names;
      readonly options?: FileOptions;
      readonly knownViews?: Names;
      readonly database?: string;
    }
  | {
      readonly kind: 'files';
      readonly reference: FileReference;
      readonly provenance?: ProvenanceNames;
    }
  | { readonly kind: 'memory'; readonly table: MemoryTable }
  | { readonly kind: 'values'; readonly rows: readonly Expressions[] }
  /** `range(10)`, or a generator in FROM. */
  | { readonly kind: 'tableFunction'; readonly call: UnresolvedCall }
  /** A view, or the result of `sql()`: it keeps the settings it was made under, and sees no outer CTE or column. */
  | {
      readonly kind: 'closed';
      readonly child: UnresolvedPlan;
      readonly settings: Settings;
      /** Made by CREATE VIEW, and so it sees the variables and functions of each query that reads it. */
      readonly isView?: boolean;
    }
  | {
      readonly kind: 'alias';
      readonly child: UnresolvedPlan;
      readonly name?: string;
      /** The catalog and the database of `name`. */
      readonly namespace?: Names;
      readonly columns?: Names;
    }
  | {
      readonly kind: 'with';
      readonly tables: readonly CommonTable[];
      readonly recursive: boolean;
      readonly child: UnresolvedPlan;
    }
  | { readonly kind: 'filter'; readonly child: UnresolvedPlan; readonly condition: UnresolvedExpression }
  | Select
  /** An integer literal is an ordinal, and a lone name `all` is ORDER BY ALL unless a column has that name. */
  | {
      readonly kind: 'sort';
      readonly child: UnresolvedPlan;
      readonly order: readonly UnresolvedOrder[];
      readonly global: boolean;
    }
  | {
      readonly kind: 'limit';
      readonly child: UnresolvedPlan;
      readonly limit?: UnresolvedExpression;
      readonly offset?: UnresolvedExpression;
    }
  | Join
  | SetOperation
  | LateralView
  | Pivot
  | Unpivot
  | {
      readonly kind: 'repartition';
      readonly child: UnresolvedPlan;
      readonly count?: number;
      readonly keys: Expressions;
      readonly shuffle: boolean;
    }
  | { readonly kind: 'hint'; readonly child: UnresolvedPlan; readonly hint: JoinHint }
  /** Replaces the columns of these names in place, and appends the others. */
  | {
      readonly kind: 'withColumns';
      readonly child: UnresolvedPlan;
      readonly names: Names;
      readonly values: Expressions;
      /** Makes a name that is not there an error. */
      readonly replacesOnly?: boolean;
    }
  | { readonly kind: 'renameColumn'; readonly child: UnresolvedPlan; readonly from: string; readonly to: string }
  | { readonly kind: 'dropColumns'; readonly child: UnresolvedPlan; readonly columns: Expressions }
  /** Keeps one row for each value of the named columns. */
  | { readonly kind: 'dropDuplicates'; readonly child: UnresolvedPlan; readonly columns: Names }
);

export type ClosedPlan = Extract<UnresolvedPlan, { kind: 'closed' }>;

/** The names of two more columns: each row's file, then its `line` in a text format or its `row` in any other. */
export interface ProvenanceNames {
  readonly file: string;
  readonly line: string;
  readonly row: string;
}

export interface CommonTable {
  readonly name: string;
  readonly columns?: Names;
  readonly query: UnresolvedPlan;
  /** MAX RECURSION LEVEL */
  readonly maxLevels?: number;
}

/** SELECT with its GROUP BY, HAVING, WINDOW and QUALIFY clauses. WHERE is a `filter` below it. */
export interface Select {
  readonly kind: 'select';
  readonly child: UnresolvedPlan;
  readonly items: Expressions;
  readonly distinct?: boolean;
  /** An integer literal is an ordinal, and a lone name `all` is GROUP BY ALL unless a column has that name. */
  readonly groupBy?: readonly GroupingItem[];
  readonly having?: UnresolvedExpression;
  /** Chooses rows once the windows are computed, and before DISTINCT. */
  readonly qualify?: UnresolvedExpression;
  /** The pipe operator that this stands for. Of the items of AGGREGATE, the keys come first. */
  readonly pipe?: 'SELECT' | 'EXTEND' | 'DROP' | 'AGGREGATE';
  readonly windows?: readonly { readonly name: string; readonly window: UnresolvedWindow | string }[];
}

export type GroupingItem =
  | { readonly kind: 'key'; readonly expression: UnresolvedExpression }
  /** `keys` are those of `GROUP BY a, b GROUPING SETS (...)`: all are grouping columns, in this order. */
  | { readonly kind: 'rollup' | 'cube' | 'sets'; readonly sets: readonly Expressions[]; readonly keys?: Expressions };

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: UnresolvedPlan;
  readonly right: UnresolvedPlan;
  readonly on?: UnresolvedExpression;
  readonly using?: Names | 'natural';
  readonly lateral?: boolean;
}

export interface SetOperation {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: UnresolvedPlan;
  readonly right: UnresolvedPlan;
  readonly byName?: { readonly allowMissing: boolean };
}

export interface LateralView {
  readonly kind: 'lateralView';
  readonly child: UnresolvedPlan;
  readonly call: UnresolvedCall;
  readonly outer: boolean;
  readonly alias: string;
  readonly columns: Names;
}

export interface Pivot {
  readonly kind: 'pivot';
  readonly child: UnresolvedPlan;
  readonly aggregates: Expressions;
  readonly columns: Expressions;
  readonly values: Expressions;
  /** The keys, where they are not simply the columns that the pivot does not read. */
  readonly groupBy?: Expressions;
}

export interface Unpivot {
  readonly kind: 'unpivot';
  readonly child: UnresolvedPlan;
  readonly valueColumns: Names;
  readonly nameColumn: string;
  readonly sets: readonly { readonly columns: Expressions; readonly alias?: string }[];
  readonly includeNulls: boolean;
}

/** An outermost query, table or expression of a statement. An expression is the one item of a SELECT. */
export interface StatementPart {
  readonly role: 'query' | 'table' | 'expression';
  readonly plan: UnresolvedPlan;
}

/** A statement's text with its parts cut out, from which it can be written again for Spark. */
export type Template = readonly (string | StatementPart)[];

export type Statement = {
  readonly origin?: Origin;
  /** A query has none. */
  readonly template?: () => Template;
  /** Set if an IDENTIFIER needs the session, so that some names are stand-ins. It gives the true statement. */
  readonly withNames?: (textOf: TextOf) => Statement;
} & (
  | { readonly kind: 'query'; readonly query: UnresolvedPlan }
  /** `CREATE TEMPORARY VIEW v USING csv OPTIONS (...)` has a `files` query. */
  | {
      readonly kind: 'createView';
      readonly name: string;
      readonly query: UnresolvedPlan;
      readonly replace: boolean;
      readonly ifNotExists: boolean;
    }
  /** Without a value it shows the setting, and without a key all of them. */
  | { readonly kind: 'set'; readonly key?: string; readonly value?: string }
  | { readonly kind: 'reset'; readonly key?: string }
  | {
      readonly kind: 'describe';
      readonly query: UnresolvedPlan;
      readonly ofTable?: { readonly isExtended?: boolean; readonly column?: string };
    }
  | { readonly kind: 'explain'; readonly query: UnresolvedPlan }
  | { readonly kind: 'catalog'; readonly command: CatalogCommand }
  | VariableStatement
  | ExecuteImmediate
  | FunctionStatement
);

/** The value of a clause's argument. */
export type TextOf = (argument: UnresolvedExpression, clause: 'IDENTIFIER' | 'AS OF') => string;
