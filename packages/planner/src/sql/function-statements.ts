import {
  type CreateFunction,
  type FunctionParameter,
  type FunctionStatement,
  type SqlFunction,
  selectOf,
} from '../plan/scripting.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { holdsSubquery } from '../plan/walk-unresolved.js';
import { type DataType, field, quoteName, sameType, withoutSizes } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { sizedType } from './data-types.js';
import { expression } from './expressions.js';
import type { Token } from './lexer.js';
import { stringText } from './literals.js';
import { isName, name, qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';

const isTemporary = (key: string) => key === 'TEMPORARY' || key === 'TEMP';

export function functionStatement(cursor: Cursor): FunctionStatement | undefined {
  const isAbout = (ahead: number) => cursor.key(ahead + Number(isTemporary(cursor.key(ahead)))) === 'FUNCTION';
  if (cursor.at('CREATE') && isAbout(cursor.at('CREATE', 'OR', 'REPLACE') ? 3 : 1)) {
    const [statement, sql] = cursor.withText(create);
    return { ...statement, sql };
  }
  if (cursor.at('DROP') && isAbout(1)) {
    cursor.next();
    const temporary = functionKeyword(cursor);
    return { kind: 'dropFunction', temporary, ifExists: cursor.accept('IF', 'EXISTS'), name: functionName(cursor) };
  }
  // A view can be called `function`.
  if (!cursor.atStatementEnd(2) && ['DESCRIBE', 'DESC'].some((verb) => cursor.accept(verb, 'FUNCTION'))) {
    const extended = !cursor.atStatementEnd(1) && cursor.accept('EXTENDED');
    const { kind } = cursor.peek();
    const described =
      kind === 'string' ? [stringText(cursor).toLowerCase()] : kind === 'symbol' && [cursor.next().text];
    return { kind: 'describeFunction', extended, name: described || functionName(cursor) };
  }
  const which = (['ALL', 'SYSTEM', 'USER'] as const).find((word) => cursor.accept('SHOW', word, 'FUNCTIONS'));
  return which || cursor.accept('SHOW', 'FUNCTIONS') ? show(cursor, which ?? 'ALL') : undefined;
}

/** Takes `[TEMPORARY] FUNCTION`, and tells which it was. */
function functionKeyword(cursor: Cursor): boolean {
  const temporary = cursor.acceptAny('TEMPORARY', 'TEMP') !== undefined;
  cursor.expect('FUNCTION');
  return temporary;
}

const functionName = (cursor: Cursor) => qualifiedName(cursor).map((part) => part.toLowerCase());

function show(cursor: Cursor, which: 'ALL' | 'SYSTEM' | 'USER'): FunctionStatement {
  const database = cursor.acceptAny('FROM', 'IN') && qualifiedName(cursor);
  if (cursor.atStatementEnd()) return { kind: 'showFunctions', which, database };
  cursor.accept('LIKE');
  const pattern = isName(cursor.peek()) ? qualifiedName(cursor).at(-1) : stringText(cursor);
  return { kind: 'showFunctions', which, database, pattern };
}

function create(cursor: Cursor): Omit<CreateFunction, 'sql'> {
  const first = cursor.next();
  const replace = cursor.accept('OR', 'REPLACE');
  const temporary = functionKeyword(cursor);
  const ifNotExists = cursor.accept('IF', 'NOT', 'EXISTS');
  const parts = functionName(cursor);
  const invalid = (subclass: string, reason: string) => cursor.error(`INVALID_SQL_SYNTAX.${subclass}`, reason, first);
  if (ifNotExists && replace)
    throw invalid('CREATE_ROUTINE_WITH_IF_NOT_EXISTS_AND_REPLACE', 'Give either OR REPLACE or IF NOT EXISTS.');
  if (ifNotExists && temporary)
    throw invalid('CREATE_TEMP_FUNC_WITH_IF_NOT_EXISTS', 'A temporary function takes no IF NOT EXISTS.');
  if (parts.length > 1 && temporary)
    throw invalid('CREATE_TEMP_FUNC_WITH_DATABASE', "A temporary function's name has only one part.");
  if (cursor.at('AS')) throw cursor.unsupported('functions that are Java classes (CREATE FUNCTION ... AS)');

  const parameters = cursor.accept('(', ')') ? [] : declarations(cursor, 'DUPLICATE_ROUTINE_PARAMETER_NAMES', true);
  const returns = returnsClause(cursor);
  const traits = characteristics(cursor);
  const [plan, sql] = cursor.withText(() => body(cursor, returns));
  const definition = { name: parts, parameters, returns, ...traits, body: plan, sql };
  const ifExists = replace ? 'replace' : ifNotExists ? 'ignore' : 'error';
  return { kind: 'createFunction', definition, temporary, ifExists };
}

const misdefined = (cursor: Cursor, subclass: string, reason: string, first: Token) =>
  cursor.error(`USER_DEFINED_FUNCTIONS.${subclass}`, reason, first);

function unsizedType(cursor: Cursor): DataType {
  const first = cursor.peek();
  const type = sizedType(cursor);
  if (sameType(type, withoutSizes(type))) return type;
  throw cursor.error(
    'UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING',
    'A function takes no CHAR or VARCHAR. Use STRING.',
    first,
  );
}

/** Parameters, or the columns of RETURNS TABLE. */
function declarations(cursor: Cursor, codeIfRepeated: string, takesDefaults: boolean): FunctionParameter[] {
  const seen = new Set<string>();
  let needsDefault = false;
  return cursor.list(() => {
    const first = cursor.peek();
    const declared = { name: name(cursor), type: unsizedType(cursor) };
    const shown = quoteName(declared.name);
    if (seen.size === seen.add(declared.name.toLowerCase()).size)
      throw cursor.error(codeIfRepeated, `The function declares ${shown} twice.`, first);
    if (cursor.accept('NOT', 'NULL'))
      throw misdefined(cursor, 'NOT_NULL_ON_FUNCTION_PARAMETERS', `${shown} cannot be NOT NULL.`, first);
    const skipComment = () => cursor.accept('COMMENT') && stringText(cursor);
    skipComment();
    const [value, defaultSql] = takesDefaults && cursor.accept('DEFAULT') ? cursor.withText(expression) : [];
    skipComment();
    if (value && holdsSubquery(value))
      throw misdefined(cursor, 'NOT_A_VALID_DEFAULT_EXPRESSION', `The DEFAULT of ${shown} holds a subquery.`, first);
    if (needsDefault && !value) {
      const reason = `${shown} needs a DEFAULT, since a parameter before it has one.`;
      throw misdefined(cursor, 'NOT_A_VALID_DEFAULT_PARAMETER_POSITION', reason, first);
    }
    needsDefault = value !== undefined;
    return { ...declared, default: value, defaultSql };
  });
}

function returnsClause(cursor: Cursor): SqlFunction['returns'] {
  if (cursor.at('RETURNS', 'NULL') || !cursor.accept('RETURNS')) return { kind: 'scalar' };
  if (!cursor.accept('TABLE')) return { kind: 'scalar', type: unsizedType(cursor) };
  const columns = cursor.at('(') ? declarations(cursor, 'DUPLICATE_ROUTINE_RETURNS_COLUMNS', false) : undefined;
  return { kind: 'table', columns: columns?.map((column) => field(column.name, column.type)) };
}

/** The clauses that Spark takes before RETURN, by what they are about. */
const CHARACTERISTICS = Object.entries({
  'LANGUAGE SQL': 'the language',
  DETERMINISTIC: 'determinism',
  'NOT DETERMINISTIC': 'determinism',
  'CONTAINS SQL': 'data access',
  'READS SQL DATA': 'data access',
  'CALLED ON NULL INPUT': 'NULL input',
  'SQL SECURITY DEFINER': 'security',
  COMMENT: 'the comment',
});

function characteristics(cursor: Cursor): Pick<SqlFunction, 'comment' | 'readsNoTable'> {
  const given = new Map<string, string>();
  for (let first = cursor.peek(); !cursor.accept('RETURN'); first = cursor.peek()) {
    const [words, topic] = CHARACTERISTICS.find(([each]) => cursor.accept(...each.split(' '))) ?? [];
    if (!words || !topic) {
      const isKnown = ['LANGUAGE', 'NO', 'MODIFIES', 'RETURNS', 'SQL', 'SPECIFIC'].includes(first.key);
      throw isKnown ? cursor.unsupported(`${first.key} ${cursor.key(1)} in a function`) : cursor.expected('RETURN');
    }
    if (given.has(topic)) throw cursor.error('DUPLICATE_CLAUSES', `The function has two clauses on ${topic}.`, first);
    given.set(topic, words === 'COMMENT' ? stringText(cursor) : words);
  }
  return { comment: given.get('the comment'), readsNoTable: given.get('data access') === 'CONTAINS SQL' };
}

function body(cursor: Cursor, returns: SqlFunction['returns']): UnresolvedPlan {
  const first = cursor.peek();
  const value = startsQuery(cursor, 0)
    ? ({ kind: 'scalarSubquery', query: query(cursor) } as const)
    : expression(cursor);
  if (returns.kind === 'scalar') return value.kind === 'scalarSubquery' ? value.query : selectOf([value]);
  if (value.kind !== 'scalarSubquery')
    throw misdefined(cursor, 'SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY', 'A table function must return a query.', first);
  const items = value.query.kind === 'select' && !returns.columns ? value.query.items : [];
  if (items.every(({ kind }) => ['alias', 'name', 'star', 'extract'].includes(kind))) return value.query;
  const reason = 'Give each column an alias, or list the columns after RETURNS TABLE.';
  throw misdefined(cursor, 'SQL_TABLE_UDF_MISSING_COLUMN_NAMES', reason, first);
}
