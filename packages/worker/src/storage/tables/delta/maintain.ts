// DESCRIBE HISTORY, RESTORE and OPTIMIZE.
import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Add } from './actions.js';
import { grouped, PLACE } from './change-rows.js';
import { pathsOf } from './deletion-vectors.js';
import type { Log } from './log.js';
import { partitionKeys } from './partition-values.js';
import { mappingMode } from './properties.js';
import { replay, type TableState, vectorId } from './replay.js';
import { chosenVersion, commitTimes } from './time-travel.js';
import type { Transaction } from './transaction.js';
import { writeFiles } from './write-files.js';

const TARGET_FILE_BYTES = 128 * 2 ** 20;

export async function history(log: Log, limit = Infinity): Promise<unknown[][]> {
  const listing = await log.listExisting();
  const rows = [];
  for await (const { version, file, time } of commitTimes(log, listing)) {
    if (rows.length === limit) break;
    const info = (await log.readLines(file)).find(({ commitInfo }) => commitInfo)?.commitInfo ?? {};
    const parameters = Object.entries(info.operationParameters ?? {}).map(
      ([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)] as const,
    );
    const { operation, readVersion, isBlindAppend, engineInfo } = info;
    rows.push([version, new Date(time), operation, new Map(parameters), readVersion, isBlindAppend, engineInfo]);
  }
  return rows;
}

/** Makes a new version with the files and the metadata of an old one. */
export async function restore(transaction: Transaction, to: FileOptions): Promise<unknown[][]> {
  const { log, state, added, removed } = transaction;
  const listing = await log.list();
  const old = await replay(log, listing, await chosenVersion(log, listing, to));
  const lacks = ({ files }: TableState, path: string, file: Add) =>
    !files.has(path) || vectorId(files.get(path)) !== vectorId(file);
  transaction.remove([...state.files].flatMap(([path, file]) => (lacks(old, path, file) ? file : [])));
  const { schemaString, partitionColumns, configuration, description } = old.metaData;
  const changes = { schemaString, partitionColumns, configuration, description };
  if (JSON.stringify({ ...state.metaData, ...changes }) !== JSON.stringify(state.metaData)) {
    if (mappingMode(old.metaData) !== mappingMode(state.metaData))
      throw log.error('DELTA_UNSUPPORTED_COLUMN_MAPPING_MODE_CHANGE', 'cannot go back to another column mapping');
    transaction.alter(changes);
    await transaction.checkWritable();
  }
  for (const [key, file] of old.files) {
    if (!lacks(state, key, file)) continue;
    for (const path of pathsOf(log, file)) {
      if (!(await log.store.stat(path)))
        throw log.error(
          'DELTA_RESTORE_MISSING_FILE',
          `cannot go back to version ${old.version}, since ${path} is gone`,
        );
    }
    added.push(file);
  }
  return [[removed.length, added.length]];
}

/** Joins each partition's small files, and drops the rows that deletion vectors hide. */
export async function optimize(transaction: Transaction, where?: UnresolvedExpression): Promise<unknown[][]> {
  const { log, columns, added } = transaction;
  const keyOf = partitionKeys(log, columns);
  const chosen = where ? await filesWhere(transaction, where) : transaction.files;
  const small = chosen.filter(({ size, deletionVector }) => size < TARGET_FILE_BYTES / 2 || deletionVector);
  const counts = new Map<string, number>();
  for (const key of small.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const files = small.filter((file) => counts.get(keyOf(file)) !== 1 || file.deletionVector);
  if (files.length === 0) return [[0, 0]];
  transaction.changesData = false;
  transaction.remove(files);
  const count = Math.ceil(files.reduce((sum, { size }) => sum + size, 0) / TARGET_FILE_BYTES);
  const keys = columns.partitionBy.map(({ name }) => ({ kind: 'name', parts: [name] }) as const);
  const shuffle = keys.length > 0;
  await writeFiles(transaction, { kind: 'repartition', child: transaction.scan(files), keys, shuffle, count });
  return [[files.length, added.length]];
}

/** The condition sees only the partition columns, so no file's rows are decoded. */
async function filesWhere(transaction: Transaction, condition: UnresolvedExpression): Promise<Add[]> {
  const { log, queries, columns, files } = transaction;
  const all = transaction.scan(files, PLACE);
  await queries.schema({ kind: 'filter', child: all, condition });
  const names = columns.partitionBy.map(({ name }) => name);
  const items = [PLACE.file, ...names].map((name) => ({ kind: 'name', parts: [name] }) as const);
  const chosen: UnresolvedPlan = {
    kind: 'filter',
    child: { kind: 'alias', child: { kind: 'select', child: all, items } },
    condition,
  };
  const rows = await queries.rows(grouped(chosen, [PLACE.file], [])).catch((error) => {
    if (!(error instanceof PartwiseError && error.code.startsWith('UNRESOLVED_COLUMN'))) throw error;
    throw log.error(
      'DELTA_NON_PARTITION_COLUMN_REFERENCE',
      `can be optimized only by its partition columns (${names.join(', ')})`,
    );
  });
  const paths = new Set(rows.flat());
  return files.filter(({ path }) => paths.has(log.locate(path)));
}
