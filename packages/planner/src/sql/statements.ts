import { unsupported } from '../errors.js';
import type { Statement, UnresolvedPlan } from '../plan/unresolved-plan.js';
import { GLOBAL_DATABASE } from '../settings.js';
import { schemaToDdl } from '../types/data-type.js';
import /* defer */ * as catalog from './catalog/catalog-statements.js';
import /* defer */ * as definitions from './catalog/create-statements.js';
import type { Cursor } from './cursor.js';
import { fieldDefinition } from './data-types.js';
import { optionsClause } from './file-options.js';
import /* defer */ * as functions from './function-statements.js';
import { qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';
import { tableOrFiles } from './relations.js';
import { resetStatement, setStatement } from './set-statements.js';
import /* defer */ * as variables from './variable-statements.js';

/** The first words of Spark's statements that Partwise lacks. */
const OTHER_STATEMENTS = /^(?:ADD|CALL|GRANT|LIST|LOAD|REVOKE)$/;

export function statement(cursor: Cursor): Statement {
  const first = cursor.peek();
  const [parsed, template] = cursor.withTemplate(statementBody);
  return { ...parsed, origin: cursor.from(first), ...(parsed.kind !== 'query' && { template }) };
}

function statementBody(cursor: Cursor): Statement {
  if (cursor.at('SELECT')) return { kind: 'query', query: query(cursor) };
  const scripted = variables.variableStatement(cursor) ?? functions.functionStatement(cursor);
  if (scripted) return scripted;
  const command = catalog.catalogStatement(cursor);
  if (command) return { kind: 'catalog', command };
  if (cursor.accept('SET')) return setStatement(cursor);
  if (cursor.accept('RESET')) return resetStatement(cursor);
  if (cursor.accept('CREATE')) return createView(cursor);
  const verb = cursor.acceptAny('DROP', 'ALTER', 'SHOW', 'REFRESH');
  if (verb) throw otherObject(cursor, verb, 'a kind of object');
  if (cursor.acceptAny('DESCRIBE', 'DESC')) return describe(cursor);
  if (cursor.accept('EXPLAIN')) {
    cursor.acceptAny('EXTENDED', 'FORMATTED', 'CODEGEN', 'COST', 'LOGICAL');
    return { kind: 'explain', query: explained(cursor) };
  }
  if (cursor.key(cursor.key(1) === ':' ? 2 : 0) === 'BEGIN')
    throw cursor.unsupported('compound statements (BEGIN ... END)');
  if (OTHER_STATEMENTS.test(cursor.key())) throw cursor.unsupported(`${cursor.key()} statements`);
  return { kind: 'query', query: query(cursor) };
}

/** Of a statement that writes the rows of a query, that query. */
function explained(cursor: Cursor): UnresolvedPlan {
  const first = cursor.peek();
  const command = catalog.catalogStatement(cursor);
  if (!command) return query(cursor);
  const written = command.kind === 'change' ? command.command : command;
  if ('rows' in written && written.rows) return written.rows;
  throw unsupported('EXPLAIN of this statement', cursor.from(first));
}

const otherObject = (cursor: Cursor, verb: string, expected: string) =>
  cursor.peek().kind === 'word' ? cursor.unsupported(`${verb} ${cursor.key()}`) : cursor.expected(expected);

function createView(cursor: Cursor): Statement {
  const replace = cursor.accept('OR', 'REPLACE');
  const isGlobal = cursor.accept('GLOBAL');
  if (!cursor.acceptAny('TEMPORARY', 'TEMP')) throw otherObject(cursor, 'CREATE', 'TABLE, VIEW or DATABASE');
  const isTable = cursor.at('TABLE');
  if (!cursor.acceptAny('VIEW', 'TABLE')) throw otherObject(cursor, 'CREATE TEMPORARY', 'VIEW');
  const ifNotExists = cursor.accept('IF', 'NOT', 'EXISTS');
  const viewName = (isGlobal ? `${GLOBAL_DATABASE}.` : '') + temporaryName(cursor);
  const fromFiles = cursor.key(cursor.at('(') ? cursor.afterGroup(0) : 0) === 'USING';
  if (isTable && !fromFiles) throw cursor.unsupported('CREATE TEMPORARY TABLE. Create a table or a temporary view');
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
  const { columns, query: child } = definitions.viewDefinition(cursor);
  return columns
    ? { kind: 'alias', child, columns: columns.map(({ name }) => name), origin: cursor.from(first) }
    : child;
}

/** `[(id int, ...)] USING csv OPTIONS (path '...', ...)` */
function filesView(cursor: Cursor): UnresolvedPlan {
  const schema = cursor.at('(') && schemaToDdl(cursor.list(fieldDefinition));
  const first = cursor.next();
  const format = qualifiedName(cursor).join('.');
  const { path, ...options } = optionsClause(cursor) ?? {};
  if (path === undefined && !schema) {
    throw cursor.error('UNABLE_TO_INFER_SCHEMA', "A view over files needs OPTIONS (path '...').", first);
  }
  const reference = {
    paths: path === undefined ? [] : [path],
    format,
    options: schema ? { ...options, schema } : options,
  };
  return { kind: 'files', reference, origin: cursor.from(first) };
}

function describe(cursor: Cursor): Statement {
  if (cursor.atStatementEnd(1)) return { kind: 'describe', query: tableOrFiles(cursor), ofTable: {} };
  if (cursor.accept('QUERY') || (!cursor.at('TABLE') && (cursor.at('(') || startsQuery(cursor, 0))))
    return { kind: 'describe', query: query(cursor) };
  if (['PROCEDURE', 'DETAIL'].includes(cursor.key()) && cursor.key(1) !== '.')
    throw cursor.unsupported(`DESCRIBE ${cursor.key()}`);
  cursor.accept('TABLE');
  const isExtended = !cursor.atStatementEnd(1) && cursor.acceptAny('EXTENDED', 'FORMATTED') !== undefined;
  const table = tableOrFiles(cursor);
  if (cursor.at('PARTITION', '(') || cursor.at('AS', 'JSON'))
    throw cursor.unsupported('DESCRIBE of a partition, or AS JSON');
  const column = cursor.atStatementEnd() ? undefined : qualifiedName(cursor).join('.');
  return { kind: 'describe', query: table, ofTable: { isExtended, column } };
}
