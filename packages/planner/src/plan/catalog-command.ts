import type { FileOptions } from './source.js';
import {
  COMMAND_RESULTS,
  type ColumnDefinition,
  mapCommand,
  mapPartition,
  type PartitionSpec,
  type TableCommand,
  type TableProperties,
} from './table-change.js';
import type { UnresolvedPlan } from './unresolved-plan.js';
import type { UnresolvedMapper } from './walk-unresolved.js';

/** As it was written: up to a catalog, a database and a name. */
export type NameParts = readonly string[];

/** A name, which may turn out to be format.`path`, or a quoted path. */
export type TableTarget = NameParts | string;

export type IfExists = 'error' | 'ignore' | 'replace';

/** What a view does when the columns of its query change. */
export type SchemaMode = 'BINDING' | 'COMPENSATION' | 'TYPE EVOLUTION' | 'EVOLUTION';

export interface CreateTable {
  readonly kind: 'createTable';
  readonly table: TableTarget;
  readonly ifExists: IfExists;
  /** REPLACE TABLE, without CREATE. */
  readonly mustExist?: boolean;
  /** Without one of these three, the columns are those of the files at `location`. */
  readonly columns?: readonly ColumnDefinition[];
  readonly rows?: UnresolvedPlan;
  readonly like?: NameParts;
  readonly format?: string;
  readonly options: FileOptions;
  readonly location?: string;
  readonly partitionBy: readonly string[];
  /** The columns of CLUSTER BY or of buckets, which must exist but change no answer. */
  readonly clusterBy?: readonly string[];
  readonly comment?: string;
  readonly properties: TableProperties;
}

export interface CreateView {
  readonly kind: 'createView';
  readonly name: NameParts;
  /** `alter` is ALTER VIEW ... AS, which changes only the query. */
  readonly ifExists: IfExists | 'alter';
  readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
  readonly comment?: string;
  readonly properties?: TableProperties;
  readonly schemaMode?: SchemaMode;
  readonly query: UnresolvedPlan;
  readonly sql: string;
}

type Relation = 'table' | 'view';

/** A statement about tables, permanent views or databases. */
export type CatalogCommand =
  | CreateTable
  | CreateView
  | { readonly kind: 'change'; readonly table: TableTarget; readonly command: TableCommand }
  /** The INSERTs after one FROM. */
  | { readonly kind: 'several'; readonly commands: readonly CatalogCommand[] }
  | {
      readonly kind: 'writeDirectory';
      readonly path: string;
      readonly format: string;
      readonly options: FileOptions;
      readonly rows: UnresolvedPlan;
    }
  | { readonly kind: 'drop'; readonly what: Relation; readonly name: NameParts; readonly ifExists: boolean }
  | { readonly kind: 'rename'; readonly what: Relation; readonly name: NameParts; readonly to: NameParts }
  | {
      readonly kind: 'alterView';
      readonly name: NameParts;
      readonly change:
        | Extract<TableCommand, { kind: 'setProperties' | 'unsetProperties' }>
        | { readonly kind: 'schemaMode'; readonly schemaMode: SchemaMode };
    }
  | {
      readonly kind: 'dropPartitions';
      readonly table: TableTarget;
      readonly partitions: readonly PartitionSpec[];
      readonly ifExists: boolean;
    }
  /** REFRESH, and what needs no more than that, since partitions and statistics are found when a table is read. */
  | {
      readonly kind: 'refresh';
      /** Without it, every table. */
      readonly name?: NameParts;
      readonly columns?: readonly string[];
      readonly partitions?: readonly PartitionSpec[];
    }
  | { readonly kind: 'cache'; readonly name: NameParts; readonly rows?: UnresolvedPlan; readonly isLazy: boolean }
  | { readonly kind: 'uncache'; readonly name?: NameParts; readonly ifExists: boolean }
  | {
      readonly kind: 'createDatabase';
      readonly name: NameParts;
      readonly ifNotExists: boolean;
      readonly comment?: string;
      readonly properties: TableProperties;
    }
  | { readonly kind: 'alterDatabase'; readonly name: NameParts; readonly properties: TableProperties }
  | { readonly kind: 'dropDatabase'; readonly name: NameParts; readonly ifExists: boolean; readonly cascades: boolean }
  | { readonly kind: 'use'; readonly name: NameParts }
  | Inquiry;

/** SHOW and DESCRIBE. */
export type Inquiry =
  | { readonly kind: 'describeDatabase'; readonly name: NameParts; readonly isExtended: boolean }
  | {
      readonly kind: 'showRelations';
      readonly what: Relation;
      readonly database?: NameParts;
      readonly pattern?: string;
    }
  | { readonly kind: 'showExtended'; readonly database?: NameParts; readonly pattern: string }
  | { readonly kind: 'showDatabases' | 'showCatalogs'; readonly pattern?: string }
  | { readonly kind: 'showCurrent' }
  | { readonly kind: 'showColumns' | 'showCreate'; readonly table: TableTarget }
  | { readonly kind: 'showProperties'; readonly table: TableTarget; readonly key?: string }
  | { readonly kind: 'showPartitions'; readonly table: TableTarget; readonly partition?: PartitionSpec };

/** What each kind does beside giving rows: nothing, or change the session, or write to files. */
const EFFECTS: Readonly<Record<Exclude<CatalogCommand['kind'], 'change'>, 'none' | 'session' | 'files'>> = {
  createTable: 'files',
  createView: 'files',
  several: 'files',
  writeDirectory: 'files',
  drop: 'files',
  rename: 'files',
  alterView: 'files',
  dropPartitions: 'files',
  createDatabase: 'files',
  alterDatabase: 'files',
  dropDatabase: 'files',
  refresh: 'session',
  cache: 'session',
  uncache: 'session',
  use: 'session',
  describeDatabase: 'none',
  showRelations: 'none',
  showExtended: 'none',
  showDatabases: 'none',
  showCatalogs: 'none',
  showCurrent: 'none',
  showColumns: 'none',
  showCreate: 'none',
  showProperties: 'none',
  showPartitions: 'none',
};

export const writesFiles = (command: CatalogCommand) =>
  command.kind === 'change' ? command.command.kind !== 'history' : EFFECTS[command.kind] === 'files';

export const hasResult = (command: CatalogCommand) =>
  command.kind === 'change' ? COMMAND_RESULTS[command.command.kind] !== undefined : EFFECTS[command.kind] === 'none';

/** The query of a permanent view is left alone, since only its text is kept. */
export function mapCatalogCommand(command: CatalogCommand, map: UnresolvedMapper): CatalogCommand {
  if (command.kind === 'change') return { ...command, command: mapCommand(command.command, map) };
  if (command.kind === 'several')
    return { ...command, commands: command.commands.map((each) => mapCatalogCommand(each, map)) };
  if ('rows' in command && command.rows) return { ...command, rows: map.plan(command.rows) };
  if ('partition' in command && command.partition)
    return { ...command, partition: mapPartition(command.partition, map) };
  if ('partitions' in command && command.partitions)
    return { ...command, partitions: command.partitions.map((each) => mapPartition(each, map)) };
  return command;
}
