// Statements on a table that is named by its path.
import type { TableCommand } from '../plan/table-change.js';
import type { Statement } from '../plan/unresolved-plan.js';
import { deleteOrUpdate, merge } from './change-clauses.js';
import type { Cursor } from './cursor.js';
import { fieldDefinition } from './data-types.js';
import { expression } from './expressions.js';
import { propertyKey, propertyList, timeTravel } from './file-options.js';
import { stringText, wholeNumber } from './literals.js';
import { name, qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';

/** By the words before the table. The first that fits is taken. */
const COMMANDS: readonly [words: string, rest: (cursor: Cursor) => TableCommand][] = [
  ['DELETE FROM', (cursor) => deleteOrUpdate(cursor, 'delete')],
  ['UPDATE', (cursor) => deleteOrUpdate(cursor, 'update')],
  ['MERGE INTO', merge],
  ['INSERT INTO TABLE', (cursor) => insert(cursor, false)],
  ['INSERT INTO', (cursor) => insert(cursor, false)],
  ['INSERT OVERWRITE TABLE', (cursor) => insert(cursor, true)],
  ['INSERT OVERWRITE', (cursor) => insert(cursor, true)],
  ['CREATE TABLE IF NOT EXISTS', (cursor) => create(cursor, 'ignore')],
  ['CREATE TABLE', (cursor) => create(cursor, 'error')],
  ['CREATE OR REPLACE TABLE', (cursor) => create(cursor, 'replace')],
  ['ALTER TABLE', alter],
  ['RESTORE TABLE', restore],
  ['RESTORE', restore],
  ['OPTIMIZE', optimize],
  ['VACUUM', vacuum],
  ['DESCRIBE HISTORY', () => ({ kind: 'history' })],
  ['DESC HISTORY', () => ({ kind: 'history' })],
];

export function tableStatement(cursor: Cursor): Statement | undefined {
  // A view can be called `history`.
  if (cursor.key(1) === 'HISTORY' && cursor.atStatementEnd(2)) return undefined;
  const found = COMMANDS.find(([words]) => cursor.accept(...words.split(' ')));
  if (!found) return undefined;
  const [words, rest] = found;
  const isQuoted = cursor.peek().kind === 'string';
  if (!isQuoted && (cursor.key(1) !== '.' || cursor.key(3) === '.'))
    throw cursor.unsupported(`${words} with a name from a catalog. Name a table by its path, as in delta.\`path\``);
  const [format, path] = isQuoted ? [undefined, stringText(cursor)] : qualifiedName(cursor);
  const ahead = cursor.at('(') ? cursor.afterGroup(0) : 0;
  const named = words.startsWith('CREATE') && cursor.key(ahead) === 'USING' ? cursor.key(ahead + 1) : format;
  return { kind: 'onTable', reference: { paths: [path], format: named, options: {} }, command: rest(cursor) };
}

function refuse(cursor: Cursor, statement: string, ...clauses: string[]): void {
  if (clauses.includes(cursor.key())) throw cursor.unsupported(`${cursor.key()} in ${statement}`);
}

function insert(cursor: Cursor, overwrites: boolean): TableCommand {
  refuse(cursor, 'INSERT', 'PARTITION', 'REPLACE');
  const listed = cursor.at('(') && !startsQuery(cursor, 1) ? cursor.list(name) : undefined;
  const columns = listed ?? (cursor.accept('BY', 'NAME') ? 'byName' : undefined);
  return { kind: 'insert', columns, overwrites, rows: query(cursor) };
}

function create(cursor: Cursor, ifExists: 'error' | 'ignore' | 'replace'): TableCommand {
  const columns = cursor.at('(') && !startsQuery(cursor, 1) ? cursor.list(fieldDefinition) : undefined;
  if (cursor.accept('USING')) name(cursor);
  const partitionBy = cursor.accept('PARTITIONED', 'BY') ? cursor.list(name) : [];
  refuse(cursor, 'CREATE TABLE', 'TBLPROPERTIES', 'OPTIONS', 'LOCATION', 'COMMENT', 'CLUSTER', 'CLUSTERED', 'LIKE');
  if (!columns) cursor.expect('AS');
  return { kind: 'create', content: columns ? { columns } : { rows: query(cursor) }, partitionBy, ifExists };
}

function alter(cursor: Cursor): TableCommand {
  if (cursor.accept('SET', 'TBLPROPERTIES')) return { kind: 'setProperties', properties: propertyList(cursor) };
  if (cursor.accept('UNSET', 'TBLPROPERTIES'))
    return { kind: 'unsetProperties', ifExists: cursor.accept('IF', 'EXISTS'), keys: cursor.list(propertyKey) };
  if (cursor.accept('DROP', 'CONSTRAINT'))
    return { kind: 'dropConstraint', ifExists: cursor.accept('IF', 'EXISTS'), name: name(cursor) };
  if (!cursor.accept('ADD', 'CONSTRAINT')) throw cursor.unsupported('ALTER TABLE, but for constraints and properties');
  const constraint = name(cursor);
  cursor.expect('CHECK');
  const { source, start, end } = cursor.parenthesized(() => {
    const first = cursor.peek();
    expression(cursor);
    return cursor.from(first);
  });
  return { kind: 'addConstraint', name: constraint, sql: source.text.slice(start, end) };
}

function restore(cursor: Cursor): TableCommand {
  cursor.accept('TO');
  const to = timeTravel(cursor);
  if (!to) throw cursor.expected('VERSION AS OF or TIMESTAMP AS OF');
  return { kind: 'restore', to };
}

function optimize(cursor: Cursor): TableCommand {
  const where = cursor.accept('WHERE') ? expression(cursor) : undefined;
  refuse(cursor, 'OPTIMIZE', 'ZORDER', 'FULL');
  return { kind: 'optimize', where };
}

function vacuum(cursor: Cursor): TableCommand {
  const hours = cursor.accept('RETAIN') ? wholeNumber(cursor) : undefined;
  if (hours !== undefined) cursor.expect('HOURS');
  return { kind: 'vacuum', hours, isDryRun: cursor.accept('DRY', 'RUN') };
}
