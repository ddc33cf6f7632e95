import { PartwiseError } from '#planner/errors';
import type { TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Queries, TableContext } from '../table.js';
import { changeRows } from './change-rows.js';
import { transact } from './commit.js';
import { memberAs, selectStrictly } from './conform-rows.js';
import { addColumns, addConstraint, create, dropConstraint, setProperties, unsetProperties } from './definition.js';
import { Log } from './log.js';
import { history, optimize, restore } from './maintain.js';
import type { Transaction } from './transaction.js';
import { vacuum } from './vacuum.js';
import { isDynamic, putRows } from './write.js';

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
      return committed('TRUNCATE', async (each) => each.remove(each.files));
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
      return history(log);
  }
}

async function insert(transaction: Transaction, { rows, columns, overwrites }: Command<'insert'>) {
  const { log, queries } = transaction;
  const { all } = transaction.columns;
  const given = await queries.schema(rows);
  const names = columns === 'byName' ? given.map(({ name }) => name) : (columns ?? all.map(({ name }) => name));
  if (names.length !== given.length) {
    const reason = `INSERT needs ${names.length} columns (${names.join(', ')}), and the rows have ${given.length}.`;
    const which = names.length > given.length ? 'NOT_ENOUGH' : 'TOO_MANY';
    throw new PartwiseError(`INSERT_COLUMN_ARITY_MISMATCH.${which}_DATA_COLUMNS`, reason);
  }
  const unknown = names.find((name) => !all.some((column) => column.name.toLowerCase() === name.toLowerCase()));
  if (unknown !== undefined) throw log.error('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', `has no column ${unknown}`);
  const schema = given.map((column, index) => ({ ...column, name: names[index] }));
  const renamed: UnresolvedPlan = { kind: 'alias', child: rows, columns: names };
  const fitted = selectStrictly(renamed, all, (column) => memberAs(schema, column), queries.settings);
  return [[await putRows(transaction, fitted, overwrites && (isDynamic(transaction) ? 'partitions' : 'all'))]];
}
