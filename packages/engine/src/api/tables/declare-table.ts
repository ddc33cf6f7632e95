// What the catalog is to hold of a new table, given what is at its LOCATION.
import { PartwiseError } from '#planner/errors';
import type { CreateTable, IfExists, NameParts } from '#planner/plan/catalog-command';
import { type ColumnDefinition, columnNamed, selectedColumns } from '#planner/plan/table-change';
import { schemaToDdl } from '#planner/types/data-type';
import {
  isHidden,
  storedColumn,
  storeOf,
  type TableEntry,
  tableFormatAt,
  withSparkDefaults,
} from '#worker/entry/warehouse';
import type { StatementRun } from './statement-run.js';

interface Declaration {
  readonly entry: TableEntry;
  /** What `create` is to do about files that are there. Without it, they are the table as they are. */
  readonly ifFilled?: IfExists;
}

type Declare = (
  table: CreateTable,
  bare: TableEntry,
  old: TableEntry | undefined,
  run: StatementRun,
) => Promise<Declaration>;

export function checkColumnsNamed(
  { partitionBy, clusterBy = [] }: CreateTable,
  columns: readonly ColumnDefinition[],
): void {
  for (const name of [...partitionBy, ...clusterBy]) columnNamed(columns, name, 'COLUMN_NOT_DEFINED_IN_TABLE');
}

export async function withLike(table: CreateTable, model: NameParts, run: StatementRun): Promise<CreateTable> {
  const isView = !run.filesOf(model) && (run.temporaryView(model) || run.relation(model).kind === 'view');
  if (isView)
    return { ...table, columns: selectedColumns(await run.schemaOf(run.catalog.bind({ kind: 'table', name: model }))) };
  const { reference, entry } = run.table(model);
  const { columns, partitionBy } = await run.definitionOf(reference);
  const storage = table.format === undefined && {
    format: reference.format,
    options: { ...entry?.options, ...table.options },
  };
  return { ...table, columns, partitionBy, ...storage };
}

/** For a table format, whose log has the definition. */
export const loggedTable: Declare = async (table, entry, _, run) => {
  const { location, format } = entry;
  if (location === undefined) return { entry, ifFilled: 'error' };
  const reference = { paths: [location], format, options: {} };
  const exists = (await tableFormatAt(location, run.contextOf(reference))) === format;
  const isDescribed = table.rows !== undefined || table.columns !== undefined;
  if (isDescribed && table.ifExists === 'replace') return { entry, ifFilled: 'replace' };
  if (table.rows || (isDescribed && !exists)) return { entry, ifFilled: 'error' };
  const own = await run.definitionOf(reference);
  const differences = [
    table.columns && [schemaToDdl(own.columns), schemaToDdl(table.columns)],
    table.partitionBy.length > 0 &&
      [own.partitionBy, table.partitionBy].map((names) => `PARTITIONED BY (${names.join(', ')})`),
    ...Object.entries({ ...table.options, ...table.properties }).map(([key, value]) =>
      [own.properties[key], value].map((each) => `${key} = ${each ?? 'NULL'}`),
    ),
  ];
  const odd = differences.find((pair) => pair && pair[0].toLowerCase() !== pair[1].toLowerCase());
  if (!odd) return { entry };
  const reason = `The table at ${location} has ${odd[0]}, and not ${odd[1]}.`;
  throw new PartwiseError('DELTA_CREATE_TABLE_SCHEME_MISMATCH', reason);
};

/** For plain files. As in Spark, their partition columns come last. */
export const fileTable: Declare = async (table, bare, old, run) => {
  const { location, format } = bare;
  let columns = table.rows ? selectedColumns(await run.schemaOf(table.rows)) : table.columns;
  let { partitionBy } = table;
  let ifFilled: IfExists | undefined = 'error';
  if (location !== undefined && table.rows) {
    // A program's `overwrite` has asked for it, but SQL replaces only the table's own files.
    if (table.ifExists === 'replace' && (run.isOwn || old?.location === location)) ifFilled = 'replace';
    else await refuseFilled(location, run);
  } else if (location !== undefined) {
    const options = { ...withSparkDefaults(format, table.options), ...(columns && { schema: schemaToDdl(columns) }) };
    const found = await run.definitionOf({ paths: [location], format, options }).catch((error) => {
      if (!(columns && error instanceof PartwiseError && error.code === 'PATH_NOT_FOUND')) throw error;
    });
    if (found) {
      const written = columns ?? [];
      const others = found.columns.filter(
        ({ name }) => !written.some((each) => each.name.toLowerCase() === name.toLowerCase()),
      );
      columns = [...written, ...selectedColumns(others)];
      if (found.partitionBy.length > 0) partitionBy = found.partitionBy;
      ifFilled = undefined;
    }
  }
  const all = columns ?? [];
  const last = partitionBy.map((name) => columnNamed(all, name, 'COLUMN_NOT_DEFINED_IN_TABLE'));
  const { comment = table.comment, ...properties } = table.properties;
  const entry = {
    ...bare,
    columns: [...all.filter((column) => !last.includes(column)), ...last].map(storedColumn),
    partitionBy: last.map(({ name }) => name),
    options: table.options,
    comment,
    properties,
  };
  return { entry, ifFilled };
};

async function refuseFilled(location: string, run: StatementRun): Promise<void> {
  const { access, signal } = run.contextOf({ paths: [location], options: {} });
  const store = await storeOf(location, access, signal);
  const found = await store.stat(location);
  if (
    !found ||
    (found.kind === 'folder' && (await store.list(found, { accept: (name) => !isHidden(name) })).length === 0)
  )
    return;
  const reason = `${location} has files. A table that is made from a query needs an empty LOCATION.`;
  throw new PartwiseError('LOCATION_ALREADY_EXISTS', reason);
}
