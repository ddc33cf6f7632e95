// Finite State Entropy tables. An entry has 8 bytes, and a state is the offset of its entry.
import { BASELINES, EXTRA_BITS, FREQUENCIES, NEXT_STATES } from './zstd-state';

/** The next state is this, and as many entries more as the next `STATE_BITS` say. */
export const NEXT_STATE: usize = 0;
export const STATE_BITS: usize = 2;
/** The value is its baseline, and as much more as the next `VALUE_BITS` say. */
export const VALUE_BITS: usize = 3;
export const BASELINE: usize = 4;

/** A symbol so rare that it has one state, which starts afresh. */
const RARE = -1;

/** The table that the description at `input` is for has states of this many bits. */
@inline
export function accuracyAt(input: usize): i32 {
  return 5 + (<i32>load<u8>(input) & 15);
}

/** Reads the frequencies of at most `symbols` symbols. Returns where their description ends, or 0 if it is malformed. */
export function readFrequencies(state: usize, input: usize, end: usize, symbols: i32): usize {
  memory.fill(state + FREQUENCIES, 0, 2 * symbols);
  let position = 4;
  let symbol = 0;
  for (let left = 1 << accuracyAt(input); left > 0; ) {
    if (symbol >= symbols || input + (position >> 3) >= end) return 0;
    // The smallest values are written with one bit fewer.
    const width = 32 - clz(left + 1);
    const half = 1 << (width - 1);
    const short = 2 * half - 2 - left;
    let value = <i32>(load<u32>(input + (position >> 3)) >> (position & 7)) & (2 * half - 1);
    const isShort = (value & (half - 1)) < short;
    position += width - <i32>isShort;
    if (isShort) value &= half - 1;
    else if (value >= half) value -= short;
    store<i16>(state + 2 * symbol++, value - 1, FREQUENCIES);
    left -= abs(value - 1);
    for (let zeros = value == 1 ? 3 : 0; zeros == 3 && symbol < symbols; position += 2) {
      zeros = <i32>(load<u32>(input + (position >> 3)) >> (position & 7)) & 3;
      symbol += zeros;
    }
  }
  const after = input + ((position + 7) >> 3);
  return after <= end ? after : 0;
}

/** Makes a table from the frequencies, which add up to its size, and from the symbols' extra bits. */
export function buildTable(state: usize, table: usize, symbols: i32, accuracy: i32, firstBaseline: u32): void {
  const size = 1 << accuracy;
  let common = size;
  for (let symbol = 0, baseline = firstBaseline; symbol < symbols; symbol++) {
    const frequency = <i32>load<i16>(state + 2 * symbol, FREQUENCIES);
    if (frequency == RARE) store<u32>(table + 8 * --common, symbol, BASELINE);
    store<u16>(state + 2 * symbol, abs(frequency), NEXT_STATES);
    store<u32>(state + 4 * symbol, baseline, BASELINES);
    baseline += 1 << <u32>load<u8>(state + symbol, EXTRA_BITS);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, place = 0; symbol < symbols; symbol++) {
    for (let left = <i32>load<i16>(state + 2 * symbol, FREQUENCIES); left > 0; left--) {
      store<u32>(table + 8 * place, symbol, BASELINE);
      do place = (place + step) & (size - 1);
      while (place >= common);
    }
  }
  for (let entry = table; entry < table + 8 * size; entry += 8) {
    const symbol = load<u32>(entry, BASELINE);
    const next = <i32>load<u16>(state + 2 * symbol, NEXT_STATES);
    const bits = accuracy - 31 + clz(next);
    store<u16>(state + 2 * symbol, next + 1, NEXT_STATES);
    store<u16>(entry, 8 * ((next << bits) - size), NEXT_STATE);
    store<u8>(entry, bits, STATE_BITS);
    store<u8>(entry, load<u8>(state + symbol, EXTRA_BITS), VALUE_BITS);
    store<u32>(entry, load<u32>(state + 4 * symbol, BASELINES), BASELINE);
  }
}
