// A column as values/print/bind-column.ts lays it out, and the room that the output has left.

export const enum Kind {
  Boolean,
  Int8,
  Int16,
  Int32,
  Int64,
  Decimal64,
  Decimal128,
  Float,
  Double,
  // JSON puts these four in quotes.
  Date,
  Timestamp,
  LocalTimestamp,
  Binary,
  String,
  /** Text that was made beforehand of a value of another type. */
  Printed,
  /** The same, where it is JSON already. */
  Json,
  Array,
  Map,
  Struct,
}

@unmanaged
export class Node {
  kind: Kind;
  scale: u32;
  /** A field's name as JSON, with a colon after it. */
  label: usize;
  labelSize: usize;
  /** The next field, or 0. */
  next: usize;
  /** Of an encoded column, whose entries the other addresses are of, or 0. */
  codes: usize;
  validity: usize;
  /** Or offsets. */
  values: usize;
  /** A string's bytes, the first child's node, or each timestamp's offset from UTC in seconds (0 for none). */
  data: usize;
}

/** The node's row for a row of its parent, or -1 for NULL. */
@inline
export function locate(node: Node, row: i32): i32 {
  if (node.codes != 0) row = load<i32>(node.codes + 4 * row);
  return node.validity == 0 || (load<u8>(node.validity + (row >> 3)) >> <u8>(row & 7)) & 1 ? row : -1;
}

/** A writer that would pass this returns a position beyond it. Whatever is short may be written after one check. */
export let limit: usize = 0;
/** Whether to spell as `to_json` does: times in milliseconds, and tiny decimals with an exponent. */
export let isFunction = false;
export let omitsNulls = false;

export function begin(end: usize, style: i32): void {
  limit = end;
  isFunction = (style & 1) != 0;
  omitsNulls = (style & 2) != 0;
}

/** Returns the end of the copy, past which it may write 16 bytes. It may move bytes to a lower place. */
@inline
export function copy(out: usize, from: usize, size: usize): usize {
  let done: usize = 0;
  do v128.store(out + done, v128.load(from + done));
  while ((done += 16) < size);
  return out + size;
}

@inline
export function put(out: usize, byte: u32): usize {
  store<u8>(out, byte);
  return out + 1;
}
