import type { CatalogCommand, CreateTable, CreateView, IfExists, SchemaMode } from '../../plan/catalog-command.js';
import type { ColumnDefinition, TableProperties } from '../../plan/table-change.js';
import type { Cursor } from '../cursor.js';
import { propertyList } from '../file-options.js';
import { stringText, wholeNumber } from '../literals.js';
import { name, qualifiedName, startsQuery } from '../names.js';
import { query } from '../queries.js';
import {
  anyOrder,
  columnDefinition,
  commentClause,
  DATABASE_WORDS,
  notAllowed,
  type Rules,
  refuse,
  storageClauses,
  tableProperties,
  tableTarget,
  usingClause,
} from './clauses.js';

const unlessExists = (cursor: Cursor): IfExists => (cursor.accept('IF', 'NOT', 'EXISTS') ? 'ignore' : 'error');

export const CREATE_RULES: Rules = [
  ['CREATE TABLE', (cursor) => createTable(cursor, unlessExists(cursor))],
  ['CREATE EXTERNAL TABLE', externalTable],
  ['CREATE OR REPLACE TABLE', (cursor) => createTable(cursor, 'replace')],
  ['REPLACE TABLE', (cursor) => ({ ...createTable(cursor, 'replace'), mustExist: true })],
  ['CREATE VIEW', (cursor) => createView(cursor, unlessExists(cursor))],
  ['CREATE OR REPLACE VIEW', (cursor) => createView(cursor, 'replace')],
  ...DATABASE_WORDS.map((word) => [`CREATE ${word}`, createDatabase] as const),
];

function externalTable(cursor: Cursor): CreateTable {
  const table = createTable(cursor, unlessExists(cursor));
  if (table.location === undefined) throw notAllowed(cursor, 'An EXTERNAL table needs a LOCATION.');
  return table;
}

function createTable(cursor: Cursor, ifExists: IfExists): CreateTable {
  const table = tableTarget(cursor);
  const like = cursor.accept('LIKE') ? qualifiedName(cursor) : undefined;
  let columns = !like && cursor.at('(') && !startsQuery(cursor, 1) ? cursor.list(tableElement) : undefined;
  let partitions: (string | ColumnDefinition)[] = [];
  let clusterBy: string[] | undefined;
  let location: string | undefined;
  let comment: string | undefined;
  let properties: TableProperties = {};
  const { clauses, storage } = storageClauses(cursor, usingClause(cursor));
  anyOrder(cursor, {
    ...clauses,
    'PARTITIONED BY': () => (partitions = cursor.list(partitionColumn)),
    'CLUSTER BY': () => (clusterBy = cursor.list(name)),
    'CLUSTERED BY': () => (clusterBy = buckets(cursor)),
    LOCATION: () => (location = stringText(cursor)),
    COMMENT: () => (comment = stringText(cursor)),
    TBLPROPERTIES: () => (properties = tableProperties(cursor)),
  });
  refuse(cursor, 'CREATE TABLE', 'SKEWED', 'STORED', 'DEFAULT', 'CLONE', 'SHALLOW', 'DEEP');
  const {
    format,
    options: { path, ...options },
  } = storage();
  if (path !== undefined && location !== undefined)
    throw notAllowed(cursor, 'The table has both a LOCATION and the option path. Give one of them.');
  const typed = partitions.filter((each) => typeof each !== 'string');
  if (typed.length > 0) columns = [...(columns ?? []), ...typed];
  const hasQuery = !like && (cursor.accept('AS') || cursor.at('(') || startsQuery(cursor, 0));
  if (hasQuery && columns) throw notAllowed(cursor, 'A table takes its columns from a list or from a query, not both.');
  return {
    kind: 'createTable',
    ...{ table, ifExists, columns, like, format, options, clusterBy, comment, properties },
    location: location ?? path,
    partitionBy: partitions.map((each) => (typeof each === 'string' ? each : each.name)),
    rows: hasQuery ? query(cursor) : undefined,
  };
}

function tableElement(cursor: Cursor): ColumnDefinition {
  const isConstraint = ['KEY', '('].includes(cursor.key(1)) || (cursor.at('CONSTRAINT') && cursor.key(3) === '(');
  if (isConstraint) refuse(cursor, 'CREATE TABLE', 'CONSTRAINT', 'PRIMARY', 'FOREIGN', 'UNIQUE', 'CHECK');
  return columnDefinition(cursor);
}

function partitionColumn(cursor: Cursor): string | ColumnDefinition {
  const first = cursor.peek();
  if (cursor.key(1) === '(')
    throw cursor.error('UNSUPPORTED_PARTITION_TRANSFORM', 'A table is partitioned only by whole columns.', first);
  return [',', ')'].includes(cursor.key(1)) ? name(cursor) : columnDefinition(cursor);
}

/** `(a, b) [SORTED BY (c DESC)] INTO 4 BUCKETS` */
function buckets(cursor: Cursor): string[] {
  const columns = cursor.list(name);
  const sorted = () => {
    columns.push(name(cursor));
    cursor.acceptAny('ASC', 'DESC');
  };
  if (cursor.accept('SORTED', 'BY')) cursor.list(sorted);
  cursor.expect('INTO');
  wholeNumber(cursor);
  cursor.expect('BUCKETS');
  return columns;
}

export function schemaMode(cursor: Cursor): SchemaMode {
  return cursor.accept('TYPE', 'EVOLUTION')
    ? 'TYPE EVOLUTION'
    : cursor.expectAny('BINDING', 'COMPENSATION', 'EVOLUTION');
}

/** What follows a view's name. */
export function viewDefinition(cursor: Cursor): Omit<CreateView, 'kind' | 'name' | 'ifExists'> {
  const columns = cursor.at('(')
    ? cursor.list(() => ({ name: name(cursor), comment: commentClause(cursor) }))
    : undefined;
  const clauses = {};
  anyOrder(cursor, {
    COMMENT: () => Object.assign(clauses, { comment: stringText(cursor) }),
    TBLPROPERTIES: () => Object.assign(clauses, { properties: tableProperties(cursor) }),
    'WITH SCHEMA': () => Object.assign(clauses, { schemaMode: schemaMode(cursor) }),
  });
  cursor.expect('AS');
  // The text is read again in other sessions.
  cursor.textOf = undefined;
  const [body, sql] = cursor.withText(query);
  return { columns, ...clauses, query: body, sql };
}

function createView(cursor: Cursor, ifExists: IfExists): CreateView {
  if (cursor.at('IF', 'NOT')) throw notAllowed(cursor, 'OR REPLACE and IF NOT EXISTS do not go together.');
  return { kind: 'createView', ifExists, name: qualifiedName(cursor), ...viewDefinition(cursor) };
}

function createDatabase(cursor: Cursor): CatalogCommand {
  const ifNotExists = unlessExists(cursor) === 'ignore';
  const database = qualifiedName(cursor);
  let comment: string | undefined;
  let properties: TableProperties = {};
  anyOrder(cursor, {
    COMMENT: () => (comment = stringText(cursor)),
    WITH: () => {
      cursor.expectAny('DBPROPERTIES', 'PROPERTIES');
      properties = propertyList(cursor);
    },
  });
  refuse(cursor, 'CREATE DATABASE', 'LOCATION', 'MANAGED', 'DEFAULT');
  return { kind: 'createDatabase', name: database, ifNotExists, comment, properties };
}
