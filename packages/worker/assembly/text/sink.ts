import { byteAt } from './bytes';

/** Has the host make room in a sink for this many rows and bytes, and update its addresses. */
@external('host', 'grow')
declare function grow(sink: Sink, rows: i32, bytes: i32): void;

/** As `Kind` in formats/text/sink-plan.ts. */
export const enum Kind {
  /** A field that the query does not use. */
  Skipped,
  /** Takes nothing but NULL. */
  Refusing,
  Boolean,
  Integer,
  Floating,
  Decimal,
  Date,
  Timestamp,
  String,
  List,
  Map,
  Struct,
  Variant,
}

/** As `Flag` in formats/text/sink-plan.ts. */
export const enum Flag {
  HasOffsets = 1,
  /** Single quotes, None, True and False. */
  TakesPython = 2,
  TakesLocalTime = 4,
  TakesOffsetTime = 8,
  /** Names match in any letter case, and unknown ones are passed over. */
  TakesAnyField = 16,
}

/** A column being filled. The fields are in the order of `Slot` in formats/text/sink.ts. */
@unmanaged
export class Sink {
  kind: Kind;
  flags: i32;
  /** Bytes to a row of `values`. */
  width: i32;
  /** The decimal mark, or -1 while it is not known. */
  mark: i32;
  precision: i32;
  scale: i32;
  /** Its key, for a struct's field, followed by the `":` that is not counted in its length. */
  name: usize;
  nameLength: usize;
  /** The addresses of the child sinks. */
  children: usize;
  childCount: i32;
  /** For a struct, one less than the slots of the hash table of its fields, which follows `children`. */
  tableMask: u32;
  /** For a struct, a bit for each length that a field's name has, modulo 32. */
  nameLengths: u32;
  /** The field that came first in the last object, and the one that followed this field. Either may be 0. */
  firstField: usize;
  nextField: usize;
  length: i32;
  capacity: i32;
  /** Fixed-width values, or offsets. */
  values: usize;
  /** All ones but for the NULL rows. */
  validity: usize;
  hasNulls: i32;
  bytes: usize;
  byteCapacity: i32;
  /** For a variant, the keys that are read. */
  wanted: usize;

  @inline
  child(index: i32): Sink {
    return load<Sink>(this.children + 4 * <usize>index);
  }

  @inline
  reserveRow(): void {
    if (this.length == this.capacity) grow(this, this.length + 1, 0);
  }

  @inline
  reserveRows(count: i32): void {
    if (this.length + count > this.capacity) grow(this, this.length + count, 0);
  }

  /** Where the next row's value goes. Eight bytes may be written there, whatever the width. */
  @inline
  slot(): usize {
    return this.values + <usize>(this.length * this.width);
  }

  @inline
  lastOffset(): i32 {
    return load<i32>(this.values + 4 * <usize>this.length);
  }

  @inline
  closeRow(offset: i32): void {
    store<i32>(this.values + 4 * <usize>(++this.length), offset);
  }

  /** Makes room for `size` bytes after the last row's, and returns their address. */
  @inline
  reserveBytes(size: usize): usize {
    const used = this.lastOffset();
    if (used + <i32>size > this.byteCapacity) grow(this, 0, used + <i32>size);
    return this.bytes + <usize>used;
  }
}

export function appendNull(sink: Sink): void {
  sink.reserveRow();
  const flags = sink.validity + <usize>(sink.length >> 3);
  store<u8>(flags, byteAt(flags) & ~(1 << (sink.length & 7)));
  sink.hasNulls = 1;
  if (sink.flags & Flag.HasOffsets) sink.closeRow(sink.lastOffset());
  else sink.length++;
}

/** Appends NULLs up to `length` rows. A struct's fields get theirs only when they must, so absent keys cost nothing. */
export function padWithNulls(sink: Sink, length: i32): void {
  sink.reserveRows(length - sink.length);
  while (sink.length < length && (sink.length & 7) != 0) appendNull(sink);
  const count = (length - sink.length) & ~7;
  if (count > 0) {
    memory.fill(sink.validity + <usize>(sink.length >> 3), 0, count >> 3);
    sink.hasNulls = 1;
    if (sink.flags & Flag.HasOffsets) {
      const offsets = i32x4.splat(sink.lastOffset());
      for (let i = 0; i < count; i += 4) v128.store(sink.slot() + 4 * <usize>i, offsets, 4);
    }
    sink.length += count;
  }
  while (sink.length < length) appendNull(sink);
}

/** Makes every field as long as its struct, at any depth. */
export function completeFields(sink: Sink): void {
  for (let i = 0; i < sink.childCount; i++) {
    const child = sink.child(i);
    if (child.kind == Kind.Skipped) continue;
    if (sink.kind == Kind.Struct) padWithNulls(child, sink.length);
    completeFields(child);
  }
}

/** Drops the rows from `length` on, with whatever a value that failed halfway has left in the children. */
export function truncate(sink: Sink, length: i32): void {
  if (sink.kind == Kind.Skipped || length > sink.length) return;
  if (sink.hasNulls) {
    const flags = sink.validity + <usize>(length >> 3);
    store<u8>(flags, byteAt(flags) | (0xff << (length & 7)));
    memory.fill(flags + 1, 0xff, (sink.length >> 3) - (length >> 3));
    sink.hasNulls = i32(length > 0);
  }
  sink.length = length;
  for (let i = 0; i < sink.childCount; i++) truncate(sink.child(i), sink.kind == Kind.Struct ? length : sink.lastOffset());
}
