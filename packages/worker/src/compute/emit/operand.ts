import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { storageOf } from '../../columns/column.js';
import { readValue } from '../../columns/read-value.js';
import { decodeUtf8, encodeUtf8, writeUtf8 } from '../../columns/utf8.js';
import { readInt64, readInt128 } from '../../columns/words.js';
import /* defer */ * as building from '../../values/variant/builder.js';
import /* defer */ * as variants from '../../values/variant/encoding.js';
import { anyOf, type CodeWriter, type Hoisted, not } from './code-writer.js';

/** Code for `bytes[start .. end)`. */
export interface Span {
  readonly bytes: string;
  readonly start: string;
  readonly end: string;
}

/** Code for the value at `at` of the variant that starts at `root`. */
export interface Place {
  readonly bytes: string;
  readonly root: string;
  readonly at: string;
}

/**
 * One row's value while its code is being written. It stays in the cheapest form that it came in, and is converted
 * only if a kernel asks: a string that is only compared never becomes a JavaScript string, nor an array a JavaScript
 * array. The form means nothing when the value is NULL.
 */
export type Operand = {
  readonly type: DataType;
  /** Code, which is `'false'` when the value is known not to be NULL. */
  readonly isNull: string;
} & (
  | { readonly form: 'value'; readonly code: string }
  | { readonly form: 'literal'; readonly value: Value }
  /** Still in a column, at a row. */
  | { readonly form: 'slot'; readonly column: Hoisted; readonly row: string }
  | ({ readonly form: 'span' } & Span)
  | ({ readonly form: 'place' } & Place)
  | { readonly form: 'fields'; readonly fields: readonly Operand[] }
);

/** The operand for code whose `Value` is never null. */
export const present = (g: CodeWriter, type: DataType, code: string): Operand => ({
  type,
  isNull: 'false',
  form: 'value',
  code: g.define(code),
});

/** The operand for code whose `Value` may be null. */
export function orNull(g: CodeWriter, type: DataType, code: string): Operand {
  const value = g.define(code);
  return { type, isNull: g.define(`${value} === null`), form: 'value', code: value };
}

export const literalOperand = (type: DataType, value: Value): Operand => ({
  type,
  isNull: String(value === null),
  form: 'literal',
  value,
});

/** `hidden` is the code for a NULL struct above the column, under which the row is NULL whatever it holds. */
export function slot(g: CodeWriter, type: DataType, given: Hoisted, at: string, hidden = 'false'): Operand {
  if (type.kind === 'void') return literalOperand(type, null);
  const [column, row] = storageOf(type).layout === 'fixed' ? [given, at] : throughEncoding(g, given, at);
  const validity = column.get('.validity');
  const isNull = g.define(
    anyOf(hidden, `(${validity} !== null && (${validity}[${row} >> 3] & (1 << (${row} & 7))) === 0)`),
  );
  return { type, isNull, form: 'slot', column, row };
}

/** Strings and nested values are read among an encoded column's entries, since flattening would copy them. */
function throughEncoding(g: CodeWriter, column: Hoisted, row: string): [Hoisted, string] {
  const codes = column.get('.encoding?.codes');
  return [
    column.get(`.encoding?.entries ?? ${column}`),
    g.define(`${codes} === undefined ? ${row} : ${codes}[${row}]`),
  ];
}

/** Code for the `Value` of an operand that is not NULL. */
export function valueCode(g: CodeWriter, operand: Operand): string {
  switch (operand.form) {
    case 'value':
      return operand.code;
    case 'literal':
      return typeof operand.value === 'boolean' ? String(operand.value) : g.constant(operand.value);
    case 'span':
    case 'place': {
      const { bytes, start, end } = spanOf(g, operand);
      return g.define(
        `${g.constant(operand.type.kind === 'string' ? decodeUtf8 : copyOf)}(${bytes}, ${start}, ${end})`,
      );
    }
    case 'fields':
      return g.define(`[${operand.fields.map((field) => nullableCode(g, field)).join(', ')}]`);
    case 'slot':
      return loadSlot(g, operand.type, operand.column, operand.row);
  }
}

/** Code for the operand's `Value`, which is null when it is NULL. */
export function nullableCode(g: CodeWriter, operand: Operand): string {
  if (operand.isNull === 'false') return valueCode(g, operand);
  const value = g.variable('null');
  g.when(not(operand.isNull), () => g.line(`${value} = ${valueCode(g, operand)};`));
  return value;
}

