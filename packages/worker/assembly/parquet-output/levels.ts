// Shreds a page's rows into levels, one step down the type at a time. Each entry is a word: the row that it has reached
// in the step's column or, once a NULL or an empty list has ended it, the complement of its definition level.

/** Writes the words `first .. first + count`. */
@inline
function fillRows(out: usize, first: i32, count: i32): void {
  let rows = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  const end = out + 4 * <usize>count;
  do {
    v128.store(out, rows);
    v128.store(out, i32x4.add(rows, i32x4.splat(4)), 16);
    rows = i32x4.add(rows, i32x4.splat(8));
    out += 32;
  } while (out < end);
}

export function countUp(entries: usize, first: i32, count: i32): void {
  fillRows(entries, first, count);
}

/** Ends the entries whose rows are NULL, at `level`. `first` is a row that the bitmap has. */
export function applyValidity(entries: usize, count: i32, validity: usize, first: i32, level: i32): void {
  for (const end = entries + 4 * <usize>count; entries < end; entries += 4) {
    const entry = load<i32>(entries);
    const row = max(entry, first);
    const isKept = ((<i32>load<u8>(validity + (row >> 3)) >> (row & 7)) | (entry >> 31)) & 1;
    store<i32>(entries, select<i32>(entry, ~level, isKept));
  }
}

/**
 * Replaces each entry by those of its list's elements, and returns their number. An empty list ends at `level`. Each
 * list's first element keeps its entry's repetition level, and the others get `depth`.
 */
export function expandLists(
  entries: usize,
  repetitions: usize,
  count: i32,
  offsets: usize,
  level: i32,
  depth: i32,
  outEntries: usize,
  outRepetitions: usize,
): i32 {
  const depths = i16x8.splat(<i16>depth);
  let made: usize = 0;
  for (let i: usize = 0; i < <usize>count; i++) {
    let first = load<i32>(entries + 4 * i);
    let length = 1;
    if (first >= 0) {
      const start = load<i32>(offsets + 4 * first);
      length = load<i32>(offsets + 4 * first + 4) - start;
      first = select<i32>(start, ~level, length != 0);
      length = max(length, 1);
    }
    fillRows(outEntries + 4 * made, first, length);
    let done = 0;
    do v128.store(outRepetitions + 2 * (made + done), depths);
    while ((done += 8) < length);
    store<u16>(outRepetitions + 2 * made, depth == 1 ? 0 : load<u16>(repetitions + 2 * i));
    made += length;
  }
  return <i32>made;
}

/** Writes the definition levels, and keeps only the entries that reached a value. Returns how many those are. */
export function finishLevels(entries: usize, count: i32, most: i32, levels: usize): i32 {
  const end = entries + 4 * <usize>count;
  let kept = entries;
  for (let at = entries; at < end; ) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const stop = min(at + 32, end);
    if (stop == at + 32 && i32x4.bitmask(v128.or(low, high)) == 0) {
      v128.store(kept, low);
      v128.store(kept, high, 16);
      v128.store(levels, i16x8.splat(<i16>most));
      kept += 32;
      levels += 16;
      at = stop;
    }
    for (; at < stop; at += 4, levels += 2) {
      const entry = load<i32>(at);
      store<i32>(kept, entry);
      store<u16>(levels, select<i32>(most, ~entry, entry >= 0));
      kept += (~entry >> 31) & 4;
    }
  }
  return <i32>((kept - entries) >> 2);
}
