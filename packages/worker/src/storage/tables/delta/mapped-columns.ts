// The changes to columns that rewrite no file, and so need column mapping.
import { PartwiseError } from '#planner/errors';
import { columnNamed } from '#planner/plan/table-change';
import { nameFinder } from '../../formats/column-names.js';
import type { Command } from './commands.js';
import { tryWriting } from './definition.js';
import { mappingMode } from './properties.js';
import type { JsonField } from './schema.js';
import type { Transaction } from './transaction.js';

const UNKNOWN = 'UNRESOLVED_COLUMN.WITH_SUGGESTION';

export async function renameColumn(transaction: Transaction, { name, to }: Command<'renameColumn'>): Promise<void> {
  const { all, partitionBy } = transaction.columns;
  const old = columnNamed(all, name, UNKNOWN);
  if (nameFinder(all.filter((column) => column !== old))(to) >= 0)
    throw transaction.log.error('FIELD_ALREADY_EXISTS', `has a column ${to} already`);
  const renamed = (column: typeof old) => (column === old ? { ...column.json, name: to } : column.json);
  await redefine(transaction, 'DELTA_UNSUPPORTED_RENAME_COLUMN', all.map(renamed), partitionBy.map(renamed));
}

export async function dropColumns(
  transaction: Transaction,
  { names, ifExists }: Command<'dropColumns'>,
): Promise<void> {
  const { all, partitionBy } = transaction.columns;
  const dropped = names
    .filter((name) => !ifExists || nameFinder(all)(name) >= 0)
    .map((name) => columnNamed(all, name, UNKNOWN));
  const needed = partitionBy.find((column) => dropped.includes(column));
  if (needed)
    throw transaction.log.error('DELTA_UNSUPPORTED_DROP_PARTITION_COLUMN', `is partitioned by ${needed.name}`);
  const kept = all.filter((column) => !dropped.includes(column)).map(({ json }) => json);
  if (kept.length === 0) throw transaction.log.error('DELTA_EMPTY_DATA', 'would have no column left');
  if (dropped.length > 0) await redefine(transaction, 'DELTA_UNSUPPORTED_DROP_COLUMN', kept, partitionBy);
}

async function redefine(
  transaction: Transaction,
  code: string,
  fields: readonly JsonField[],
  partitionBy: readonly { name: string }[],
) {
  const { log, metaData } = transaction;
  if (mappingMode(metaData) === 'none')
    throw log.error(code, "has no column mapping. First SET TBLPROPERTIES ('delta.columnMapping.mode' = 'name')");
  transaction.alter({ fields, partitionColumns: partitionBy.map(({ name }) => name) });
  try {
    await tryWriting(transaction);
  } catch (error) {
    if (!(error instanceof PartwiseError && error.code.startsWith('UNRESOLVED_COLUMN'))) throw error;
    throw log.error('DELTA_CONSTRAINT_DEPENDENT_COLUMN_CHANGE', 'has a constraint that names the column');
  }
}
