// The statements that change a table's rows or look after its files, but for INSERT.

import type { TableCommand } from '../../plan/table-change.js';
import { deleteOrUpdate, merge } from '../change-clauses.js';
import type { Cursor } from '../cursor.js';
import { expression } from '../expressions.js';
import { timeTravel } from '../file-options.js';
import { wholeNumber } from '../literals.js';
import { partitionSpec, type Rules, refuse, tableTarget } from './clauses.js';

/** By the words before the table. */
const COMMANDS: readonly [words: string, rest: (cursor: Cursor) => TableCommand][] = [
  ['DELETE FROM', (cursor) => deleteOrUpdate(cursor, 'delete')],
  ['UPDATE', (cursor) => deleteOrUpdate(cursor, 'update')],
  ['MERGE INTO', merge],
  ['TRUNCATE TABLE', (cursor) => ({ kind: 'truncate', partition: partitionSpec(cursor) })],
  ['RESTORE TABLE', restore],
  ['RESTORE', restore],
  ['OPTIMIZE', optimize],
  ['VACUUM', vacuum],
  ['DESCRIBE HISTORY', () => ({ kind: 'history' })],
  ['DESC HISTORY', () => ({ kind: 'history' })],
];

export const TABLE_RULES: Rules = COMMANDS.map(([words, rest]) => [
  words,
  (cursor) => ({ kind: 'change', table: tableTarget(cursor), command: rest(cursor) }),
]);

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
