// ALTER for what the catalog itself defines. A table format alters its own log.
import { defaultValue, storedIn } from '#planner/analysis/inserted-rows';
import { PartwiseError, unsupported } from '#planner/errors';
import { alteredColumns, type ColumnDefinition, type TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { isNested, STRING } from '#planner/types/data-type';
import { formatIs } from '#worker/entry/tables';
import { columnOf, type Notes, storedColumn, type TableEntry } from '#worker/entry/warehouse';
import { checkDefaults, refuseRepeats } from './columns.js';
import type { StatementRun } from './statement-run.js';

type Alteration = Extract<TableCommand, { kind: 'addColumns' | 'alterColumn' | 'setProperties' | 'unsetProperties' }>;

export const isAlteration = (command: TableCommand): command is Alteration =>
  ['addColumns', 'alterColumn', 'setProperties', 'unsetProperties'].includes(command.kind);

/** As in Spark, the property `comment` is the comment. */
export function withProperties<Noted extends Notes>(
  noted: Noted,
  change: Extract<TableCommand, { kind: 'setProperties' | 'unsetProperties' }>,
): Noted {
  const all = new Map(Object.entries({ comment: noted.comment ?? '', ...noted.properties }));
  if (change.kind === 'unsetProperties') for (const key of change.keys) all.delete(key);
  else for (const [key, value] of Object.entries(change.properties)) all.set(key, value);
  const { comment, ...properties } = Object.fromEntries(all);
  return { ...noted, comment: comment || undefined, properties };
}

export async function alterFileTable(seen: TableEntry, given: Alteration, run: StatementRun): Promise<void> {
  const command = given.kind === 'addColumns' ? { ...given, columns: await added(given.columns, seen, run) } : given;
  await run.change((contents) => {
    const entry = contents.relation(seen);
    if (entry?.kind === 'table' && entry.format === seen.format) return contents.with(altered(entry, command));
    throw new PartwiseError('WAREHOUSE_CONCURRENT_CHANGE', 'The table was dropped or replaced meanwhile.');
  });
}

function altered(entry: TableEntry, command: Alteration): TableEntry {
  const { columns: old = [], partitionBy = [], options, format } = entry;
  if (command.kind === 'alterColumn')
    return { ...entry, columns: alteredColumns(old.map(columnOf), command).map(storedColumn) };
  if (command.kind !== 'addColumns') return withProperties(entry, command);
  const columns = old.toSpliced(old.length - partitionBy.length, 0, ...command.columns.map(storedColumn));
  refuseRepeats(columns.map(({ name }) => name));
  // The lines that are there lack the new cells.
  return { ...entry, columns, options: formatIs(format, 'isDelimited') ? { mode: 'PERMISSIVE', ...options } : options };
}

/** As in Spark, the rows that are there get the value that a column's default has now. */
async function added(columns: readonly ColumnDefinition[], { format }: TableEntry, run: StatementRun) {
  if (columns.some(({ nullable }) => !nullable)) throw unsupported('NOT NULL in ADD COLUMNS');
  await checkDefaults(columns, run);
  const { settings } = run.query;
  const withValue = async (column: ColumnDefinition): Promise<ColumnDefinition> => {
    if (column.defaultSql === undefined) return column;
    if (formatIs(format, 'isText') || isNested(column.type) || ['binary', 'variant'].includes(column.type.kind))
      throw unsupported('DEFAULT in ADD COLUMNS for this format or type. Add the column, and then SET DEFAULT');
    const value: UnresolvedPlan = { kind: 'values', rows: [[storedIn(column, defaultValue(column))]] };
    const text = { kind: 'cast', child: { kind: 'name', parts: ['col1'] }, type: STRING, try: false } as const;
    const child: UnresolvedPlan = { kind: 'select', child: { kind: 'closed', child: value, settings }, items: [text] };
    const [[earlier]] = await run.rowsOf({ kind: 'closed', child, settings: { ...settings, timeZone: 'UTC' } });
    return { ...column, earlierValue: earlier === null ? undefined : String(earlier) };
  };
  return Promise.all(columns.map(withValue));
}
