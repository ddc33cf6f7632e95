import type { Origin } from '../../errors.js';
import { define } from '../../plan/build-plan.js';
import { type Expression, getField, literal } from '../../plan/expression.js';
import { FILE_METADATA } from '../../plan/source.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import { quoteParts, suggestNames } from '../../suggest-names.js';
import { STRING } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { type NamedColumn, namedColumn, reached } from '../relation.js';
import { findColumn, hasQualifier, type Scope } from '../scope.js';
import { extractField, fieldOrdinal } from './extract-value.js';
import { findVariable, matchName, resolveName, unresolvedColumn } from './resolve-name.js';

type Star = Extract<UnresolvedExpression, { kind: 'star' }>;
type Path = readonly string[];

export interface Expansion {
  readonly name: string;
  readonly expression: Expression;
  /** Set when the expression is a column of the input, unchanged. */
  readonly column?: NamedColumn;
}

export function expandStar(star: Star, scope: Scope): Expansion[] {
  const all = expandQualifier(star, scope);
  return star.except ? leaveOut(all, star.except, scope, star.origin) : all;
}

function expandQualifier({ qualifier, origin }: Star, scope: Scope): Expansion[] {
  const own = qualifier.length === 0 ? scope.input.columns : columnsOfTable(qualifier, scope);
  if (own.length > 0 || (qualifier.length === 0 && !scope.environment.outer)) {
    return own.map((column) => ({ name: column.name, expression: column.attribute, column }));
  }
  const { outer } = scope.environment;
  const name = { kind: 'name', parts: qualifier, origin } as const;
  const isStruct = qualifier.length > 0 && (findVariable(name, scope) ?? matchName(name, scope));
  if (qualifier.length === 0) return [];
  if (outer && !isStruct) {
    const expansions = expandQualifier({ kind: 'star', qualifier, origin }, outer.scope);
    return expansions.map(({ name, expression }) => ({ name, expression: outer.capture(expression) }));
  }
  if (!isStruct) {
    const tables = scope.input.columns.map((column) => [column.qualifier ?? column.name]);
    const advice = suggestNames(qualifier.join('.'), tables);
    const reason = `There is no table or struct named ${quoteParts(qualifier)}.${advice}`;
    throw analysisError('CANNOT_RESOLVE_STAR_EXPAND', reason, origin);
  }
  const struct = resolveName(name, scope);
  if (struct.type.kind === 'struct') {
    return struct.type.fields.map((field, i) => ({ name: field.name, expression: getField(struct, i) }));
  }
  throw analysisError(
    '_LEGACY_ERROR_TEMP_1050',
    `${quoteParts(qualifier)} is not a struct, so it has no \`*\`.`,
    origin,
  );
}

const columnsOfTable = (qualifier: Path, { input: { columns, hidden = [] } }: Scope) =>
  [...hidden, ...columns]
    .filter((column) => hasQualifier(column, qualifier) && column.attribute.name !== FILE_METADATA)
    .map(reached);

function leaveOut(all: readonly Expansion[], except: readonly Path[], scope: Scope, origin?: Origin): Expansion[] {
  const columns = all.map(({ name, expression, column }) => column ?? namedColumn(define(name, expression).attribute));
  const tiers = [{ columns }];
  const matches = except.map((parts) => {
    const match = findColumn(tiers, parts, origin);
    if (!match) throw unresolvedColumn(parts, { tiers, variables: [] }, origin);
    return match;
  });
  return all.flatMap((expansion, i) => {
    const paths = matches.filter(({ column }) => column.identity === columns[i].identity).map(({ fields }) => fields);
    if (paths.length === 0) return [expansion];
    const expression = withoutFields(expansion.expression, paths, scope, origin);
    return expression ? [{ name: expansion.name, expression }] : [];
  });
}

/** Nothing is left of a value when a path names all of it. */
function withoutFields(value: Expression, paths: Path[], scope: Scope, origin?: Origin): Expression | undefined {
  if (paths.length === 0) return value;
  if (paths.some((path) => path.length === 0)) {
    if (paths.length === 1) return undefined;
    throw analysisError('EXCEPT_OVERLAPPING_COLUMNS', 'The columns in EXCEPT must not overlap.', origin);
  }
  const { type } = value;
  if (type.kind !== 'struct') {
    if (type.kind !== 'array') extractField(value, paths[0][0], scope.environment, origin);
    throw analysisError(
      'EXCEPT_NESTED_COLUMN_INVALID_TYPE',
      'EXCEPT can only leave out the fields of structs.',
      origin,
    );
  }
  const args = type.fields.flatMap(({ name }, i) => {
    const within = paths.filter(([first]) => fieldOrdinal(type, first, origin) === i).map((path) => path.slice(1));
    const kept = withoutFields(getField(value, i), within, scope, origin);
    return kept ? [literal(name, STRING), kept] : [];
  });
  return scope.environment.site.call('named_struct', ...args);
}
