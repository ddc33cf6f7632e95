import type { Inquiry } from '../../plan/catalog-command.js';
import type { Cursor } from '../cursor.js';
import { propertyKey } from '../file-options.js';
import { stringText } from '../literals.js';
import { qualifiedName } from '../names.js';
import { DATABASE_WORDS, partitionSpec, type Rules, refuse, tableTarget } from './clauses.js';

export const SHOW_RULES: Rules = [
  [
    'SHOW TABLES',
    (cursor) => ({ kind: 'showRelations', what: 'table', database: within(cursor), pattern: pattern(cursor) }),
  ],
  [
    'SHOW VIEWS',
    (cursor) => ({ kind: 'showRelations', what: 'view', database: within(cursor), pattern: pattern(cursor) }),
  ],
  ['SHOW CATALOGS', (cursor) => ({ kind: 'showCatalogs', pattern: pattern(cursor) })],
  ['SHOW TABLE EXTENDED', showExtended],
  ['SHOW COLUMNS', showColumns],
  ['SHOW CREATE TABLE', showCreate],
  [
    'SHOW PARTITIONS',
    (cursor) => ({ kind: 'showPartitions', table: tableTarget(cursor), partition: partitionSpec(cursor) }),
  ],
  ['SHOW TBLPROPERTIES', showProperties],
  ...DATABASE_WORDS.flatMap(
    (word): Rules => [
      [`SHOW ${word}S`, showDatabases],
      [`DESCRIBE ${word}`, describeDatabase],
      [`DESC ${word}`, describeDatabase],
      [`SHOW CURRENT ${word}`, () => ({ kind: 'showCurrent' })],
    ],
  ),
];

const within = (cursor: Cursor) => (cursor.acceptAny('FROM', 'IN') ? qualifiedName(cursor) : undefined);

const pattern = (cursor: Cursor) =>
  cursor.accept('LIKE') || cursor.peek().kind === 'string' ? stringText(cursor) : undefined;

function showDatabases(cursor: Cursor): Inquiry {
  if (cursor.acceptAny('FROM', 'IN')) cursor.expect('SPARK_CATALOG');
  return { kind: 'showDatabases', pattern: pattern(cursor) };
}

function showExtended(cursor: Cursor): Inquiry {
  const database = within(cursor);
  cursor.expect('LIKE');
  const command = { kind: 'showExtended', database, pattern: stringText(cursor) } as const;
  refuse(cursor, 'SHOW TABLE EXTENDED', 'PARTITION');
  return command;
}

function showColumns(cursor: Cursor): Inquiry {
  cursor.expectAny('FROM', 'IN');
  const first = cursor.peek();
  const table = qualifiedName(cursor);
  const database = within(cursor);
  if (database && table.length > 1 && table.at(-2)?.toLowerCase() !== database.at(-1)?.toLowerCase())
    throw cursor.error('SHOW_COLUMNS_WITH_CONFLICT_NAMESPACE', 'The table is said to be in two databases.', first);
  return { kind: 'showColumns', table: database ? [...database, ...table.slice(-1)] : table };
}

function showCreate(cursor: Cursor): Inquiry {
  const table = tableTarget(cursor);
  if (cursor.at('AS', 'SERDE')) throw cursor.unsupported('SHOW CREATE TABLE ... AS SERDE');
  return { kind: 'showCreate', table };
}

function showProperties(cursor: Cursor): Inquiry {
  const table = tableTarget(cursor);
  return { kind: 'showProperties', table, key: cursor.at('(') ? cursor.parenthesized(propertyKey) : undefined };
}

function describeDatabase(cursor: Cursor): Inquiry {
  const isExtended = !cursor.atStatementEnd(1) && cursor.accept('EXTENDED');
  return { kind: 'describeDatabase', name: qualifiedName(cursor), isExtended };
}
