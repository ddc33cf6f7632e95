type NumberArray = Uint8Array | Int32Array | Float64Array;

/** The array itself if it has `length` elements, else a larger one that starts with its contents. */
export function grow<Values extends NumberArray>(values: Values, length: number): Values {
  if (length <= values.length) return values;
  const grown = atLeast(values, length);
  grown.set(values);
  return grown;
}

/** As `grow`, for scratch space whose contents do not matter. */
export function atLeast<Values extends NumberArray>(values: Values, length: number): Values {
  if (length <= values.length) return values;
  return new (values.constructor as new (length: number) => Values)(Math.max(length, 2 * values.length));
}
