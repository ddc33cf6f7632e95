// Statements on a table that exists.

import { fixedPartition, inPartition } from '#planner/analysis/inserted-rows';
import { PartwiseError } from '#planner/errors';
import type { TableTarget } from '#planner/plan/catalog-command';
import { alteredColumns, columnNamed, type PartitionSpec, type TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { CATALOG_NAME } from '#planner/settings';
import { parseExpression } from '#planner/sql/parse';
import { formatInSql, formatNamed } from '#worker/entry/tables';
import { withSparkDefaults } from '#worker/entry/warehouse';
import { alterFileTable, isAlteration } from './alter-entry.js';
import { checkDefaults } from './columns.js';
import type { Command, StatementRun, Target } from './statement-run.js';

export async function changeTable(table: TableTarget, command: TableCommand, run: StatementRun): Promise<unknown[][]> {
  const target = run.table(table);
  const { reference, entry } = target;
  if (command.kind === 'alterColumn' && command.defaultSql)
    await checkDefaults(alteredColumns((await run.definitionOf(reference)).columns, command), run);
  if (entry && reference.declared && isAlteration(command)) {
    await alterFileTable(entry, command, run);
    return [];
  }
  if (command.kind === 'insert' && command.ifNotExists && (await hasRows(target, command.partition, run))) return [];
  if (!entry || !('clauses' in command) || command.alias !== undefined) return run.command(target, command);
  return run.command(target, { ...command, alias: entry.name, namespace: [CATALOG_NAME, entry.database] });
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
  run.refuseWarehouseIn(path);
  const query = { ...run.writingTo({ paths: [path], options: {} }), plan: rows };
  const inFolder = { ...withSparkDefaults(format, options), singlefile: 'false' };
  await run.backend.write(query, { path, format, mode: 'overwrite', options: inFolder }, run.control);
  run.tables.refresh();
}
