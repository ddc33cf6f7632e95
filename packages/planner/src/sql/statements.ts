import type { Statement, UnresolvedPlan } from '../plan/unresolved-plan.js';
import { schemaToDdl } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { fieldDefinition } from './data-types.js';
import { optionsClause } from './file-options.js';
import { functionStatement } from './function-statements.js';
import { stringText } from './literals.js';
import { name, qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';
import { tableOrFiles } from './relations.js';
import { resetStatement, setStatement } from './set-statements.js';
import { tableStatement } from './table-statements.js';
import { variableStatement } from './variable-statements.js';

/** The first words of Spark's statements that need a catalog, a cache or a script runner. */
const OTHER_STATEMENTS =
  /^(?:ADD|ALTER|ANALYZE|CACHE|CALL|CLEAR|COMMENT|DELETE|GRANT|INSERT|LIST|LOAD|MERGE|MSCK|REFRESH|REPAIR|REPLACE|REVOKE|TRUNCATE|UNCACHE|USE)$/;

export function statement(cursor: Cursor): Statement {
  const first = cursor.peek();
  const parsed = variableStatement(cursor) ?? functionStatement(cursor) ?? tableStatement(cursor);
  return { ...(parsed ?? statementBody(cursor)), origin: cursor.from(first) };
}

function statementBody(cursor: Cursor): Statement {
  if (cursor.accept('SET')) return setStatement(cursor);
  if (cursor.accept('RESET')) return resetStatement(cursor);
  if (cursor.accept('CREATE')) return createView(cursor);
  if (cursor.accept('DROP')) return dropView(cursor);
  if (cursor.accept('SHOW')) return show(cursor);
  if (cursor.acceptAny('DESCRIBE', 'DESC')) return { kind: 'describe', query: described(cursor) };
  if (cursor.accept('EXPLAIN')) {
    cursor.acceptAny('EXTENDED', 'FORMATTED', 'CODEGEN', 'COST', 'LOGICAL');
    return { kind: 'explain', query: query(cursor) };
  }
  if (cursor.key(cursor.key(1) === ':' ? 2 : 0) === 'BEGIN')
    throw cursor.unsupported('compound statements (BEGIN ... END)');
  if (OTHER_STATEMENTS.test(cursor.key())) throw cursor.unsupported(`${cursor.key()} statements`);
  return { kind: 'query', query: query(cursor) };
}

const otherObject = (cursor: Cursor, verb: string, expected: string) =>
  cursor.peek().kind === 'word' ? cursor.unsupported(`${verb} ${cursor.key()}`) : cursor.expected(expected);

function createView(cursor: Cursor): Statement {
  const replace = cursor.accept('OR', 'REPLACE');
  if (cursor.at('GLOBAL')) throw cursor.unsupported('global temporary views');
  const temporary = cursor.acceptAny('TEMPORARY', 'TEMP');
  if (!cursor.at('VIEW')) throw otherObject(cursor, 'CREATE', 'TEMPORARY VIEW');
  if (!temporary) throw cursor.unsupported('permanent views: use CREATE TEMPORARY VIEW');
  cursor.expect('VIEW');
  const ifNotExists = cursor.accept('IF', 'NOT', 'EXISTS');
  const viewName = temporaryName(cursor);
  const fromFiles = cursor.key(cursor.at('(') ? cursor.afterGroup(0) : 0) === 'USING';
  const body = fromFiles ? filesView(cursor) : queryView(cursor);
  return { kind: 'createView', name: viewName, query: body, replace, ifNotExists };
}

function temporaryName(cursor: Cursor): string {
  const first = cursor.peek();
  const parts = qualifiedName(cursor);
  if (parts.length === 1) return parts[0];
  throw cursor.error('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', "A temporary view's name has only one part.", first);
}

function queryView(cursor: Cursor): UnresolvedPlan {
  const first = cursor.peek();
  const skipComment = () => cursor.accept('COMMENT') && stringText(cursor);
  const column = () => {
    const columnName = name(cursor);
    skipComment();
    return columnName;
  };
  const columns = cursor.at('(') && cursor.list(column);
  skipComment();
  cursor.expect('AS');
  const child = query(cursor);
  return columns ? { kind: 'alias', child, columns, origin: cursor.from(first) } : child;
}

/** `[(id int, ...)] USING csv OPTIONS (path '...', ...)` */
function filesView(cursor: Cursor): UnresolvedPlan {
  const schema = cursor.at('(') && schemaToDdl(cursor.list(fieldDefinition));
  const first = cursor.next();
  const format = qualifiedName(cursor).join('.');
  const { path, ...options } = optionsClause(cursor) ?? {};
  if (path === undefined) {
    throw cursor.error('UNABLE_TO_INFER_SCHEMA', "A view over files needs OPTIONS (path '...').", first);
  }
  const reference = { paths: [path], format, options: schema ? { ...options, schema } : options };
  return { kind: 'files', reference, origin: cursor.from(first) };
}

function dropView(cursor: Cursor): Statement {
  // DROP TABLE drops a temporary view in Spark too.
  if (!cursor.acceptAny('VIEW', 'TABLE')) throw otherObject(cursor, 'DROP', 'VIEW');
  const ifExists = cursor.accept('IF', 'EXISTS');
  return { kind: 'dropView', name: qualifiedName(cursor).join('.'), ifExists };
}

function show(cursor: Cursor): Statement {
  const what = cursor.acceptAny('VIEWS', 'TABLES');
  if (!what) throw otherObject(cursor, 'SHOW', 'VIEWS or FUNCTIONS');
  if (!cursor.atStatementEnd()) throw cursor.unsupported(`a pattern or a schema after SHOW ${what}`);
  return { kind: 'show' };
}

function described(cursor: Cursor): UnresolvedPlan {
  if (cursor.atStatementEnd(1)) return tableOrFiles(cursor);
  if (cursor.accept('QUERY') || (!cursor.at('TABLE') && (cursor.at('(') || startsQuery(cursor, 0))))
    return query(cursor);
  if (['DATABASE', 'SCHEMA', 'NAMESPACE', 'PROCEDURE'].includes(cursor.key())) {
    throw cursor.unsupported(`DESCRIBE ${cursor.key()}`);
  }
  cursor.accept('TABLE');
  if (!cursor.atStatementEnd(1)) cursor.acceptAny('EXTENDED', 'FORMATTED');
  const table = tableOrFiles(cursor);
  if (cursor.peek().kind === 'word') throw cursor.unsupported('DESCRIBE of one column or partition, or AS JSON');
  return table;
}
