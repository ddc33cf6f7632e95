import { fixedPartition, inPartition, insertedRows } from '#planner/analysis/inserted-rows';
import type { TableCommand } from '#planner/plan/table-change';
import type { Queries, TableContext } from '../table.js';
import { changeRows } from './change-rows.js';
import { transact } from './commit.js';
import {
  addColumns,
  addConstraint,
  alterColumn,
  create,
  dropConstraint,
  setProperties,
  unsetProperties,
} from './definition.js';
import { Log } from './log.js';
import { history, optimize, restore } from './maintain.js';
import { dropColumns, renameColumn } from './mapped-columns.js';
import type { Transaction } from './transaction.js';
import { vacuum } from './vacuum.js';
import { isDynamic, putRows, replaceWhere } from './write.js';

export type Command<Kind> = TableCommand & { readonly kind: Kind };

type Work = (transaction: Transaction) => Promise<unknown[][]> | Promise<void>;

/** Gives rows with the columns of `COMMAND_RESULTS`. */
export async function runCommand(
  path: string,
  command: TableCommand,
  queries: Queries,
  context: TableContext,
): Promise<unknown[][]> {
  const log = await Log.at(path, context);
  const committed = (name: string, work: Work, parameters = {}) =>
    transact(log, queries, { name, parameters }, async (transaction) => {
      if (transaction.state.version < 0 && command.kind !== 'create') throw await log.missing();
      await transaction.checkWritable();
      return (await work(transaction)) ?? [];
    });
  switch (command.kind) {
    case 'delete':
    case 'update':
    case 'merge':
      return committed(command.kind.toUpperCase(), async (transaction) => {
        const counts = await changeRows(transaction, command);
        const each = [counts.update, counts.delete, counts.insert];
        return [[each[0] + each[1] + each[2], ...(command.source ? each : [])]];
      });
    case 'insert':
      return committed('WRITE', (each) => insert(each, command), { mode: command.overwrites ? 'Overwrite' : 'Append' });
    case 'create':
      return committed(command.ifExists === 'replace' ? 'CREATE OR REPLACE TABLE' : 'CREATE TABLE', (each) =>
        create(each, command),
      );
    case 'truncate':
      return committed('TRUNCATE', (each) => truncate(each, command));
    case 'renameColumn':
      return committed('RENAME COLUMN', (each) => renameColumn(each, command));
    case 'dropColumns':
      return committed('DROP COLUMNS', (each) => dropColumns(each, command));
    case 'alterColumn':
      return committed('CHANGE COLUMN', (each) => alterColumn(each, command));
    case 'addColumns':
      return committed('ADD COLUMNS', (each) => addColumns(each, command));
    case 'setProperties':
      return committed('SET TBLPROPERTIES', (each) => setProperties(each, command), {
        properties: JSON.stringify(command.properties),
      });
    case 'unsetProperties':
      return committed('UNSET TBLPROPERTIES', (each) => unsetProperties(each, command), {
        properties: JSON.stringify(command.keys),
      });
    case 'addConstraint':
      return committed('ADD CONSTRAINT', (each) => addConstraint(each, command), {
        name: command.name,
        expr: command.sql,
      });
    case 'dropConstraint':
      return committed('DROP CONSTRAINT', (each) => dropConstraint(each, command), { name: command.name });
    case 'restore':
      return committed('RESTORE', (each) => restore(each, command.to), command.to);
    case 'optimize':
      return committed('OPTIMIZE', (each) => optimize(each, command.where));
    case 'vacuum':
      return committed('VACUUM', (each) => vacuum(each, command));
    case 'history':
      return history(log, command.limit);
  }
}

const declared = ({ columns: { all, partitionBy } }: Transaction) => ({
  columns: all,
  partitionBy: partitionBy.map(({ name }) => name),
});

async function insert(transaction: Transaction, command: Command<'insert'>) {
  const { overwrites, partition, options } = command;
  const table = declared(transaction);
  const rows = await insertedRows(command, table, transaction.queries);
  const dynamic = isDynamic(transaction, options) && fixedPartition(partition, table).length < table.partitionBy.length;
  const condition = overwrites && !dynamic && inPartition(partition, table);
  const where = condition ? { condition, sql: 'PARTITION' } : command.replaceWhere;
  if (where) return [[await replaceWhere(transaction, rows, where, options)]];
  return [[await putRows(transaction, rows, overwrites && (dynamic ? 'partitions' : 'all'), options)]];
}

async function truncate(transaction: Transaction, { partition }: Command<'truncate'>): Promise<void> {
  const condition = inPartition(partition, declared(transaction));
  if (condition) await changeRows(transaction, { clauses: [{ when: 'targetOnly', condition, action: 'delete' }] });
  else transaction.remove(transaction.files);
}
