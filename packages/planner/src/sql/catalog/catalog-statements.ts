// The statements about tables, permanent views and databases.
import type { CatalogCommand } from '../../plan/catalog-command.js';
import type { Cursor } from '../cursor.js';
import { optionsClause } from '../file-options.js';
import { stringText } from '../literals.js';
import { name, qualifiedName } from '../names.js';
import { query } from '../queries.js';
import { ALTER_RULES } from './alter-statements.js';
import { DATABASE_WORDS, partitionSpec, type Rules } from './clauses.js';
import { CREATE_RULES } from './create-statements.js';
import { insertStatement } from './insert-statements.js';
import { SHOW_RULES } from './show-statements.js';
import { changeAfterWith, TABLE_RULES } from './table-statements.js';

const ifExists = (cursor: Cursor) => cursor.accept('IF', 'EXISTS');

const RULES: Rules = [
  ...TABLE_RULES,
  ...CREATE_RULES,
  ...ALTER_RULES,
  ...SHOW_RULES,
  ['DROP TABLE', (cursor) => drop(cursor, 'table')],
  ['DROP VIEW', (cursor) => drop(cursor, 'view')],
  ...DATABASE_WORDS.map((word) => [`DROP ${word}`, dropDatabase] as const),
  ['USE', use],
  ['CACHE TABLE', (cursor) => cache(cursor, false)],
  ['CACHE LAZY TABLE', (cursor) => cache(cursor, true)],
  ['UNCACHE TABLE', (cursor) => ({ kind: 'uncache', ifExists: ifExists(cursor), name: qualifiedName(cursor) })],
  ['CLEAR CACHE', () => ({ kind: 'uncache', ifExists: true })],
  ['REFRESH TABLE', (cursor) => ({ kind: 'refresh', name: qualifiedName(cursor) })],
  ['MSCK REPAIR TABLE', repair],
  ['REPAIR TABLE', repair],
  ['ANALYZE TABLES', analyzeTables],
  ['ANALYZE TABLE', analyzeTable],
];

export function catalogStatement(cursor: Cursor): CatalogCommand | undefined {
  if (cursor.at('REFRESH') && cursor.peek(1).kind === 'string') {
    cursor.next();
    stringText(cursor);
    return { kind: 'refresh' };
  }
  const key = cursor.key();
  // What is described may be called `history` or `schema`.
  if (key.startsWith('DESC') && (cursor.atStatementEnd(2) || cursor.key(2) === '.')) return undefined;
  const rule = RULES.find(([words]) => words.startsWith(key) && cursor.accept(...words.split(' ')));
  return rule ? rule[1](cursor) : (changeAfterWith(cursor) ?? insertStatement(cursor));
}

function drop(cursor: Cursor, what: 'table' | 'view'): CatalogCommand {
  const command = { kind: 'drop', what, ifExists: ifExists(cursor), name: qualifiedName(cursor) } as const;
  if (what === 'table') cursor.accept('PURGE');
  return command;
}

function dropDatabase(cursor: Cursor): CatalogCommand {
  const command = { kind: 'dropDatabase', ifExists: ifExists(cursor), name: qualifiedName(cursor) } as const;
  return { ...command, cascades: cursor.acceptAny('RESTRICT', 'CASCADE') === 'CASCADE' };
}

function use(cursor: Cursor): CatalogCommand {
  if (!cursor.atStatementEnd(1)) cursor.acceptAny(...DATABASE_WORDS, 'CATALOG');
  return { kind: 'use', name: qualifiedName(cursor) };
}

function cache(cursor: Cursor, isLazy: boolean): CatalogCommand {
  const table = qualifiedName(cursor);
  // The only option is the storage level, and rows are cached in one way.
  optionsClause(cursor);
  const hasQuery = cursor.accept('AS') || !cursor.atStatementEnd();
  return { kind: 'cache', name: table, isLazy, rows: hasQuery ? query(cursor) : undefined };
}

function repair(cursor: Cursor): CatalogCommand {
  const table = qualifiedName(cursor);
  if (cursor.acceptAny('ADD', 'DROP', 'SYNC')) cursor.expect('PARTITIONS');
  return { kind: 'refresh', name: table, partitions: [] };
}

function analyzeTables(cursor: Cursor): CatalogCommand {
  if (cursor.acceptAny('FROM', 'IN')) qualifiedName(cursor);
  cursor.expect('COMPUTE', 'STATISTICS');
  cursor.accept('NOSCAN');
  return { kind: 'refresh' };
}

function analyzeTable(cursor: Cursor): CatalogCommand {
  const table = qualifiedName(cursor);
  const partition = partitionSpec(cursor);
  cursor.expect('COMPUTE', 'STATISTICS');
  const isGeneral = cursor.accept('NOSCAN') || cursor.accept('FOR', 'ALL', 'COLUMNS');
  const columns = !isGeneral && cursor.accept('FOR', 'COLUMNS') ? cursor.commaSeparated(name) : undefined;
  return { kind: 'refresh', name: table, columns, partitions: partition && [partition] };
}
