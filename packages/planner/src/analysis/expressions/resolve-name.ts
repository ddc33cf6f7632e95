import { type Origin, PartwiseError } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import type { SessionVariable } from '../../plan/scripting.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { quoteParts, suggestNames } from '../../suggest-names.js';
import { isIntegral } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { reached, sameName } from '../relation.js';
import { findColumn, type Match, partsOf, type Scope, tiersOf } from '../scope.js';
import { extractField } from './extract-value.js';
import { unlessInvalid } from './resolve-expression.js';
import { resolveFunction } from './resolve-function.js';

export type Name = Extract<UnresolvedExpression, { kind: 'name' }>;

/** Functions that may be called without parentheses, unless a column has the name. */
const BARE_FUNCTIONS = new Map([
  ['current_date', 'current_date'],
  ['current_timestamp', 'current_timestamp'],
  ['current_time', 'current_time'],
  ['current_user', 'current_user'],
  ['session_user', 'current_user'],
  ['user', 'current_user'],
  ['grouping__id', 'grouping_id'],
]);

export const bareFunction = ({ parts }: Name) =>
  parts.length === 1 ? BARE_FUNCTIONS.get(parts[0].toLowerCase()) : undefined;

export const findVariable = ({ parts, from }: Name, scope: Scope) =>
  from ? undefined : scope.variables.findLast(({ name }) => sameName(name, parts[0]));

/** The column of this query, not of an enclosing one, that the name starts with. */
export const matchName = ({ parts, from, origin }: Name, scope: Scope): Match | undefined =>
  from ? findColumnOfPlan(from, parts, scope, origin) : findColumn(scope.tiers, parts, origin);

export function resolveName(name: Name, scope: Scope): Expression {
  const { parts, origin } = name;
  const withFields = (root: Expression, fields: readonly string[]) =>
    fields.reduce((child, field) => extractField(child, field, scope.environment, origin), root);

  const variable = findVariable(name, scope);
  if (variable) return withFields(variable, parts.slice(1));
  const bare = bareFunction(name);
  const match = matchName(name, bare ? { ...scope, tiers: scope.tiers.filter(({ lateral }) => !lateral) } : scope);
  if (match)
    return (
      (scope.afterSelect && firstWithFields(name, scope, withFields)) ||
      withFields(match.column.attribute, match.fields)
    );
  if (bare) return resolveFunction({ kind: 'call', name: bare, args: [], origin }, scope);
  const { outer } = scope.environment;
  const outerMatch = outer && matchName(name, outer.scope);
  if (outerMatch) return outer.capture(withFields(outerMatch.column.attribute, outerMatch.fields));
  if (name.otherwise) return withFields(valueOfVariable(name.otherwise.variable, scope), name.otherwise.fields);
  throw name.from
    ? analysisError('CANNOT_RESOLVE_DATAFRAME_COLUMN', `${quoteParts(parts)} is a column of another DataFrame.`, origin)
    : unresolvedColumn(parts, scope, origin);
}

function valueOfVariable({ value, type }: SessionVariable, { environment: { site } }: Scope): Expression {
  const constant = literal(value, type);
  // Beside a decimal, an integer literal would count only the digits that it has.
  return isIntegral(type) ? site.call('coalesce', constant, literal(null, type)) : constant;
}

/** In HAVING and ORDER BY, an alias and an input column may share a name. `a.b` means the one that has a field `b`. */
function firstWithFields(
  { parts, from }: Name,
  { tiers }: Scope,
  withFields: (root: Expression, fields: readonly string[]) => Expression,
) {
  if (from || parts.length === 1) return undefined;
  for (const tier of tiers) {
    const match = findColumn([tier], parts);
    const value = match && unlessInvalid(() => withFields(match.column.attribute, match.fields));
    if (value) return value;
  }
  return undefined;
}

export function unresolvedColumn(parts: readonly string[], scope: Pick<Scope, 'tiers' | 'variables'>, origin?: Origin) {
  const known = scope.tiers.flatMap(({ columns }) => columns.map(partsOf));
  const advice = suggestNames(parts.join('.'), [...scope.variables.map(({ name }) => [name]), ...known]);
  const code = `UNRESOLVED_COLUMN.${advice ? 'WITH' : 'WITHOUT'}_SUGGESTION`;
  const reason = `There is no column named ${quoteParts(parts)}.${advice}`;
  return new PartwiseError(code, reason, { origin, details: { name: parts.at(-1) } });
}

/** Where a plan occurs twice, as on both sides of a join, the occurrence nearer to the name is meant. */
function findColumnOfPlan(plan: UnresolvedPlan, parts: readonly string[], scope: Scope, origin?: Origin) {
  const candidates = (scope.environment.progress.relations.get(plan) ?? []).flatMap(({ relation, depth }) => {
    const tiers = tiersOf(relation);
    const match = findColumn(tiers, parts, origin);
    if (!match) throw unresolvedColumn(parts, { tiers, variables: [] }, origin);
    for (const { columns } of scope.tiers) {
      const column = columns.find(({ identity }) => identity === match.column.identity);
      if (column) return [{ column: reached(column), fields: match.fields, depth }];
    }
    return [];
  });
  const [nearest, next] = candidates.sort((a, b) => a.depth - b.depth);
  if (next === undefined || next.depth > nearest.depth) return candidates.at(0);
  const reason = `${quoteParts(parts)} could be of either side of a self-join. Give the sides aliases and name those.`;
  throw analysisError('AMBIGUOUS_COLUMN_REFERENCE', reason, origin);
}
