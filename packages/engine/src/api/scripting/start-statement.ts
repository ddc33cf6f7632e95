// What a statement needs of the session before it can be told what it is: the names in IDENTIFIER, and the text of
// EXECUTE IMMEDIATE.
import type { Parameters } from '#planner/analysis/bind-names';
import { ownName } from '#planner/analysis/expressions/column-name';
import { PartwiseError } from '#planner/errors';
import { MAX_SYNTAX_DEPTH, tooComplex } from '#planner/limits';
import { bindAlone } from '#planner/plan/scripting';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { Statement } from '#planner/plan/unresolved-plan';
import { tokenize } from '#planner/sql/lexer';
import { parseStatement } from '#planner/sql/parse';
import { quoteName, typeName } from '#planner/types/data-type';
import type { Catalog } from '../catalog.js';
import { runStatement } from '../run-statement.js';
import type { Outcome } from '../statement-queue.js';
import /* defer */ * as constants from './constant.js';

/** Rewrites a statement just before it runs. */
export type Prepare = (statement: Statement) => Statement;

type Evaluate = (expression: UnresolvedExpression) => constants.Constant | undefined;

export function startStatement(
  written: Statement,
  catalog: Catalog,
  parameters: Parameters | undefined,
  prepare: Prepare,
  depth = 0,
): Outcome {
  const evaluate: Evaluate = (expression) =>
    constants.constantOf(
      bindAlone(expression, (plan) => catalog.bind(plan, parameters)),
      catalog,
    );
  const statement = prepare(
    written.withNames?.((argument, clause) => clauseText(argument, clause, evaluate)) ?? written,
  );
  if (statement.kind !== 'executeImmediate') return runStatement(statement, catalog, parameters);
  if (depth === MAX_SYNTAX_DEPTH) throw tooComplex(`EXECUTE IMMEDIATE nests more than ${depth} levels deep.`);

  const text = statementText(statement.text, evaluate);
  const inner = parseStatement(text);
  const { into, origin } = statement;
  if (into.length > 0 && inner.kind !== 'query')
    throw new PartwiseError('INVALID_STATEMENT_FOR_EXECUTE_INTO', 'INTO needs the text of a query.', { origin });
  const assign: Prepare = (each) =>
    prepare(each.kind === 'query' ? { kind: 'setVariables', names: into, query: each.query, origin } : each);
  const values = parametersOf(statement, text, evaluate);
  return startStatement(inner, catalog, values, into.length > 0 ? assign : prepare, depth + 1);
}

function clauseText(argument: UnresolvedExpression, clause: string, evaluate: Evaluate): string {
  const refuse = (what: string, wanted = 'a constant') =>
    new PartwiseError('NOT_A_CONSTANT_STRING', `${clause} needs ${wanted}, not ${what}.`, { origin: argument.origin });
  let constant: constants.Constant | undefined;
  try {
    constant = evaluate(argument);
  } catch (error) {
    if (!(error instanceof PartwiseError && error.code.startsWith('UNRESOLVED_COLUMN'))) throw error;
    throw refuse(`${quoteName(String(error.data.context.details?.name))}, which is no variable`);
  }
  if (!constant) throw refuse('a subquery or a random value');
  if (constant.type.kind !== 'string') throw refuse(`a value of type ${typeName(constant.type)}`, 'a string');
  if (typeof constant.value !== 'string') throw refuse('NULL');
  return constant.value;
}

function statementText(expression: UnresolvedExpression, evaluate: Evaluate): string {
  const refuse = (code: string, what: string) =>
    new PartwiseError(code, `EXECUTE IMMEDIATE needs a constant string, not ${what}.`, { origin: expression.origin });
  const constant = evaluate(expression);
  if (!constant) throw refuse('UNSUPPORTED_EXPR_FOR_PARAMETER', 'a subquery or a random value');
  if (constant.type.kind !== 'string')
    throw refuse('INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE', `a value of type ${typeName(constant.type)}`);
  if (typeof constant.value !== 'string') throw refuse('NULL_QUERY_STRING_EXECUTE_IMMEDIATE', 'NULL');
  return constant.value;
}

const nameOf = (value: UnresolvedExpression) => (value.kind === 'extract' ? undefined : ownName(value));

/** Each value of USING by its position, and by its alias or its variable's name. */
function parametersOf(
  { using, origin }: Extract<Statement, { kind: 'executeImmediate' }>,
  text: string,
  evaluate: Evaluate,
): Parameters {
  const parameters = new Map<string | number, UnresolvedExpression>();
  for (const [position, argument] of using.entries()) {
    const refuse = (code: string, reason: string) => new PartwiseError(code, reason, { origin: argument.origin });
    const value = evaluate(argument);
    if (!value) throw refuse('UNSUPPORTED_EXPR_FOR_PARAMETER', 'USING takes no subquery and no random value.');
    const name = nameOf(argument);
    if (name !== undefined && parameters.has(name))
      throw refuse('EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES', `USING names two values ${quoteName(name)}.`);
    parameters.set(position, value).set(name ?? position, value);
  }
  const hasPositions = tokenize(text).some(({ key }) => key === '?');
  const refuse = (code: string, reason: string) => new PartwiseError(code, reason, { origin });
  return {
    get(key) {
      if (typeof key === 'string' && hasPositions)
        throw refuse('INVALID_QUERY_MIXED_QUERY_PARAMETERS', 'The text has both `?` and `:name`. Use one kind.');
      if (typeof key === 'string' && using.some((each) => nameOf(each) === undefined))
        throw refuse('ALL_PARAMETERS_MUST_BE_NAMED', 'The text has `:name`, so each value of USING needs an alias.');
      return parameters.get(key);
    },
  };
}
