import { PartwiseError } from '../errors.js';
import { suggestNames } from '../suggest-names.js';
import { allowingNulls } from '../types/coercion.js';
import { type Field, quoteName, type Schema } from '../types/data-type.js';
import type { FileOptions } from './source.js';
import type { UnresolvedExpression } from './unresolved-expression.js';
import type { UnresolvedPlan } from './unresolved-plan.js';
import type { UnresolvedMapper } from './walk-unresolved.js';

export interface ColumnDefinition extends Field {
  readonly comment?: string;
  readonly defaultSql?: string;
  /** The value in files that were written before it was added, as text in UTC. */
  readonly earlierValue?: string;
}

export type TableProperties = Readonly<Record<string, string>>;

export interface TableDefinition {
  readonly columns: readonly ColumnDefinition[];
  readonly partitionBy: readonly string[];
  readonly comment?: string;
  readonly properties: TableProperties;
}

/** `PARTITION (day = '2026-03-01', site)`. A column without a value gets its values from the rows. */
export type PartitionSpec = readonly { readonly column: string; readonly value?: UnresolvedExpression }[];

export interface Insert {
  readonly kind: 'insert';
  readonly rows: UnresolvedPlan;
  /** The table's columns that the rows' stand for. By default, in order, all that `partition` gives no value. */
  readonly columns?: readonly string[] | 'byName';
  readonly partition?: PartitionSpec;
  readonly overwrites: boolean;
  /** Only the rows that meet it are overwritten. */
  readonly replaceWhere?: { readonly condition: UnresolvedExpression; readonly sql: string };
  /** Nothing is written if `partition` has rows. */
  readonly ifNotExists?: boolean;
  /** Those of a DataFrame's writer. */
  readonly options?: FileOptions;
}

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
  /** The catalog and the database, where `alias` is the table's own name. */
  readonly namespace?: readonly string[];
  readonly source?: { readonly rows: UnresolvedPlan; readonly on: UnresolvedExpression };
  /** The first that applies to a row is taken. */
  readonly clauses: readonly ChangeClause[];
}

/** What a statement asks of a table. */
export type TableCommand =
  | ({ readonly kind: 'delete' | 'update' | 'merge' } & RowChange)
  | Insert
  | {
      readonly kind: 'create';
      readonly content: { readonly columns: readonly ColumnDefinition[] } | { readonly rows: UnresolvedPlan };
      readonly partitionBy: readonly string[];
      readonly comment?: string;
      readonly properties?: TableProperties;
      readonly ifExists: 'error' | 'ignore' | 'replace';
    }
  | { readonly kind: 'addColumns'; readonly columns: readonly ColumnDefinition[] }
  /** `null` removes the default. */
  | {
      readonly kind: 'alterColumn';
      readonly name: string;
      readonly comment?: string;
      readonly defaultSql?: string | null;
    }
  | { readonly kind: 'renameColumn'; readonly name: string; readonly to: string }
  | { readonly kind: 'dropColumns'; readonly names: readonly string[]; readonly ifExists: boolean }
  | { readonly kind: 'setProperties'; readonly properties: TableProperties }
  | { readonly kind: 'unsetProperties'; readonly keys: readonly string[]; readonly ifExists: boolean }
  | { readonly kind: 'addConstraint'; readonly name: string; readonly sql: string }
  | { readonly kind: 'dropConstraint'; readonly name: string; readonly ifExists: boolean }
  /** `to` has `versionasof` or `timestampasof`. */
  | { readonly kind: 'restore'; readonly to: FileOptions }
  | { readonly kind: 'vacuum'; readonly hours?: number; readonly isDryRun: boolean }
  | { readonly kind: 'truncate'; readonly partition?: PartitionSpec }
  | { readonly kind: 'history'; readonly limit?: number }
  | { readonly kind: 'optimize'; readonly where?: UnresolvedExpression };

/** The columns of each command's result, as DDL. */
export const COMMAND_RESULTS: Readonly<Record<TableCommand['kind'], string | undefined>> = {
  delete: 'num_affected_rows bigint',
  update: 'num_affected_rows bigint',
  merge: 'num_affected_rows bigint, num_updated_rows bigint, num_deleted_rows bigint, num_inserted_rows bigint',
  insert: undefined,
  create: undefined,
  truncate: undefined,
  addColumns: undefined,
  alterColumn: undefined,
  renameColumn: undefined,
  dropColumns: undefined,
  setProperties: undefined,
  unsetProperties: undefined,
  addConstraint: undefined,
  dropConstraint: undefined,
  restore: 'num_removed_files bigint, num_restored_files bigint',
  vacuum: 'path string',
  optimize: 'num_removed_files bigint, num_added_files bigint',
  history: `version bigint, timestamp timestamp, operation string, operationParameters map<string, string>,
    readVersion bigint, isBlindAppend boolean, engineInfo string`,
};

export const mapPartition = (partition: PartitionSpec, map: UnresolvedMapper): PartitionSpec =>
  partition.map(({ column, value }) => ({ column, value: value && map.expression(value) }));

export function mapCommand(command: TableCommand, map: UnresolvedMapper): TableCommand {
  if (command.kind === 'truncate') return { ...command, partition: mapPartition(command.partition ?? [], map) };
  if (command.kind === 'insert') {
    const { rows, partition = [], replaceWhere: where } = command;
    const replaceWhere = where && { ...where, condition: map.expression(where.condition) };
    return { ...command, rows: map.plan(rows), partition: mapPartition(partition, map), replaceWhere };
  }
  if (command.kind === 'create' && 'rows' in command.content)
    return { ...command, content: { rows: map.plan(command.content.rows) } };
  if (command.kind === 'optimize') return { ...command, where: command.where && map.expression(command.where) };
  if (!('clauses' in command)) return command;
  const source = command.source && { rows: map.plan(command.source.rows), on: map.expression(command.source.on) };
  const clauses = command.clauses.map((clause) => ({
    ...clause,
    condition: clause.condition && map.expression(clause.condition),
    assignments: clause.assignments?.map((each) => ({ ...each, value: map.expression(each.value) })),
  }));
  return { ...command, source, clauses };
}

/** The columns of a table that is made from a query's. */
export const selectedColumns = (schema: Schema): ColumnDefinition[] =>
  schema.map((column) => ({ ...column, type: allowingNulls(column.type), nullable: true }));

export function columnNamed<Column extends Field>(
  columns: readonly Column[],
  name: string,
  code = 'COLUMN_NOT_FOUND',
): Column {
  const found = columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const advice = suggestNames(
    name,
    columns.map((column) => [column.name]),
  );
  throw new PartwiseError(code, `The table has no column ${quoteName(name)}.${advice}`);
}

export function alteredColumns(
  columns: readonly ColumnDefinition[],
  { name, comment, defaultSql }: Extract<TableCommand, { kind: 'alterColumn' }>,
): ColumnDefinition[] {
  const old = columnNamed(columns, name, 'UNRESOLVED_COLUMN.WITH_SUGGESTION');
  const changes = comment === undefined ? { defaultSql: defaultSql ?? undefined } : { comment };
  return columns.map((column) => (column === old ? { ...old, ...changes } : column));
}
