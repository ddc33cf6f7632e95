// The narrowest types that hold a program's values exactly. As in PySpark, a whole number is a bigint.
import { inspect, types } from 'node:util';
import { PartwiseError } from '#planner/errors';
import { MAX_SYNTAX_DEPTH, tooComplex } from '#planner/limits';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  field,
  mapType,
  type Schema,
  STRING,
  structType,
  TIMESTAMP,
  typeName,
  VOID,
} from '#planner/types/data-type';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** Rows that are arrays have the columns `_1`, `_2` and so on. */
export function inferSchema(rows: readonly unknown[]): Schema {
  const shape = new Shape(0);
  for (const [index, row] of rows.entries()) {
    const record = Array.isArray(row) ? Object.fromEntries(row.map((value, i) => [`_${i + 1}`, value])) : row;
    if (!isRecord(record)) throw cannotInfer(`rows[${index}] is ${shown(row)}, not an object or an array`);
    shape.add(record, `rows[${index}]`);
  }
  const type = shape.type();
  if (type.kind === 'struct' && type.fields.length > 0) return type.fields;
  throw cannotInfer('there is no row with a column');
}

const shown = (value: unknown) => inspect(value, { depth: 0, maxStringLength: 40 });

const cannotInfer = (reason: string) =>
  new PartwiseError('UNABLE_TO_INFER_SCHEMA', `The rows need a schema, since ${reason}.`);

function scalarType(value: unknown): DataType | undefined {
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? BIGINT : DOUBLE;
  if (typeof value === 'bigint') return BIGINT;
  if (typeof value === 'string') return STRING;
  if (typeof value === 'boolean') return BOOLEAN;
  return types.isDate(value) ? TIMESTAMP : types.isUint8Array(value) ? BINARY : undefined;
}

/** All the values that have been seen at one place. */
class Shape {
  private kind: DataType | 'array' | 'map' | 'struct' = VOID;
  /** A struct's fields, an array's element, or a map's key and value. */
  private readonly parts = new Map<string, Shape>();

  constructor(private readonly depth: number) {
    if (depth > MAX_SYNTAX_DEPTH) throw tooComplex(`A value is nested more than ${MAX_SYNTAX_DEPTH} levels deep.`);
  }

  add(value: unknown, place: string): void {
    if (value === null || value === undefined) return;
    const scalar = scalarType(value);
    if (scalar) this.become(scalar, value, place);
    else if (Array.isArray(value) || types.isTypedArray(value)) {
      this.become('array', value, place);
      for (const element of value) this.part('element').add(element, `${place}[]`);
    } else if (types.isMap(value)) {
      this.become('map', value, place);
      for (const [key, each] of value) {
        this.part('key').add(key, `a key of ${place}`);
        this.part('value').add(each, `a value of ${place}`);
      }
    } else if (isRecord(value)) {
      this.become('struct', value, place);
      for (const name of Object.keys(value)) this.part(name).add(value[name], `${place}.${name}`);
    } else throw cannotInfer(`no SQL type holds ${shown(value)}, at ${place}`);
  }

  type(): DataType {
    const { kind } = this;
    if (kind === 'array') return arrayType(this.part('element').type());
    if (kind === 'map')
      return this.parts.size === 0
        ? mapType(STRING, VOID)
        : mapType(this.part('key').type(), this.part('value').type());
    return kind === 'struct' ? structType([...this.parts].map(([name, part]) => field(name, part.type()))) : kind;
  }

  private become(kind: Shape['kind'], value: unknown, place: string): void {
    const known = this.kind;
    if (known === VOID || known === kind || (known === BIGINT && kind === DOUBLE)) this.kind = kind;
    else if (known !== DOUBLE || kind !== BIGINT)
      throw cannotInfer(`${place} is ${shown(value)}, where earlier values are of type ${typeName(this.type())}`);
  }

  private part(name: string): Shape {
    const part = this.parts.get(name) ?? new Shape(this.depth + 1);
    this.parts.set(name, part);
    return part;
  }
}
