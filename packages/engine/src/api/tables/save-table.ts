// A DataFrame's writer, for named tables. Each gives the number of rows that it wrote.
import { PartwiseError } from '#planner/errors';
import type { NameParts } from '#planner/plan/catalog-command';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { absolutePath, isTableFormat, type OutputRequest } from '#worker/entry/tables';
import { modeOf, type TableEntry } from '#worker/entry/warehouse';
import { changeTable } from './change-table.js';
import { createTable, type Fill } from './create-table.js';
import { quoted, type StatementRun, type Target } from './statement-run.js';

type Request = Omit<OutputRequest, 'path'>;

const countIn = (result: unknown[][]) => Number(result[0]?.[0] ?? 0);
const saveMode = (request: Request) => modeOf({ path: '', mode: request.mode }, { access: {}, config: {} });

/** Columns go by position. */
export async function insertInto(
  rows: UnresolvedPlan,
  table: NameParts,
  request: Request,
  run: StatementRun,
): Promise<number> {
  const { partitionBy = [], options } = request;
  if (partitionBy.length > 0)
    throw new PartwiseError('INVALID_PARAMETER_VALUE', 'insertInto takes no partitionBy, since the table has its own.');
  return countIn(
    await changeTable(table, { kind: 'insert', rows, overwrites: saveMode(request) === 'overwrite', options }, run),
  );
}

/** Columns go by name. */
export async function saveAsTable(
  rows: UnresolvedPlan,
  table: NameParts,
  request: Request,
  run: StatementRun,
): Promise<number> {
  const { format, partitionBy = [] } = request;
  const { path: location, ...options } = request.options ?? {};
  const mode = saveMode(request);
  const write = async ({ reference, entry }: Target, as: Request['mode']) => {
    const output = { path: reference.paths[0], format: reference.format, mode: as, partitionBy, options };
    const { rowCount } = await run.backend.write({ ...run.writingTo(reference), plan: rows }, output, run.control);
    run.tables.refresh(entry);
    return [[rowCount]];
  };
  if (run.filesOf(table)) return countIn(await write(run.table(table), request.mode));

  const old = run.contents.relation(run.nameOf(table));
  const isDynamic = mode === 'overwrite' && /dynamic/i.test(options.partitionoverwritemode ?? '');
  if (old?.kind === 'table' && (mode === 'append' || mode === 'overwrite')) {
    const target = { reference: run.tables.referenceOf(old), entry: old };
    const misfit = misfitOf(old, format, partitionBy, location);
    if (!misfit && isTableFormat(old.format)) return countIn(await write(target, mode));
    if (mode === 'append' || isDynamic) {
      if (misfit) throw new PartwiseError('INCOMPATIBLE_DATA_FOR_TABLE', `The table ${quoted(old)} ${misfit}.`);
      return countIn(
        await run.command(target, { kind: 'insert', rows, columns: 'byName', overwrites: isDynamic, options }),
      );
    }
  }
  // A table format has options of its own for writing, and takes rows into a table that is at the location.
  const fill: Fill = (target, command) =>
    target.reference.declared
      ? run.command(target, command)
      : write(target, mode === 'ignore' ? 'error' : request.mode);
  const ifExists = mode === 'overwrite' ? 'replace' : mode === 'ignore' ? 'ignore' : 'error';
  const creation = { table, rows, format, options, location, partitionBy, properties: {}, ifExists } as const;
  try {
    return countIn(await createTable({ kind: 'createTable', ...creation }, run, fill));
  } catch (error) {
    const isTaken = error instanceof PartwiseError && error.code === 'TABLE_OR_VIEW_ALREADY_EXISTS';
    if (!isTaken || mode !== 'append' || old || location !== undefined) throw error;
    // Another process has made the table meanwhile.
    run.contents = await run.tables.warehouse.read(run.control.signal);
    return saveAsTable(rows, table, request, run);
  }
}

function misfitOf(old: TableEntry, format: string | undefined, partitionBy: readonly string[], location?: string) {
  if ((format ?? old.format) !== old.format) return `is ${old.format}, and not ${format}`;
  if (location !== undefined && absolutePath(location) !== old.location) return `is not at ${location}`;
  const [own, given] = [old.partitionBy ?? partitionBy, partitionBy].map((names) => names.join(', '));
  return (
    given !== '' && own.toLowerCase() !== given.toLowerCase() && `is partitioned by (${own}), and not by (${given})`
  );
}
