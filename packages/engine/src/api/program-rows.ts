// Rows that the program gives, with or without a schema.
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseTableSchema } from '#planner/sql/parse';
import type { DataType, Schema } from '#planner/types/data-type';
import type { JobWarning } from '../backend/metrics.js';
import { ddlOf } from '../column/define-schema.js';
import { invalidOption } from '../session-options.js';
import type { Catalog } from './catalog.js';
import { tableFromRows } from './from-rows.js';
import { inferSchema, isRecord } from './infer-schema.js';

const areNames = (schema: unknown): schema is readonly string[] =>
  Array.isArray(schema) && schema.length > 0 && schema.every((name) => typeof name === 'string');

export function rowsPlan(rows: Iterable<unknown>, given: unknown, catalog: Catalog): UnresolvedPlan {
  const { timeZone } = catalog.settings;
  if (given === undefined || areNames(given)) {
    const all = [...rows];
    const plan = { kind: 'memory', table: tableFromRows(all, inferSchema(all), timeZone) } as const;
    return given ? { kind: 'alias', child: plan, columns: given } : plan;
  }
  if (typeof given !== 'string' && typeof given !== 'object')
    throw invalidOption('The schema', "DDL, such as 'id bigint, name string'", given);
  const schema = parseTableSchema(ddlOf(given));
  const keys = new KeyWatch(schema, '');
  const table = tableFromRows(watched(rows, keys), schema, timeZone);
  const warnings = keys.warnings();
  if (warnings.length > 0) catalog.warnOf(table, warnings);
  // The slip is in the program's own text, so it is shown even to one that listens to no job.
  for (const { code, message } of warnings) process.emitWarning(message, { type: 'PartwiseWarning', code });
  return { kind: 'memory', table };
}

function* watched(rows: Iterable<unknown>, keys: KeyWatch) {
  for (const row of rows) {
    keys.see(row);
    yield row;
  }
}

/** Finds likely typos in the objects of one struct: a field that none of them has, while they have a key that is no field. */
class KeyWatch {
  private readonly names: ReadonlySet<string>;
  private readonly absent: Set<string>;
  private readonly unknown = new Set<string>();
  private readonly inner: readonly (readonly [name: string, watch: KeyWatch])[];

  constructor(
    fields: Schema,
    private readonly path: string,
  ) {
    this.names = new Set(fields.map(({ name }) => name));
    this.absent = new Set(this.names);
    this.inner = fields.flatMap(({ name, type }) => {
      const struct = structIn(type);
      return struct ? [[name, new KeyWatch(struct, `${path}${name}.`)] as const] : [];
    });
  }

  see(value: unknown): void {
    if (!isRecord(value)) return;
    const { absent, unknown, names } = this;
    for (const name of absent) if (name in value) absent.delete(name);
    if (absent.size > 0 && unknown.size < MAX_KEYS) for (const key in value) if (!names.has(key)) unknown.add(key);
    for (const [name, watch] of this.inner) for (const each of [value[name]].flat(Infinity)) watch.see(each);
  }

  warnings(): JobWarning[] {
    const { absent, unknown, path } = this;
    const list = (names: Set<string>) =>
      [...names]
        .slice(0, MAX_KEYS)
        .map((name) => JSON.stringify(path + name))
        .join(', ');
    const message = `No row has ${list(absent)}, which is therefore NULL, and the schema lacks ${list(unknown)}.`;
    const own =
      absent.size > 0 && unknown.size > 0 ? [{ code: 'UNKNOWN_KEYS', message, count: unknown.size } as const] : [];
    return [...own, ...this.inner.flatMap(([, watch]) => watch.warnings())];
  }
}

const MAX_KEYS = 10;

const structIn = (type: DataType): Schema | undefined =>
  type.kind === 'struct' ? type.fields : type.kind === 'array' ? structIn(type.element) : undefined;
