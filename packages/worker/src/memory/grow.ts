import type { ArrayType, HeapBuffer } from './heap-buffer.js';

type NumberArray = Uint8Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

/** A copy with `length` elements: in the buffer, where the new ones are arbitrary, or else in ordinary memory. */
export function lengthen<Values extends NumberArray>(values: Values, length: number, buffer?: HeapBuffer): Values {
  if (buffer) return buffer.grow(values, length);
  const grown = new (values.constructor as new (length: number) => Values)(length);
  grown.set(values);
  return grown;
}

/** The array itself if it has `length` elements, else a larger one that has its contents and then zeros. */
export function grow<Values extends NumberArray>(values: Values, length: number, buffer?: HeapBuffer): Values {
  if (length <= values.length) return values;
  const grown = lengthen(values, Math.max(length, 2 * values.length), buffer);
  buffer?.recycle();
  if (buffer) grown.fill(0, values.length);
  return grown;
}

/** As `grow`, for scratch space whose contents do not matter. */
export function atLeast<Values extends NumberArray>(values: Values, length: number, buffer?: HeapBuffer): Values {
  if (length <= values.length) return values;
  const type = values.constructor as ArrayType<Values> & (new (length: number) => Values);
  const grown = Math.max(length, 2 * values.length);
  return buffer ? buffer.array(type, grown) : new type(grown);
}
