import { maskSecrets } from '#planner/mask-secrets';
import type { NameParts, TableTarget } from '#planner/plan/catalog-command';
import { databaseName } from '#planner/plan/found-tables';
import {
  type ColumnDefinition,
  columnNamed,
  type TableDefinition,
  type TableProperties,
} from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { CATALOG_NAME } from '#planner/settings';
import { columnOf, type RelationEntry } from '#worker/entry/warehouse';
import { columnRow, DESCRIBED_COLUMNS, resultOf } from '../results.js';
import type { Command, StatementRun } from './statement-run.js';

export interface Described extends TableDefinition {
  readonly entry?: RelationEntry;
  readonly format?: string;
  readonly path?: string;
}

/** What SHOW and DESCRIBE tell of a table or of any view. */
export async function described(target: TableTarget, run: StatementRun): Promise<Described> {
  const name = target as NameParts;
  const live = () => run.schemaOf(run.catalog.bind({ kind: 'table', name }));
  if (!run.filesOf(target)) {
    if (run.temporaryView(name)) return { columns: await live(), partitionBy: [], properties: {} };
    const entry = run.relation(name);
    if (entry.kind === 'view') {
      const { comment, properties = {}, schemaMode } = entry;
      const columns = schemaMode.endsWith('EVOLUTION') ? await live() : entry.columns.map(columnOf);
      return { entry, columns, partitionBy: [], comment, properties };
    }
  }
  const { reference, entry } = run.table(target);
  return {
    ...(await run.definitionOf(reference)),
    entry,
    format: reference.format,
    path: maskSecrets(reference.paths[0]),
  };
}

export const sortedPairs = (properties: TableProperties = {}) =>
  Object.entries(properties).sort(([a], [b]) => (a < b ? -1 : 1));

const listed = (properties?: TableProperties) => {
  const pairs = sortedPairs(properties).map((pair) => pair.join('='));
  return pairs.length > 0 ? `[${pairs.join(', ')}]` : undefined;
};

const section = (title: string, rows: readonly (readonly unknown[])[]) =>
  rows.length > 0 ? [['', '', ''], [`# ${title}`, '', ''], ...rows] : [];

export async function describe(
  name: NameParts,
  { isExtended, column }: { isExtended?: boolean; column?: string },
  run: StatementRun,
): Promise<UnresolvedPlan> {
  const table = await described(name, run);
  const { columns, partitionBy } = table;
  if (column !== undefined) return describedColumn(columns, column);
  const partitions = partitionBy.map((each) => columnRow(columnNamed(columns, each)));
  const defaults = columns.flatMap((each) =>
    each.defaultSql === undefined ? [] : [columnRow({ ...each, comment: each.defaultSql })],
  );
  return resultOf(DESCRIBED_COLUMNS, [
    ...columns.map(columnRow),
    ...section(
      'Partition Information',
      partitions.length > 0 ? [['# col_name', 'data_type', 'comment'], ...partitions] : [],
    ).slice(1),
    ...section('Detailed Table Information', isExtended ? details(table) : []),
    ...section('Column Default Values', defaults),
  ]);
}

const INFO = 'info_name string not null, info_value string';

function describedColumn(columns: readonly ColumnDefinition[], name: string): UnresolvedPlan {
  const values = columnRow(columnNamed(columns, name));
  return resultOf(
    INFO,
    ['col_name', 'data_type', 'comment'].map((key, i) => [key, values[i] ?? 'NULL']),
  );
}

export function details({ entry, format, path, comment, properties }: Described): string[][] {
  const view = entry?.kind === 'view' ? entry : undefined;
  const table = entry?.kind === 'table' ? entry : undefined;
  const facts = {
    Catalog: entry && CATALOG_NAME,
    Database: entry?.database,
    Table: entry?.name,
    Type: view ? 'VIEW' : table && (table.folder === undefined ? 'EXTERNAL' : 'MANAGED'),
    Provider: format,
    Comment: comment,
    'View Text': view?.sql,
    'View Schema Mode': view?.schemaMode,
    'View Catalog and Namespace': view && `${CATALOG_NAME}.${view.currentDatabase}`,
    'Table Properties': listed(properties),
    Location: path,
    'Storage Properties': listed(table?.options),
  };
  return Object.entries(facts).flatMap(([key, value]) => (value ? [[key, value, '']] : []));
}

export function describeDatabase(
  { name: parts, isExtended }: Command<'describeDatabase'>,
  run: StatementRun,
): UnresolvedPlan {
  const { name, comment = '', properties } = run.contents.database(databaseName(parts));
  const pairs = sortedPairs(properties).map((pair) => `(${pair})`);
  return resultOf(INFO, [
    ['Catalog Name', CATALOG_NAME],
    ['Namespace Name', name],
    ['Comment', comment],
    ['Location', run.tables.warehouse.placeOfDatabase(name)],
    ...(isExtended ? [['Properties', pairs.length > 0 ? `(${pairs.join(', ')})` : '']] : []),
  ]);
}
