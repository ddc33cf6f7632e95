// Finds a struct's field by its key.
import { byteAt, LOWER, sameBytes } from './bytes';
import { Sink } from './sink';

function hashOf(key: usize, size: usize): u32 {
  let hash = <u64>size;
  for (let at: usize = 0; at < size; at += 8) {
    const word = load<u64>(key + at) << (8 * <u64>(8 - min<usize>(size - at, 8)));
    hash = (hash ^ word ^ (word >> 32)) * 0x9e3779b97f4a7c15;
  }
  return <u32>(hash >> 40);
}

/** The slot of the struct's table that holds the field of this name, or the empty one that would. */
function slotOf(sink: Sink, key: usize, size: usize): usize {
  const table = sink.children + 4 * <usize>sink.childCount;
  let hash = hashOf(key, size);
  while (true) {
    const slot = table + 4 * <usize>(hash++ & sink.tableMask);
    if (load<usize>(slot) == 0) return slot;
    const field = load<Sink>(slot);
    if (field.nameLength == size && sameBytes(field.name, key, size)) return slot;
  }
}

/** Fills the table, which must be zeroed. */
export function indexFields(sink: Sink): void {
  for (let i = 0; i < sink.childCount; i++) {
    const field = sink.child(i);
    store<Sink>(slotOf(sink, field.name, field.nameLength), field);
    sink.nameLengths |= 1 << <u32>field.nameLength;
  }
}

@inline
function hasNameOfSize(sink: Sink, size: usize): bool {
  return (sink.nameLengths & (1 << <u32>size)) != 0;
}

/** The address of the field's sink, or 0. */
@inline
export function findField(sink: Sink, key: usize, size: usize): usize {
  return hasNameOfSize(sink, size) ? load<usize>(slotOf(sink, key, size)) : 0;
}

/** Whether a field's name could be the key in another letter case. */
@inline
export function resemblesField(sink: Sink, key: usize, size: usize): bool {
  if (!hasNameOfSize(sink, size)) return false;
  for (let i = 0; i < sink.childCount; i++) {
    const field = sink.child(i);
    if (field.nameLength != size) continue;
    let at: usize = 0;
    while (at < size && ((byteAt(key + at) | LOWER) == (byteAt(field.name + at) | LOWER) || byteAt(key + at) > 0x7f)) at++;
    if (at == size) return true;
  }
  return false;
}
