// What a warehouse's catalog holds, exactly as it is stored. docs/warehouse.md describes it; a change needs a new version.
import type { SchemaMode } from '#planner/plan/catalog-command';
import type { ColumnDefinition, TableProperties } from '#planner/plan/table-change';
import { parseDataType } from '#planner/sql/parse';
import { typeName } from '#planner/types/data-type';

/** In lower case. */
export interface EntryName {
  readonly database: string;
  readonly name: string;
}

export interface Notes {
  readonly comment?: string;
  readonly properties?: TableProperties;
}

export interface DatabaseEntry extends Notes {
  readonly name: string;
}

export interface StoredColumn {
  readonly name: string;
  /** As DDL. */
  readonly type: string;
  readonly notNull?: true;
  /** As SQL. */
  readonly default?: string;
  readonly earlierValue?: string;
  readonly comment?: string;
}

/** A table format keeps the columns and all that follows them in its own log. */
export interface TableEntry extends EntryName, Notes {
  readonly kind: 'table';
  readonly format: string;
  /** A managed table's, inside the warehouse, with `/` between its names. */
  readonly folder?: string;
  /** Any other's absolute path or URL. */
  readonly location?: string;
  readonly columns?: readonly StoredColumn[];
  readonly partitionBy?: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

/** SQL, with what it meant when it was written. */
export interface StoredSql {
  readonly sql: string;
  /** The one in which it finds names that have none. */
  readonly currentDatabase: string;
  readonly settings: Readonly<Record<string, string>>;
}

export interface ViewEntry extends EntryName, Notes, StoredSql {
  readonly kind: 'view';
  /** `from` names the query's column, where a `*` could move that. */
  readonly columns: readonly (StoredColumn & { readonly from?: string })[];
  readonly schemaMode: SchemaMode;
}

/** `sql` is the whole CREATE FUNCTION statement. */
export interface FunctionEntry extends EntryName, StoredSql {
  readonly kind: 'function';
}

export type RelationEntry = TableEntry | ViewEntry;
export type Entry = RelationEntry | FunctionEntry;

export function storedColumn(column: ColumnDefinition): StoredColumn {
  const { name, type, declaredType = typeName(type), nullable, defaultSql, earlierValue, comment } = column;
  return { name, type: declaredType, notNull: !nullable || undefined, default: defaultSql, earlierValue, comment };
}

export function columnOf(stored: StoredColumn): ColumnDefinition {
  const { name, notNull, default: defaultSql, earlierValue, comment } = stored;
  const type = parseDataType(stored.type);
  const declaredType = typeName(type) === stored.type ? undefined : stored.type;
  return { name, type, declaredType, nullable: !notNull, defaultSql, earlierValue, comment };
}
