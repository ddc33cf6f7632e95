import { PartwiseError } from '#planner/errors';
import type { TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import type { Queries, TableContext } from '../table.js';
import { changeRows } from './change-rows.js';
import { transact } from './commit.js';
import { memberAs, selectStrictly } from './conform-rows.js';
import { CONSTRAINT_PREFIX } from './features.js';
import { asDeclared } from './fit-schema.js';
import { Log } from './log.js';
import { history, optimize, restore } from './maintain.js';
import type { Transaction } from './transaction.js';
import { vacuum } from './vacuum.js';
import { define, isDynamic, putRows } from './write.js';

type Command<Kind> = TableCommand & { readonly kind: Kind };

/** Gives rows with the columns of `COMMAND_RESULTS`. */
export async function runCommand(
  path: string,
  command: TableCommand,
  queries: Queries,
  context: TableContext,
): Promise<unknown[][]> {
  const log = await Log.at(path, context);
  const committed = (name: string, work: (transaction: Transaction) => Promise<unknown[][]>, parameters = {}) =>
    transact(log, queries, { name, parameters }, async (transaction) => {
      if (transaction.state.version < 0 && command.kind !== 'create') throw await log.missing();
      await transaction.checkWritable();
      return work(transaction);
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
      return committed('OPTIMIZE', optimize);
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

async function create(transaction: Transaction, { content, partitionBy, ifExists }: Command<'create'>) {
  const { log, queries, state } = transaction;
  if (state.version >= 0 && ifExists === 'ignore') return [];
  if (state.version >= 0 && ifExists === 'error') throw log.error('TABLE_OR_VIEW_ALREADY_EXISTS', 'exists already');
  transaction.remove(transaction.files);
  define(transaction, 'rows' in content ? await queries.schema(content.rows) : content.columns, partitionBy);
  transaction.alter({ configuration: {} });
  if ('rows' in content) await putRows(transaction, content.rows, false);
  else {
    transaction.alter({
      fields: asDeclared(
        transaction.columns.all.map(({ json }) => json),
        content.columns,
      ),
    });
    // Whatever a write would refuse in these columns is refused now.
    await putRows(transaction, transaction.scan([]), false);
  }
  return [];
}

async function addConstraint(transaction: Transaction, { name, sql }: Command<'addConstraint'>) {
  const { log, queries, metaData } = transaction;
  const key = CONSTRAINT_PREFIX + name.toLowerCase();
  if (metaData.configuration?.[key])
    throw log.error('DELTA_CONSTRAINT_ALREADY_EXISTS', `has a constraint ${name} already`);
  transaction.alter({ configuration: { ...metaData.configuration, [key]: sql } });
  // To write no rows is to have the constraint analysed as every write will.
  await putRows(transaction, transaction.scan([]), false);
  const items = [parseExpression(`count_if((${sql}) IS NOT TRUE)`)];
  const [[count]] = await queries.rows({ kind: 'select', child: transaction.scan(transaction.files), items });
  if (count === 0) return [];
  throw log.error('DELTA_NEW_CHECK_CONSTRAINT_VIOLATION', `has rows that violate ${name} (${sql}): ${count} in all`);
}

async function dropConstraint(transaction: Transaction, { name, ifExists }: Command<'dropConstraint'>) {
  const { [CONSTRAINT_PREFIX + name.toLowerCase()]: dropped, ...configuration } =
    transaction.metaData.configuration ?? {};
  if (dropped !== undefined) transaction.alter({ configuration });
  else if (!ifExists) throw transaction.log.error('DELTA_CONSTRAINT_DOES_NOT_EXIST', `has no constraint ${name}`);
  return [];
}