function loadSlot(g: CodeWriter, type: DataType, column: Hoisted, row: string): string {
  const storage = storageOf(type);
  if (storage.layout === 'bytes')
    return valueCode(g, { type, isNull: 'false', form: 'span', ...slotSpan(g, column, row) });
  if (storage.layout !== 'fixed') return g.define(`${g.constant(readValue)}(${column}, ${row})`);
  const values = column.get('.values');
  if (storage.width === 1) return g.define(type.kind === 'boolean' ? `${values}[${row}] !== 0` : `${values}[${row}]`);
  if (storage.width === 4) return g.define(`${g.constant(readInt128)}(${values}, ${row})`);
  // The common case of readInt64, inlined: V8 then keeps this loop's values unboxed whatever other loops have met.
  const high = g.define(`${values}[2 * ${row} + 1]`);
  const small = `${high} * 4294967296 + (${values}[2 * ${row}] >>> 0)`;
  return g.define(`(${high} + 0x1fffff) >>> 0 < 0x3fffff ? ${small} : ${g.constant(readInt64)}(${values}, ${row})`);
}

function slotSpan(g: CodeWriter, column: Hoisted, row: string): Span {
  const offsets = column.get('.offsets');
  return {
    bytes: column.get('.bytes').name,
    start: g.define(`${offsets}[${row}]`),
    end: g.define(`${offsets}[${row} + 1]`),
  };
}

/** The bytes of a string, binary or variant operand that is not NULL. They hold until this code runs again. */
export function spanOf(g: CodeWriter, operand: Operand): Span {
  if (operand.form === 'span') return operand;
  if (operand.form === 'slot') return slotSpan(g, operand.column, operand.row);
  if (operand.form === 'place') {
    const { bytes, root, at } = operand;
    const builder = g.constant(new building.VariantBuilder());
    g.line(`${builder}.reset().copy(${bytes}, ${root}, ${at});`);
    return { bytes: g.define(`${builder}.finish().bytes`), start: '0', end: g.define(`${builder}.length`) };
  }
  if (operand.form === 'literal') {
    const bytes = operand.value instanceof Uint8Array ? operand.value : encodeUtf8(String(operand.value));
    return { bytes: g.constant(bytes), start: '0', end: g.constant(bytes.length) };
  }
  const value = valueCode(g, operand);
  if (operand.type.kind !== 'string') return { bytes: value, start: '0', end: g.define(`${value}.length`) };
  const scratch = g.constant(new TextScratch());
  const end = g.define(`${scratch}.write(${value})`);
  return { bytes: g.define(`${scratch}.bytes`), start: '0', end };
}

/** Where the value of a variant that is not NULL is. */
export function placeOf(g: CodeWriter, variant: Operand): Place {
  if (variant.form === 'place') return variant;
  const { bytes, start } = spanOf(g, variant);
  return { bytes, root: start, at: g.define(`${g.constant(variants.valueStart)}(${bytes}, ${start})`) };
}

/** A field of a struct operand. It is NULL when the struct is. */
export function fieldOf(g: CodeWriter, struct: Operand, ordinal: number): Operand {
  const storage = storageOf(struct.type);
  if (storage.layout !== 'struct') throw new TypeError(`A ${struct.type.kind} has no fields`);
  const { type } = storage.fields[ordinal];
  switch (struct.form) {
    case 'slot':
      return slot(g, type, struct.column.get(`.children[${ordinal}]`), struct.row, struct.isNull);
    case 'fields':
      return { ...struct.fields[ordinal], isNull: g.define(anyOf(struct.isNull, struct.fields[ordinal].isNull)) };
    case 'literal':
      return literalOperand(type, (struct.value as readonly Value[] | null)?.[ordinal] ?? null);
    default:
      return orNull(g, type, `${struct.isNull} ? null : ${valueCode(g, struct)}[${ordinal}]`);
  }
}

/** A first value for a variable of this type, chosen so that V8 can keep the variable unboxed. */
export const blankCode = (type: DataType) =>
  type.kind === 'boolean' ? 'false' : storageOf(type).layout === 'fixed' ? '0' : 'null';

const copyOf = (bytes: Uint8Array, start: number, end: number) => new Uint8Array(bytes.subarray(start, end));

class TextScratch {
  bytes = new Uint8Array(64);

  write(text: string): number {
    if (3 * text.length > this.bytes.length) this.bytes = new Uint8Array(4 * text.length);
    return writeUtf8(text, this.bytes, 0);
  }
}
