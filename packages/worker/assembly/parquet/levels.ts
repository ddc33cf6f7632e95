// Repetition and definition levels, a byte each, which are compared 64 at a time into the bits of a word.

@inline
function atLeast16(levels: usize, least: v128): u64 {
  return <u64>i8x16.bitmask(i8x16.ge_u(v128.load(levels), least));
}

@inline
function atLeast(levels: usize, least: i32): u64 {
  const lanes = i8x16.splat(<i8>least);
  const low = atLeast16(levels, lanes) | (atLeast16(levels + 16, lanes) << 16);
  return low | (atLeast16(levels + 32, lanes) << 32) | (atLeast16(levels + 48, lanes) << 48);
}

@inline
function firstBits(count: i32): u64 {
  return count >= 64 ? <u64>-1 : (<u64>1 << count) - 1;
}

/** How many of `bits` lie below the lowest of `others`. */
@inline
function countBelow(bits: u64, others: u64): i32 {
  return <i32>popcnt(bits & ~others & (others - 1));
}

export function countAtLeast(levels: usize, count: i32, least: i32): i32 {
  let total = 0;
  for (let at = 0; at < count; at += 64) total += <i32>popcnt(atLeast(levels + at, least) & firstBits(count - at));
  return total;
}

/** The place at which a row starts once `rows` others have, or `count`. */
export function findRowStart(repetitions: usize, count: i32, rows: i32): i32 {
  for (let at = 0; at < count; at += 64) {
    let starts = ~atLeast(repetitions + at, 1) & firstBits(count - at);
    if (<i32>popcnt(starts) > rows) {
      for (; rows > 0; rows--) starts &= starts - 1;
      return at + <i32>ctz(starts);
    }
    rows -= <i32>popcnt(starts);
  }
  return count;
}

/**
 * Finds the slots (the rows of its Arrow array) of a field that lies inside `depth` lists, and returns their number.
 * A slot starts at each level that repeats no deeper and is defined as far as `reached`. It is NULL, and has its bit in
 * `validity` cleared, unless it is defined as far as `defined`. For a list, `offsets` is not 0 and gets its offsets.
 */
export function markSlots(
  repetitions: usize,
  definitions: usize,
  count: i32,
  depth: i32,
  reached: i32,
  defined: i32,
  validity: usize,
  offsets: usize,
): i32 {
  let slots = 0;
  let elements = 0;
  for (let at = 0; at < count; at += 64) {
    let starts = atLeast(definitions + at, reached) & firstBits(count - at);
    if (repetitions != 0) starts &= ~atLeast(repetitions + at, depth + 1);
    let nulls = starts & ~atLeast(definitions + at, defined);
    if (starts == <u64>-1 && (slots & 7) == 0) {
      store<u64>(validity + (slots >> 3), ~nulls);
      nulls = 0;
    }
    for (; nulls != 0; nulls &= nulls - 1) {
      const slot = slots + countBelow(starts, nulls);
      store<u8>(validity + (slot >> 3), <i32>load<u8>(validity + (slot >> 3)) & ~(1 << (slot & 7)));
    }
    slots += <i32>popcnt(starts);
    if (offsets == 0) continue;
    const inner = atLeast(definitions + at, defined + 1) & ~atLeast(repetitions + at, depth + 2) & firstBits(count - at);
    const end = offsets + 4 * <usize>popcnt(starts);
    // Four at a time, even too many, so that the loop's end is easier to predict.
    for (; offsets < end; offsets += 16) {
      const second = starts & (starts - 1);
      const third = second & (second - 1);
      const fourth = third & (third - 1);
      store<i32>(offsets, elements + countBelow(inner, starts));
      store<i32>(offsets, elements + countBelow(inner, second), 4);
      store<i32>(offsets, elements + countBelow(inner, third), 8);
      store<i32>(offsets, elements + countBelow(inner, fourth), 12);
      starts = fourth & (fourth - 1);
    }
    offsets = end;
    elements += <i32>popcnt(inner);
  }
  if (offsets != 0) store<i32>(offsets, elements);
  return slots;
}

/** Sets a byte for each of `length` rows to whether it is among `rows`. */
export function flagRows(rows: usize, count: i32, flags: usize, length: usize): void {
  memory.fill(flags, 0, length);
  for (const end = rows + 4 * <usize>count; rows < end; rows += 4) store<u8>(flags + load<u32>(rows), 1);
}

/**
 * Keeps, in place, the levels of the rows that are flagged, and returns their number. `flag` is that of the row before
 * the first that starts here. For each kept level that is `defined`, `picks` gets the number of its value.
 */
export function pickLevels(repetitions: usize, definitions: usize, count: i32, defined: i32, flag: usize, picks: usize): i32 {
  if (repetitions == 0) return pickRows(definitions, count, defined, flag + 1, picks);
  let kept = 0;
  for (let at = 0, value = 0; at < count; at++) {
    const definition = load<u8>(definitions + at);
    store<u8>(definitions + kept, definition);
    const repetition = load<u8>(repetitions + at);
    store<u8>(repetitions + kept, repetition);
    flag += <usize>(repetition == 0);
    const isKept = <i32>load<u8>(flag);
    const isValue = <i32>(definition == defined);
    store<i32>(picks, value);
    picks += 4 * (isKept & isValue);
    value += isValue;
    kept += isKept;
  }
  return kept;
}

/** Where each level is a row, only those that are flagged need a visit. */
function pickRows(definitions: usize, count: i32, defined: i32, flags: usize, picks: usize): i32 {
  let kept = 0;
  for (let at = 0, values = 0; at < count; at += 64) {
    const present = atLeast(definitions + at, defined);
    for (let chosen = atLeast(flags + at, 1) & firstBits(count - at); chosen != 0; chosen &= chosen - 1) {
      const place = ctz(chosen);
      store<u8>(definitions + kept++, load<u8>(definitions + at + <usize>place));
      store<i32>(picks, values + countBelow(present, chosen));
      picks += 4 * <usize>((present >> place) & 1);
    }
    values += <i32>popcnt(present);
  }
  return kept;
}
