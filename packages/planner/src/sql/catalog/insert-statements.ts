import type { CatalogCommand } from '../../plan/catalog-command.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import type { Cursor } from '../cursor.js';
import { expression } from '../expressions.js';
import { optionsClause } from '../file-options.js';
import { stringText } from '../literals.js';
import { name, startsQuery } from '../names.js';
import { query, resultClauses, withClause } from '../queries.js';
import { fromClause } from '../relations.js';
import { select } from '../select.js';
import { anyOrder, notAllowed, partitionSpec, storageClauses, tableTarget, usingClause } from './clauses.js';

type Rows = () => UnresolvedPlan;

/** `[WITH ...] INSERT ...`, or `[WITH ...] FROM source INSERT ... SELECT ... INSERT ...`, if one comes next. */
export function insertStatement(cursor: Cursor): CatalogCommand | undefined {
  if (!cursor.at('INSERT') && !startsWithSource(cursor)) return undefined;
  const withTables = withClause(cursor);
  if (!cursor.at('FROM')) return insert(cursor, () => withTables(query(cursor)));
  const source = fromClause(cursor);
  const rows = () => {
    if (!cursor.at('SELECT')) throw cursor.expected('SELECT');
    return withTables(resultClauses(cursor, select(cursor, source)));
  };
  const commands = [insert(cursor, rows)];
  while (cursor.at('INSERT')) commands.push(insert(cursor, rows));
  return { kind: 'several', commands };
}

function startsWithSource(cursor: Cursor): boolean {
  const keys = cursor.at('WITH') || cursor.at('FROM') ? cursor.keysInGroup() : [];
  return keys.some((key, index) => key === 'INSERT' && ['INTO', 'OVERWRITE'].includes(keys[index + 1]));
}

function insert(cursor: Cursor, rows: Rows): CatalogCommand {
  cursor.expect('INSERT');
  const overwrites = cursor.expectAny('INTO', 'OVERWRITE') === 'OVERWRITE';
  if (overwrites && (cursor.accept('LOCAL', 'DIRECTORY') || cursor.accept('DIRECTORY'))) return directory(cursor, rows);
  cursor.accept('TABLE');
  const table = tableTarget(cursor);
  const options = optionsClause(cursor);
  const partition = partitionSpec(cursor);
  const ifNotExists = cursor.accept('IF', 'NOT', 'EXISTS');
  if (ifNotExists && !(overwrites && partition?.every(({ value }) => value)))
    throw notAllowed(cursor, 'IF NOT EXISTS needs INSERT OVERWRITE, and a value for each column of PARTITION.');
  const listed = cursor.at('(') && !startsQuery(cursor, 1) ? cursor.list(name) : undefined;
  const columns = listed ?? (cursor.accept('BY', 'NAME') ? 'byName' : undefined);
  const [condition, sql] =
    !overwrites && !partition && cursor.accept('REPLACE', 'WHERE') ? cursor.withText(expression) : [];
  const replaceWhere = condition && { condition, sql: sql ?? '' };
  const replacing = { overwrites: overwrites || replaceWhere !== undefined, replaceWhere, ifNotExists };
  return {
    kind: 'change',
    table,
    command: { kind: 'insert', columns, partition, options, ...replacing, rows: rows() },
  };
}

function directory(cursor: Cursor, rows: Rows): CatalogCommand {
  const quoted = cursor.peek().kind === 'string' ? stringText(cursor) : undefined;
  const { clauses, storage } = storageClauses(cursor, usingClause(cursor));
  anyOrder(cursor, clauses);
  const {
    format,
    options: { path: option, ...options },
  } = storage();
  const path = quoted ?? option;
  if (format === undefined) throw cursor.expected('USING or STORED AS');
  if (path === undefined || (quoted !== undefined && option !== undefined))
    throw notAllowed(cursor, 'Give the directory either after DIRECTORY or as the option path.');
  return { kind: 'writeDirectory', path, format, options, rows: rows() };
}
