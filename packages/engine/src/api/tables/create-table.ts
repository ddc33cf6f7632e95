import { PartwiseError, unsupported } from '#planner/errors';
import type { CreateTable, IfExists, NameParts } from '#planner/plan/catalog-command';
import type { TableCommand } from '#planner/plan/table-change';
import { absolutePath, formatInSql, formatNamed, isTableFormat } from '#worker/entry/tables';
import { type RelationEntry, type TableEntry, tableFormatAt } from '#worker/entry/warehouse';
import { checkDefaults, refuseRepeats } from './columns.js';
import { checkColumnsNamed, fileTable, loggedTable, withLike } from './declare-table.js';
import { quoted, type StatementRun, type Target } from './statement-run.js';

/** Puts a new table's files in place, and gives the rows of that command's result. */
export type Fill = (target: Target, command: TableCommand) => Promise<unknown[][]>;

/** Whether there is something to do, given what has the name now. */
export function mayCreate(kind: RelationEntry['kind'], old: RelationEntry | undefined, ifExists: IfExists): boolean {
  if (!old || ifExists === 'ignore') return !old;
  if (ifExists === 'error')
    throw new PartwiseError('TABLE_OR_VIEW_ALREADY_EXISTS', `The ${old.kind} ${quoted(old)} exists already.`);
  if (old.kind === kind) return true;
  const code = kind === 'view' ? 'EXPECT_VIEW_NOT_TABLE' : 'EXPECT_TABLE_NOT_VIEW';
  throw new PartwiseError(
    `${code}.NO_ALTERNATIVE`,
    `${quoted(old)} is a ${old.kind}, which a ${kind} does not replace.`,
  );
}

/** Whatever fails, the name keeps its old table until the new one is complete. */
export async function createTable(
  given: CreateTable,
  run: StatementRun,
  fill: Fill = (...args) => run.command(...args),
) {
  const files = run.filesOf(given.table);
  if (files) return createAtPath(given, files.paths[0], files.format, run);
  const name = run.nameOf(given.table as NameParts);
  run.contents.database(name.database);
  const found = given.mustExist ? run.tableEntry(given.table as NameParts) : run.contents.relation(name);
  if (!mayCreate('table', found, given.ifExists)) return [];
  const old = found?.kind === 'table' ? found : undefined;
  const table = await checked(given, run);
  if (table.location !== undefined) run.refuseWarehouseIn(table.location);
  const location = table.location === undefined ? undefined : absolutePath(table.location);
  const format = await formatOf(table, location, old, run);
  const { warehouse } = run.tables;

  // A table format replaces a table by a new version, which keeps its history.
  if (old?.format === format && isTableFormat(format) && (location ?? old.location) === old.location)
    return fill({ reference: run.tables.referenceOf(old), entry: old }, commandOf(table, 'replace'));

  const bare: TableEntry = { kind: 'table', ...name, format, location };
  const { entry: declared, ifFilled } = await (isTableFormat(format) ? loggedTable : fileTable)(table, bare, old, run);
  if (!warehouse.isLasting) run.backend.folder.create();
  const folder = location === undefined ? await warehouse.claimFolder(name, run.control.signal) : undefined;
  const entry = { ...declared, folder };
  // While the catalog may have been written, neither table's files can go.
  let spare: RelationEntry | undefined = entry;
  try {
    const target = { reference: run.tables.referenceOf(entry), entry };
    const result = ifFilled ? await fill(target, commandOf(table, ifFilled)) : [];
    let loser: RelationEntry | undefined;
    await run.change((contents) => {
      const current = contents.relation(name);
      [spare, loser] = [entry, entry];
      if (!mayCreate('table', current, table.ifExists)) return contents;
      const changed = contents.with(entry);
      [spare, loser] = [undefined, current];
      return changed;
    });
    spare = loser;
    return result;
  } finally {
    // If this fails, the folder is only left over.
    await run.deleteFiles(spare ? [spare] : []).catch(() => {});
  }
}

async function createAtPath(given: CreateTable, path: string, prefix: string | undefined, run: StatementRun) {
  const format = formatNamed(given.format ?? prefix ?? 'delta');
  if (!isTableFormat(format) || given.location !== undefined || given.mustExist)
    throw unsupported('a path in place of the name of this table. Give it a name and a LOCATION');
  const table = await checked(given, run);
  return run.command({ reference: { paths: [path], format, options: {} } }, commandOf(table, table.ifExists));
}

async function checked(given: CreateTable, run: StatementRun): Promise<CreateTable> {
  const table = given.like ? await withLike(given, given.like, run) : given;
  const columns = table.rows ? await run.schemaOf(table.rows) : table.columns;
  if (!columns && table.location === undefined)
    throw new PartwiseError('UNABLE_TO_INFER_SCHEMA', 'A table needs columns, a query, or a LOCATION that has files.');
  refuseRepeats(columns?.map(({ name }) => name) ?? []);
  if (columns) checkColumnsNamed(table, columns);
  await checkDefaults(table.columns ?? [], run);
  return table;
}

async function formatOf(
  { format }: CreateTable,
  location: string | undefined,
  old: TableEntry | undefined,
  run: StatementRun,
) {
  if (format !== undefined) return formatInSql(format) ?? formatNamed(format);
  const there = location && (await tableFormatAt(location, run.contextOf({ paths: [location], options: {} })));
  const usual = run.query.settings.config['spark.sql.sources.default'];
  return formatNamed(there ?? usual ?? (run.tables.warehouse.isLasting ? 'delta' : (old?.format ?? 'parquet')));
}

/** To a table format, the options are properties. */
function commandOf(table: CreateTable, ifExists: IfExists): TableCommand {
  const { rows, columns = [], partitionBy, options } = table;
  const { comment = table.comment, ...properties } = table.properties;
  const content = rows ? { rows } : { columns };
  return { kind: 'create', content, partitionBy, comment, properties: { ...options, ...properties }, ifExists };
}
