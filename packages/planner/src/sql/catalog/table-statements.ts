// The statements that change a table's rows or look after its files, but for INSERT.

import type { CatalogCommand } from '../../plan/catalog-command.js';
import { mapCommand, type TableCommand } from '../../plan/table-change.js';
import { mapUnresolvedExpression, type UnresolvedMapper } from '../../plan/walk-unresolved.js';
import { deleteOrUpdate, merge } from '../change-clauses.js';
import type { Cursor } from '../cursor.js';
import { expression } from '../expressions.js';
import { timeTravel } from '../file-options.js';
import { wholeNumber } from '../literals.js';
import { withClause } from '../queries.js';
import { partitionSpec, type Rules, refuse, tableTarget } from './clauses.js';

/** By the words before the table. */
type Commands = readonly [words: string, rest: (cursor: Cursor) => TableCommand][];

const ROW_CHANGES: Commands = [
  ['DELETE FROM', (cursor) => deleteOrUpdate(cursor, 'delete')],
  ['UPDATE', (cursor) => deleteOrUpdate(cursor, 'update')],
  ['MERGE INTO', merge],
];

const COMMANDS: Commands = [
  ...ROW_CHANGES,
  ['TRUNCATE TABLE', (cursor) => ({ kind: 'truncate', partition: partitionSpec(cursor) })],
  ['RESTORE TABLE', restore],
  ['RESTORE', restore],
  ['OPTIMIZE', optimize],
  ['VACUUM', vacuum],
  ['DESCRIBE HISTORY', history],
  ['DESC HISTORY', history],
];

export const TABLE_RULES: Rules = COMMANDS.map(([words, rest]) => [
  words,
  (cursor) => ({ kind: 'change', table: tableTarget(cursor), command: rest(cursor) }),
]);

/** `WITH ...` and then DELETE, UPDATE or MERGE, if that comes next. Each query in the statement gets the tables. */
export function changeAfterWith(cursor: Cursor): CatalogCommand | undefined {
  if (cursor.at('MERGE', 'WITH')) throw cursor.unsupported('MERGE WITH SCHEMA EVOLUTION. Use ADD COLUMNS first');
  const keys = cursor.at('WITH') ? cursor.keysInGroup() : [];
  // Each table ends with its query's parentheses, and a comma leads to the next.
  const verb = keys.find((key, index) => keys[index - 1] === '(' && !['AS', '(', ',', 'MAX'].includes(key));
  const rule = ROW_CHANGES.find(([words]) => words.split(' ')[0] === verb);
  if (!rule) return undefined;
  const mapper: UnresolvedMapper = {
    plan: withClause(cursor),
    expression: (each) => mapUnresolvedExpression(each, mapper),
  };
  cursor.expect(...rule[0].split(' '));
  return { kind: 'change', table: tableTarget(cursor), command: mapCommand(rule[1](cursor), mapper) };
}

function history(cursor: Cursor): TableCommand {
  return { kind: 'history', limit: cursor.accept('LIMIT') ? wholeNumber(cursor) : undefined };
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
  const hours = cursor.accept('RETAIN') ? retainedHours(cursor) : undefined;
  return { kind: 'vacuum', hours, isDryRun: cursor.accept('DRY', 'RUN') };
}

function retainedHours(cursor: Cursor): number {
  if (!/^\d*\.?\d+$/.test(cursor.peek().text)) throw cursor.expected('a number of hours');
  const hours = Number(cursor.next().text);
  cursor.expect('HOURS');
  return hours;
}
