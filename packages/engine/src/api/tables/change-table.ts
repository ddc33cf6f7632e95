// Statements on a table that exists.
import { fixedPartition, inPartition } from '#planner/analysis/inserted-rows';
import { PartwiseError, unsupported } from '#planner/errors';
import type { CatalogCommand, NameParts, TableTarget } from '#planner/plan/catalog-command';
import { alteredColumns, columnNamed, type PartitionSpec, type TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import { absolutePath, formatInSql, formatNamed, isDelimited } from '#worker/entry/tables';
import {
  columnOf,
  holdsPath,
  type Notes,
  storedColumn,
  type TableEntry,
  withSparkDefaults,
} from '#worker/entry/warehouse';
import { checkDefaults, refuseRepeats } from './columns.js';
import type { StatementRun, Target } from './statement-run.js';

export type Command<Kind> = CatalogCommand & { readonly kind: Kind };

type Alteration = Extract<TableCommand, { kind: 'addColumns' | 'alterColumn' | 'setProperties' | 'unsetProperties' }>;

const isAlteration = (command: TableCommand): command is Alteration =>
  ['addColumns', 'alterColumn', 'setProperties', 'unsetProperties'].includes(command.kind);

export async function changeTable(table: TableTarget, command: TableCommand, run: StatementRun): Promise<unknown[][]> {
  const target = run.table(table);
  const { reference, entry } = target;
  if (command.kind === 'alterColumn' && command.defaultSql)
    await checkDefaults(alteredColumns((await run.definitionOf(reference)).columns, command), run);
  if (reference.declared && isAlteration(command)) {
    await run.change((contents) => contents.with(altered(run.tableEntry(table as NameParts, contents), command)));
    return [];
  }
  if (command.kind === 'insert' && command.ifNotExists && (await hasRows(target, command.partition, run))) return [];
  return run.command(target, 'clauses' in command ? { ...command, alias: command.alias ?? entry?.name } : command);
}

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

function altered(entry: TableEntry, command: Alteration): TableEntry {
  if (!entry.columns) throw new PartwiseError('WAREHOUSE_CONCURRENT_CHANGE', 'The table was replaced meanwhile.');
  const { columns, partitionBy = [], options } = entry;
  if (command.kind === 'alterColumn')
    return { ...entry, columns: alteredColumns(columns.map(columnOf), command).map(storedColumn) };
  if (command.kind !== 'addColumns') return withProperties(entry, command);
  if (command.columns.some(({ nullable, defaultSql }) => !nullable || defaultSql !== undefined))
    throw unsupported('NOT NULL and DEFAULT in ADD COLUMNS, since the rows that are there read as NULL');
  const added = columns.toSpliced(columns.length - partitionBy.length, 0, ...command.columns.map(storedColumn));
  refuseRepeats(added.map(({ name }) => name));
  // The lines that are there lack the new cells.
  return {
    ...entry,
    columns: added,
    options: isDelimited(entry.format) ? { mode: 'PERMISSIVE', ...options } : options,
  };
}

/** The table's rows in a partition, and its definition. */
export async function partitionRows({ reference }: Target, partition: PartitionSpec | undefined, run: StatementRun) {
  const definition = await run.definitionOf(reference);
  const condition = inPartition(partition, definition);
  const child: UnresolvedPlan = { kind: 'files', reference };
  const rows: UnresolvedPlan = condition ? { kind: 'filter', child, condition } : child;
  return { rows, definition };
}

async function hasRows(target: Target, partition: PartitionSpec | undefined, run: StatementRun): Promise<boolean> {
  const { rows } = await partitionRows(target, partition, run);
  const one = parseExpression('1');
  return (
    (await run.rowsOf({ kind: 'limit', child: { kind: 'select', child: rows, items: [one] }, limit: one })).length > 0
  );
}

export async function dropPartitions({ table, partitions, ifExists }: Command<'dropPartitions'>, run: StatementRun) {
  const target = run.table(table);
  for (const [index, partition] of partitions.entries()) {
    if (!(await hasRows(target, partition, run)) && !ifExists)
      throw new PartwiseError('PARTITIONS_NOT_FOUND', `PARTITION number ${index + 1} has no rows in the table.`);
  }
  for (const partition of partitions) await run.command(target, { kind: 'truncate', partition });
}

export async function refresh({ name, columns = [], partitions }: Command<'refresh'>, run: StatementRun) {
  if (name && (partitions || columns.length > 0)) {
    const definition = await run.definitionOf(run.table(name).reference);
    for (const column of columns) columnNamed(definition.columns, column);
    for (const partition of partitions ?? []) fixedPartition(partition, definition);
    if (partitions && definition.partitionBy.length === 0)
      throw new PartwiseError('NOT_A_PARTITIONED_TABLE', `${name.join('.')} has no partition columns.`);
  }
  const entry = name && !run.temporaryView(name) && !run.filesOf(name) ? run.relation(name) : undefined;
  // A view's rows are those of whatever tables it reads.
  run.tables.refresh(entry?.kind === 'table' ? entry : undefined);
  const view = name && run.temporaryView(name);
  if (view) run.backend.refreshCached(view);
}

export async function writeDirectory(
  { path, format: given, options, rows }: Command<'writeDirectory'>,
  run: StatementRun,
) {
  const format = formatInSql(given) ?? formatNamed(given);
  if (path !== '' && holdsPath(absolutePath(path), run.tables.warehouse.root))
    throw new PartwiseError('INVALID_OUTPUT_PATH', `${path} holds the warehouse, and is not replaced.`);
  const query = { ...run.writingTo({ paths: [path], options: {} }), plan: rows };
  const inFolder = { ...withSparkDefaults(format, options), singlefile: 'false' };
  await run.backend.write(query, { path, format, mode: 'overwrite', options: inFolder }, run.control);
  run.tables.refresh();
}
