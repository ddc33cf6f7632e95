import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { Insert } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import type { Schema } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { alreadyExists, modeOf } from '../folder/output-target.js';
import type { OutputRequest, Queries, TableContext } from '../table.js';
import { switchOf } from '../tolerance.js';
import { changeRows } from './change-rows.js';
import { transact } from './commit.js';
import { memberAs, selectStrictly } from './conform-rows.js';
import { fitFields } from './fit-schema.js';
import { Log } from './log.js';
import { partitionKeys } from './partition-values.js';
import type { JsonField } from './schema.js';
import type { Transaction } from './transaction.js';
import { writeFiles } from './write-files.js';

const invalid = (reason: string) => new PartwiseError('INVALID_PARAMETER_VALUE', reason);

const HISTORY_NAMES = {
  error: 'ErrorIfExists',
  ignore: 'Ignore',
  append: 'Append',
  overwrite: 'Overwrite',
  dynamic: 'Overwrite',
};

export async function writeTable(
  rows: UnresolvedPlan,
  request: OutputRequest,
  queries: Queries,
  context: TableContext,
) {
  const { replacewhere: predicate, overwriteschema, txnappid, txnversion, ...options } = request.options ?? {};
  const mode = HISTORY_NAMES[modeOf(request, context)];
  const replacesSchema = switchOf('overwriteSchema', overwriteschema);
  const mayGrow = switchOf('mergeSchema', options.mergeschema) ?? false;
  const txn = transactionId(txnappid, txnversion);
  if (switchOf('singleFile', options.singlefile)) throw invalid('A Delta table is a folder, and not a single file.');
  if (mode !== 'Overwrite' && (predicate !== undefined || replacesSchema))
    throw invalid(`The option ${replacesSchema ? 'overwriteSchema' : 'replaceWhere'} needs the mode 'overwrite'.`);

  const log = await Log.at(request.path, context);
  const parameters = { mode, partitionBy: JSON.stringify(request.partitionBy ?? []), ...(predicate && { predicate }) };
  const rowCount = await transact(log, queries, { name: 'WRITE', parameters }, async (transaction) => {
    const { version, transactions } = transaction.state;
    if (txn && txn.version <= (transactions.get(txn.appId)?.version ?? -1)) return 0;
    if (version >= 0 && mode === 'Ignore') return 0;
    if (version >= 0 && mode === 'ErrorIfExists') throw alreadyExists(log.root);
    await transaction.checkWritable();
    const schema = await queries.schema(rows);
    if (version < 0 || replacesSchema) define(transaction, fitFields([], schema, true), request.partitionBy ?? []);
    else accommodate(transaction, schema, request.partitionBy ?? [], mayGrow);
    const { all } = transaction.columns;
    const extent = mode === 'Overwrite' && (isDynamic(transaction, options) ? 'partitions' : 'all');
    if (replacesSchema && (extent === 'partitions' || predicate !== undefined))
      throw invalid('The option overwriteSchema cannot be set when only a part of the table is replaced.');

    if (txn) transaction.otherActions.push({ txn: { ...txn, lastUpdated: Date.now() } });
    const fitted = selectStrictly(rows, all, (column) => memberAs(schema, column), queries.settings);
    if (predicate !== undefined)
      return replaceWhere(transaction, fitted, { condition: parseExpression(predicate), sql: predicate }, options);
    return putRows(transaction, fitted, extent, options);
  });
  return { rowCount };
}

function transactionId(appId: string | undefined, version: string | undefined) {
  if (appId === undefined && version === undefined) return undefined;
  if (!appId || version === undefined) throw invalid('The options txnAppId and txnVersion go together.');
  if (/^\d+$/.test(version) && Number.isSafeInteger(Number(version))) return { appId, version: Number(version) };
  throw invalid(`The option txnVersion is '${version}', not a whole number from 0 and below 2^53.`);
}

/** Gives the table these columns in place of any that it had. */
export function define(transaction: Transaction, fields: readonly JsonField[], partitionBy: readonly string[]): void {
  const find = nameFinder(fields);
  const partitionColumns = partitionBy.map((name) => {
    if (find(name) >= 0) return fields[find(name)].name;
    throw new PartwiseError('PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA', `There is no column ${name} to partition by.`);
  });
  transaction.alter({ fields, partitionColumns });
}

function accommodate(transaction: Transaction, schema: Schema, partitionBy: readonly string[], mayGrow: boolean): void {
  const { log, columns } = transaction;
  const [own, given] = [columns.partitionBy.map(({ name }) => name).join(', '), partitionBy.join(', ')];
  if (given !== '' && given.toLowerCase() !== own.toLowerCase())
    throw log.error('DELTA_PARTITION_COLUMNS_MISMATCH', `is partitioned by (${own}), and not by (${given})`);
  const old = columns.all.map(({ json }) => json);
  const fields = fitFields(old, schema, mayGrow);
  if (JSON.stringify(fields) !== JSON.stringify(old)) transaction.alter({ fields });
}

export async function replaceWhere(
  transaction: Transaction,
  rows: UnresolvedPlan,
  { condition, sql }: NonNullable<Insert['replaceWhere']>,
  options?: FileOptions,
) {
  const reason = `A row does not meet replaceWhere (${sql})`;
  const count = await writeFiles(transaction, rows, options, [
    { condition, code: 'DELTA_REPLACE_WHERE_MISMATCH', reason },
  ]);
  await changeRows(transaction, { clauses: [{ when: 'targetOnly', condition, action: 'delete' }] }, options);
  return count;
}

export function isDynamic({ log, columns }: Transaction, options?: FileOptions): boolean {
  const partitionBy = columns.partitionBy.map(({ name }) => name);
  return modeOf({ path: log.root, mode: 'overwrite', partitionBy, options }, log.context) === 'dynamic';
}

/** Adds rows that have the table's columns, maybe in place of all others or of those in the same partitions. */
export async function putRows(
  transaction: Transaction,
  rows: UnresolvedPlan,
  replaces: 'all' | 'partitions' | false,
  options?: FileOptions,
): Promise<number> {
  if (replaces === 'all') transaction.remove(transaction.files);
  const count = await writeFiles(transaction, rows, options);
  if (replaces === 'partitions') {
    const keyOf = partitionKeys(transaction.log, transaction.columns);
    const keys = new Set(transaction.added.map(keyOf));
    transaction.remove(transaction.files.filter((file) => keys.has(keyOf(file))));
  }
  return count;
}
