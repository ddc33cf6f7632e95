import { PartwiseError } from '../errors.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { Statement, TextOf, UnresolvedPlan } from '../plan/unresolved-plan.js';
import { type DataType, type Field, quoteName, type Schema } from '../types/data-type.js';
import { Cursor } from './cursor.js';
import { dataType, fieldDefinition, sizedType } from './data-types.js';
import { namedExpression } from './expressions.js';
import { needsSession, onlyWrittenText, withSpelledNames, writtenText } from './identifier-clause.js';
import { tokenize } from './lexer.js';
import { qualifiedName } from './names.js';
import { query } from './queries.js';
import { statement } from './statements.js';
import { checkSize } from './trees.js';
import /* defer */ * as variables from './variable-statements.js';

/** One statement, with or without a `;` after it. */
export function parseStatement(text: string): Statement {
  const cursor = new Cursor(text);
  skipSemicolons(cursor);
  if (cursor.atStatementEnd()) throw new PartwiseError('PARSE_EMPTY_STATEMENT', 'The SQL text holds no statement.');
  const result = wholeStatement(cursor);
  if (!cursor.atStatementEnd()) throw cursor.expected('only one statement');
  return result;
}

/** Statements between semicolons. Their origins are places in the whole text. */
export function parseScript(text: string): Statement[] {
  const cursor = new Cursor(text);
  const statements: Statement[] = [];
  skipSemicolons(cursor);
  while (!cursor.atStatementEnd()) statements.push(wholeStatement(cursor));
  return statements;
}

export interface SplitScript {
  /** The statements that a `;` has ended, without it. */
  readonly statements: readonly string[];
  /** The unfinished text after them, or '' if only blanks and whole comments follow. */
  readonly rest: string;
}

/** Cuts text at the semicolons outside quotes and comments. It parses nothing, and never fails. */
export function splitScript(text: string): SplitScript {
  const statements: string[] = [];
  let start: number | undefined;
  for (const token of tokenize(text)) {
    if (token.key === ';') {
      if (start !== undefined) statements.push(text.slice(start, token.start));
      start = undefined;
    } else {
      start ??= token.start;
    }
  }
  return { statements, rest: text.slice(start) };
}

/** An item of a select list: it may be `*`, or have an alias. */
export const parseExpression = (text: string): UnresolvedExpression =>
  checkSize(parseWhole(text, 'expression', namedExpression));

export const parseQuery = (text: string): UnresolvedPlan => checkSize(parseWhole(text, 'query', query));

export const parseName = (text: string): string[] => parseWhole(text, 'name', qualifiedName);

export const parseDataType = (text: string): DataType => parseWhole(text, 'type', dataType);

/** The column's type with its CHARs and VARCHARs. */
export const sizedTypeOf = ({ type, declaredType }: Field): DataType =>
  declaredType === undefined ? type : parseWhole(declaredType, 'type', sizedType);

/** `a int, b array<string> not null`, or `struct<a: int>`. */
export const parseSchema = (ddl: string): Schema =>
  parseWhole(ddl, 'schema', (cursor) => {
    const type = (cursor.at('STRUCT', '<') || cursor.at('STRUCT', '<>')) && dataType(cursor);
    return type && type.kind === 'struct' ? type.fields : cursor.commaSeparated(fieldDefinition);
  });

/** The schema of a file or of rows, whose columns a scan finds by name. */
export function parseTableSchema(ddl: string): Schema {
  const schema = parseSchema(ddl);
  const names = new Set<string>();
  const repeated = schema.find(({ name }) => names.size === names.add(name).size);
  if (!repeated) return schema;
  throw new PartwiseError('COLUMN_ALREADY_EXISTS', `The schema has two columns named ${quoteName(repeated.name)}.`);
}

function parseWhole<Result>(text: string, what: string, parse: (cursor: Cursor) => Result): Result {
  const written = new Cursor(text);
  const cursor = needsSession(written) ? withSpelledNames(written, onlyWrittenText) : written;
  const result = parse(cursor);
  if (cursor.peek().kind !== 'end') throw cursor.expected(`the end of the ${what}`);
  return result;
}

function wholeStatement(cursor: Cursor): Statement {
  // The value of a setting is text, whatever it looks like.
  const isSpelled = needsSession(cursor) && (!cursor.at('SET') || variables.atSetVariables(cursor));
  const result = isSpelled ? spelledStatement(cursor.over(cursor.restOfStatement())) : checkedStatement(cursor);
  while (!cursor.atStatementEnd()) cursor.next();
  skipSemicolons(cursor);
  return result;
}

function checkedStatement(cursor: Cursor): Statement {
  const result = statement(cursor);
  if (!cursor.atStatementEnd()) throw cursor.expected('the end of the statement');
  return checkSize(result);
}

/** Names that depend on the session get stand-ins for now, so that the syntax is checked all the same. */
function spelledStatement(cursor: Cursor): Statement {
  const withNames = (textOf: TextOf) => checkedStatement(withSpelledNames(cursor, textOf));
  let unknown = 0;
  const result = withNames((argument) => writtenText(argument) ?? `identifier_${++unknown}`);
  return unknown === 0 ? result : { ...result, withNames };
}

function skipSemicolons(cursor: Cursor): void {
  while (cursor.at(';')) cursor.next();
}
