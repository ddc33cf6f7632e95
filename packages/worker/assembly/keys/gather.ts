/** The rows, of four bytes each, whose strings are fetched into the cache together. */
const STRETCH_BYTES: usize = 4 * 128;

/**
 * Copies the strings that `rows` names to `out`, and replaces each row by where its string ends, counting from `base`.
 * A negative row is empty. Returns the bytes written, or -1 as soon as they would pass `room`. Copies go in steps of 16
 * bytes, and each overwrites the excess of the one before.
 */
export function gatherStrings(
  offsets: usize,
  bytes: usize,
  rows: usize,
  count: i32,
  base: i32,
  out: usize,
  room: i32,
  isCached: bool,
): i32 {
  let size = 0;
  const end = rows + ((<usize>count) << 2);
  for (let at = rows; at < end; at += 4) {
    if (!isCached && (at - rows) % STRETCH_BYTES === 0)
      store<u32>(out + size, approach(offsets, bytes, at, min(end, at + STRETCH_BYTES)));
    const row = load<i32>(at);
    if (row >= 0) {
      const start = load<i32>(offsets + (row << 2));
      const length = load<i32>(offsets + (row << 2), 4) - start;
      if (length > room - size) return -1;
      let done = 0;
      do {
        v128.store(out + size + done, v128.load(bytes + start + done));
        done += 16;
      } while (done < length);
      size += length;
    }
    store<i32>(at, base + size);
  }
  return size;
}

/**
 * Brings the strings that `rows` names into the cache. No branch depends on what it reads, so the processor waits for
 * many misses at once. The result only keeps the reads from being dropped.
 */
function approach(offsets: usize, bytes: usize, rows: usize, end: usize): u32 {
  let read: u32 = 0;
  for (let at = rows; at < end; at += 4) read ^= load<u32>(offsets + (rowAt(at) << 2));
  for (let at = rows; at < end; at += 4) {
    const offset = offsets + (rowAt(at) << 2);
    read ^= load<u8>(bytes + load<i32>(offset)) ^ load<u8>(bytes + load<i32>(offset, 4));
  }
  return read;
}

/** Copies the values of `size` bytes (1, 4, 8 or 16) that `rows` names to `out`. A negative row gives the first. */
export function gatherValues(values: usize, size: i32, rows: usize, count: i32, out: usize): void {
  const end = rows + ((<usize>count) << 2);
  if (size === 1) for (; rows < end; rows += 4, out += 1) store<u8>(out, load<u8>(values + rowAt(rows)));
  else if (size === 4) for (; rows < end; rows += 4, out += 4) store<u32>(out, load<u32>(values + (rowAt(rows) << 2)));
  else if (size === 8) for (; rows < end; rows += 4, out += 8) store<u64>(out, load<u64>(values + (rowAt(rows) << 3)));
  else for (; rows < end; rows += 4, out += 16) v128.store(out, v128.load(values + (rowAt(rows) << 4)));
}

/** Writes the bit of `validity` for each of `rows`, and 0 for a negative one. `count` must be a multiple of 8. */
export function gatherBits(validity: usize, rows: usize, count: i32, out: usize): void {
  for (const end = rows + ((<usize>count) << 2); rows < end; rows += 32, out++) {
    let bits = 0;
    for (let i = 0; i < 8; i++) {
      const row = load<i32>(rows + (i << 2));
      const present = ~(row >> 31);
      bits |= ((<i32>load<u8>(validity + ((row & present) >> 3)) >> (row & 7)) & present & 1) << i;
    }
    store<u8>(out, bits);
  }
}

function rowAt(at: usize): usize {
  const row = load<i32>(at);
  return row & ~(row >> 31);
}

export function anyNegative(values: usize, count: i32): bool {
  const end = values + ((<usize>count) << 2);
  let lanes = i32x4.splat(0);
  let rest = 0;
  for (; values + 16 <= end; values += 16) lanes = v128.or(lanes, v128.load(values));
  for (; values < end; values += 4) rest |= load<i32>(values);
  return rest < 0 || i32x4.bitmask(lanes) !== 0;
}

/** Writes `index[key - base]` for keys of `width` words, four at a time. Those out of range get `index[range]`. */
export function lookUp(keys: usize, width: i32, count: i32, index: usize, base: i32, range: i32, out: usize): void {
  const bases = i32x4.splat(base);
  const ranges = i32x4.splat(range);
  for (const end = out + ((<usize>count) << 2); out < end; out += 16, keys += width << 4) {
    let lows = v128.load(keys);
    let tooWide = i32x4.splat(0);
    if (width === 2) {
      const highs = v128.shuffle<i32>(lows, v128.load(keys, 16), 1, 3, 5, 7);
      lows = v128.shuffle<i32>(lows, v128.load(keys, 16), 0, 2, 4, 6);
      tooWide = i32x4.ne(highs, i32x4.shr_s(lows, 31));
    }
    const places = i32x4.shl(i32x4.min_u(v128.or(i32x4.sub(lows, bases), tooWide), ranges), 2);
    store<i32>(out, load<i32>(index + i32x4.extract_lane(places, 0)));
    store<i32>(out, load<i32>(index + i32x4.extract_lane(places, 1)), 4);
    store<i32>(out, load<i32>(index + i32x4.extract_lane(places, 2)), 8);
    store<i32>(out, load<i32>(index + i32x4.extract_lane(places, 3)), 12);
  }
}

/** A stable counting sort of rows by their targets. `starts` must be `targetCount + 2` zeros: see `RowSorter`. */
export function sortRows(targets: usize, count: i32, starts: usize, targetCount: i32, rows: usize): void {
  const end = targets + ((<usize>count) << 2);
  for (let at = targets; at < end; at += 4) {
    const counter = starts + (load<i32>(at) << 2);
    store<i32>(counter, load<i32>(counter, 8) + 1, 8);
  }
  for (let at = starts + 4; at < starts + (targetCount << 2); at += 4) store<i32>(at, load<i32>(at) + load<i32>(at, 4), 4);
  for (let at = targets, row = 0; at < end; at += 4, row++) {
    const cursor = starts + (load<i32>(at) << 2);
    const place = load<i32>(cursor, 4);
    store<i32>(cursor, place + 1, 4);
    store<i32>(rows + (place << 2), row);
  }
}
