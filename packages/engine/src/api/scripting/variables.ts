import { variableReadings } from '#planner/analysis/bind-session-names';
import /* defer */ * as inserts from '#planner/analysis/inserted-rows';
import { type Origin, PartwiseError } from '#planner/errors';
import {
  bindAlone,
  type SessionVariable,
  selectOf,
  type VariableName,
  type VariableStatement,
} from '#planner/plan/scripting';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts, suggestNames } from '#planner/suggest-names';
import { type DataType, sameType, typeName, withoutSizes } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { readValue } from '#worker/entry/rows';
import { operand } from '../../column/expressions.js';
import type { Bind, Catalog, Look } from '../catalog.js';
import { limited } from '../plan-verbs.js';
import { noResult } from '../results.js';
import type { Outcome } from '../statement-queue.js';
import { constantOf } from './constant.js';

type Node<Kind> = Extract<VariableStatement, { kind: Kind }> & { readonly origin?: Origin };

export function declareVariables(
  { names, type, initial: written, replace }: Node<'declare'>,
  catalog: Catalog,
  bind: Bind,
): Outcome {
  const keys = distinctKeys(names, 'DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE');
  const taken = replace ? undefined : names.find((_, i) => catalog.variables.has(keys[i]));
  if (taken) throw refuse('VARIABLE_ALREADY_EXISTS', taken, 'exists already. Use DECLARE OR REPLACE, or SET VAR');
  const declared = type && {
    type: withoutSizes(type),
    declaredType: sameType(type, withoutSizes(type)) ? undefined : typeName(type),
  };
  const child = written ?? operand(null);
  const initial = bindAlone(declared ? cast(child, declared.type) : child, bind);
  return async (backend, control) => {
    const { schema, rows } = await valuesOf(selectOf([initial]), catalog.lookWith(backend, control));
    for (const name of keys)
      catalog.variables.set(name, assigned({ name, type: schema[0].type, ...declared, initial }, rows[0][0], catalog));
    return noResult();
  };
}

/** Every value is computed before any is assigned. */
export function setVariables({ names, query, origin }: Node<'setVariables'>, catalog: Catalog, bind: Bind): Outcome {
  const targets = distinctKeys(names, 'DUPLICATE_ASSIGNMENTS').map((key, i) => {
    const variable = catalog.variables.get(key);
    if (variable) return variable;
    throw undeclared('UNRESOLVED_VARIABLE', names[i], catalog);
  });
  return async (backend, control) => {
    const look = catalog.lookWith(backend, control);
    const defaults = targets.map(({ initial }) => initial);
    const [source, { length }] = await inserts.withDefaults(query, defaults, {
      schema: (plan) => look.schema(bind(plan)),
    });
    if (length !== targets.length) {
      const reason = `There are ${targets.length} variables, and ${length} values for them.`;
      throw new PartwiseError('ASSIGNMENT_ARITY_MISMATCH', reason, { origin });
    }
    const { rows } = await valuesOf(inTypesOf(targets, bind(source), catalog), look);
    if (rows.length > 1)
      throw new PartwiseError('ROW_SUBQUERY_TOO_MANY_ROWS', 'The query gives more than one row.', { origin });
    const changed = targets.map((target, i) => assigned(target, rows[0]?.[i] ?? null, catalog));
    for (const variable of changed) catalog.variables.set(variable.name, variable);
    return noResult();
  };
}

export function dropVariable({ name, ifExists }: Node<'dropVariable'>, catalog: Catalog): Outcome {
  if (catalog.variables.delete(keyOf(name)) || ifExists) return noResult();
  throw undeclared('VARIABLE_NOT_FOUND', name, catalog);
}

/** `SET x = 1` would make a setting, and leave the variable as it is. */
export function refuseVariable(key: string, { variables }: Catalog, origin?: Origin): void {
  if (!variableReadings(key.split('.')).some(({ name, fields }) => fields.length === 0 && variables.has(name))) return;
  throw new PartwiseError('UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET', `${key} is a variable. Use SET VAR.`, {
    origin,
  });
}

const cast = (child: UnresolvedExpression, type: DataType): UnresolvedExpression => ({
  kind: 'cast',
  child,
  type,
  try: false,
});

/** Holds the value to the lengths of the variable's CHARs and VARCHARs. */
function assigned(variable: Omit<SessionVariable, 'value'>, value: Value, catalog: Catalog): SessionVariable {
  const stored = inserts.storedIn({ ...variable, nullable: true }, { kind: 'literal', type: variable.type, value });
  return { ...variable, value: variable.declaredType ? (constantOf(stored, catalog)?.value ?? null) : value };
}

/** A value that does not fit its variable is an error in any mode. */
function inTypesOf(targets: readonly SessionVariable[], rows: UnresolvedPlan, { settings }: Catalog): UnresolvedPlan {
  const child: UnresolvedPlan = { kind: 'alias', child: rows, columns: targets.map(({ name }) => name) };
  const items = targets.map(({ name, type }) => cast({ kind: 'name', parts: [name] }, type));
  return { kind: 'closed', child: limited({ kind: 'select', child, items }, 2), settings: { ...settings, ansi: true } };
}

async function valuesOf(plan: UnresolvedPlan, look: Look) {
  const { schema, batches } = await look.rows(plan);
  const rows = batches.flatMap(({ columns, length }) =>
    Array.from({ length }, (_, row) => columns.map((column) => readValue(column, row))),
  );
  return { schema, rows };
}

const refuse = (code: string, { parts, origin }: VariableName, predicate: string) =>
  new PartwiseError(code, `The variable ${quoteParts(parts)} ${predicate}.`, { origin });

function undeclared(code: string, { parts, origin }: VariableName, { variables }: Catalog): PartwiseError {
  const known = [...variables.keys()].map((name) => [name]);
  const reason = `There is no variable named ${quoteParts(parts)}.${suggestNames(parts.join('.'), known, 3)}`;
  return new PartwiseError(code, reason, { origin });
}

function keyOf(name: VariableName): string {
  const reading = variableReadings(name.parts).find(({ fields }) => fields.length === 0);
  if (reading) return reading.name;
  throw refuse('UNRESOLVED_VARIABLE', name, 'can be qualified only by session or system.session');
}

function distinctKeys(names: readonly VariableName[], code: string): string[] {
  const keys = names.map(keyOf);
  const repeated = names.find((_, i) => keys.indexOf(keys[i]) < i);
  if (repeated) throw refuse(code, repeated, 'is named twice');
  return keys;
}
