import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { parseExpression } from '#planner/sql/parse';
import { quoteName } from '#planner/types/data-type';
import { CONSTRAINT_PREFIX } from './properties.js';
import type { JsonField, JsonType } from './schema.js';
import type { Transaction } from './transaction.js';

/** What must be true, and so not NULL, of each row that is written. */
export interface Constraint {
  readonly condition: UnresolvedExpression;
  readonly code: string;
  readonly reason: string;
}

export function constraintsOf({ columns, metaData }: Transaction): Constraint[] {
  const fields = columns.all.map(({ json }) => json);
  const notNull = fields.flatMap((each) => notNullRules(each.type, each.nullable, each.name, quoteName(each.name)));
  // In a partition column, an empty string is stored as NULL.
  for (const { name, type, json } of columns.partitionBy)
    if (type.kind === 'string' && json.nullable === false)
      notNull.push({ path: name, sql: `${quoteName(name)} <> ''` });
  const checks = Object.entries(metaData.configuration ?? {}).filter(([key]) => key.startsWith(CONSTRAINT_PREFIX));
  const violated = (what: string, sql: string) => ({
    condition: parseExpression(sql),
    code: 'DELTA_VIOLATE_CONSTRAINT_WITH_VALUES',
    reason: `A row violates ${what} (${sql})`,
  });
  return [
    ...notNull.map(({ path, sql }) => ({
      condition: parseExpression(sql),
      code: 'DELTA_NOT_NULL_CONSTRAINT_VIOLATED',
      reason: `A row violates the NOT NULL constraint on ${path}`,
    })),
    ...checks.map(([key, sql]) => violated(`the CHECK constraint ${key.slice(CONSTRAINT_PREFIX.length)}`, sql)),
    ...fields.flatMap(invariantsOf).map((sql) => violated('an invariant', sql)),
  ];
}

/** `value` is SQL. What is inside a NULL is not judged. */
function notNullRules(type: JsonType, nullable: boolean, path: string, value: string): { path: string; sql: string }[] {
  const own = nullable === false ? [{ path, sql: `${value} IS NOT NULL` }] : [];
  if (typeof type === 'string') return own;
  const ofAll = (array: string, element: JsonType, mayBeNull: boolean, name: string) =>
    notNullRules(element, mayBeNull, `${path}.${name}`, 'x').map((rule) => ({
      ...rule,
      sql: `forall(${array}, x -> ${rule.sql})`,
    }));
  const inner =
    type.type === 'struct'
      ? type.fields.flatMap((each) =>
          notNullRules(each.type, each.nullable, `${path}.${each.name}`, `${value}.${quoteName(each.name)}`),
        )
      : type.type === 'array'
        ? ofAll(value, type.elementType, type.containsNull, 'element')
        : [
            ...ofAll(`map_keys(${value})`, type.keyType, true, 'key'),
            ...ofAll(`map_values(${value})`, type.valueType, type.valueContainsNull, 'value'),
          ];
  return [...own, ...inner.map((rule) => ({ ...rule, sql: `${value} IS NULL OR ${rule.sql}` }))];
}

function invariantsOf({ type, metadata }: JsonField): string[] {
  const text = metadata?.['delta.invariants'];
  const inner = typeof type !== 'string' && type.type === 'struct' ? type.fields.flatMap(invariantsOf) : [];
  return typeof text === 'string' ? [JSON.parse(text).expression.expression, ...inner] : inner;
}
