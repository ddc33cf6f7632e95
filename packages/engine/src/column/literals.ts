import { inspect, types } from 'node:util';
import { PartwiseError } from '#planner/errors';
import { MAX_SYNTAX_DEPTH, tooComplex } from '#planner/limits';
import { fitsPrecision } from '#planner/literals/decimal';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
  VOID,
} from '#planner/types/data-type';
import { fitsInt64, toLong, type Value } from '#planner/types/value';
import { microsOf } from '#worker/entry/rows';

/** Values for `:name`, or by position for `?`. */
export type QueryParameters = Readonly<Record<string, unknown>> | readonly unknown[];

export function parameterLiterals(parameters: QueryParameters): Map<string | number, UnresolvedExpression> {
  const entries = Array.isArray(parameters) ? [...parameters.entries()] : Object.entries(parameters);
  // An undefined value is more likely a slip than a NULL, so its parameter stays unbound.
  return new Map(entries.filter(([, value]) => value !== undefined).map(([name, value]) => [name, literalOf(value)]));
}

/** What `defineSchema` gives. As a value, such as the schema of `from_json`, it is its text. */
export class DefinedDdl {
  constructor(readonly ddl: string) {}

  toString(): string {
    return this.ddl;
  }
}

const literal = (value: Value, type: DataType): UnresolvedExpression => ({ kind: 'literal', type, value });

/** A JavaScript value as a constant, typed as the same value written in SQL would be; a fraction is a double. */
export function literalOf(value: unknown, depth = 0): UnresolvedExpression {
  if (depth > MAX_SYNTAX_DEPTH) throw tooComplex(`A value is nested more than ${MAX_SYNTAX_DEPTH} levels deep.`);
  const call = (name: string, args: readonly unknown[]): UnresolvedExpression => ({
    kind: 'call',
    name,
    args: Array.from(args, (argument) => literalOf(argument, depth + 1)),
  });
  if (value === null || value === undefined) return literal(null, VOID);
  if (typeof value === 'boolean') return literal(value, BOOLEAN);
  if (typeof value === 'string') return literal(value, STRING);
  if (value instanceof DefinedDdl) return literal(value.ddl, STRING);
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return literal(value, DOUBLE);
    return literal(value, value === (value | 0) ? INT : BIGINT);
  }
  if (typeof value === 'bigint' && fitsPrecision(value, MAX_PRECISION)) {
    return literal(toLong(value), fitsInt64(value) ? BIGINT : decimalType(MAX_PRECISION, 0));
  }
  if (microsOf(value) !== null) return literal(microsOf(value), TIMESTAMP);
  if (types.isUint8Array(value)) return literal(new Uint8Array(value), BINARY);
  if (Array.isArray(value)) return call('array', value);
  if (types.isTypedArray(value)) return call('array', [...value]);
  if (types.isMap(value)) return call('map', [...value].flat());
  if (Object.prototype.toString.call(value) === '[object Object]') {
    return call('named_struct', Object.entries(value).flat());
  }
  throw new PartwiseError('UNSUPPORTED_FEATURE.LITERAL_TYPE', `SQL has no value like ${inspect(value, { depth: 0 })}.`);
}
