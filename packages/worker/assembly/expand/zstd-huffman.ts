// The Huffman code of a block's literals. Its table is indexed by the longest code that there may be, and an entry is
// the length of a code and then its byte.
import { bitsAt, lastPosition, top } from './zstd-bits';
import { EXTRA_BITS, HUFFMAN_TABLE, WEIGHT_TABLE, WEIGHTS } from './zstd-state';
import { accuracyAt, BASELINE, buildTable, NEXT_STATE, readFrequencies, STATE_BITS } from './zstd-tables';

const MAX_BITS = 11;
const MAX_WEIGHT_ACCURACY = 6;

/** Two states take turns until the bits run out. Returns the number of weights, or 0. */
function expandWeights(state: usize, input: usize, end: usize): i32 {
  const accuracy = accuracyAt(input);
  const start: usize = accuracy > MAX_WEIGHT_ACCURACY ? 0 : readFrequencies(state, input, end, MAX_BITS + 1);
  if (start == 0) return 0;
  const table = state + WEIGHT_TABLE;
  v128.store(state, i8x16.splat(0), EXTRA_BITS);
  buildTable(state, table, MAX_BITS + 1, accuracy, 0);
  let position = lastPosition(start, start, end) - 2 * accuracy;
  if (position < 0) return 0;
  let entry = table + 8 * top(bitsAt(start, position + 2 * accuracy), accuracy);
  let other = table + 8 * top(bitsAt(start, position + accuracy), accuracy);
  for (let count = 0; count < 254; ) {
    store<u8>(state + count++, load<u8>(entry, BASELINE), WEIGHTS);
    const bits = <i32>load<u8>(entry, STATE_BITS);
    if (bits > position) {
      store<u8>(state + count, load<u8>(other, BASELINE), WEIGHTS);
      return count + 1;
    }
    const next = table + <usize>load<u16>(entry, NEXT_STATE) + 8 * top(bitsAt(start, position), bits);
    position -= bits;
    entry = other;
    other = next;
  }
  return 0;
}

/** Returns where the description of the code ends, or 0 if it is malformed. */
export function readHuffmanTable(state: usize, input: usize, end: usize): usize {
  const header = <i32>load<u8>(input++);
  const after = input + (header < 128 ? header : (header - 126) >> 1);
  if (after > end) return 0;
  const count = header < 128 ? expandWeights(state, input, after) : header - 127;
  let total = 0;
  for (let symbol = 0; symbol < count; symbol++) {
    if (header >= 128) store<u8>(state + symbol, (load<u8>(input + (symbol >> 1)) >> (symbol & 1 ? 0 : 4)) & 15, WEIGHTS);
    total += (1 << <i32>load<u8>(state + symbol, WEIGHTS)) >> 1;
  }
  // The last weight is left out: it makes the total a power of two.
  const longest = 32 - clz(total);
  const rest = (1 << longest) - total;
  if (total == 0 || longest > MAX_BITS || popcnt(rest) != 1) return 0;
  store<u8>(state + count, 32 - clz(rest), WEIGHTS);

  let place = state + HUFFMAN_TABLE;
  for (let weight = 1; weight <= longest; weight++) {
    const bits = longest + 1 - weight;
    const size: usize = 2 << (MAX_BITS - bits);
    for (let first = 0; first <= count; first += 16) {
      let found = i8x16.bitmask(i8x16.eq(v128.load(state + first, WEIGHTS), i8x16.splat(<i8>weight)));
      for (; found != 0 && first + ctz(found) <= count; found &= found - 1, place += size) {
        const entries = i16x8.splat(<i16>(((first + ctz(found)) << 8) | bits));
        for (let done: usize = 0; done < size; done += 16) v128.store(place + done, entries);
      }
    }
  }
  return after;
}

/** Writes the byte of the code on top of `bits`, and returns the bits after it. A shift ignores the entry's upper byte. */
@inline
function emit(table: usize, bits: u64, out: usize): u64 {
  const entry = <u32>load<u16>(table + 2 * <usize>(bits >> (64 - MAX_BITS)));
  store<u8>(out, entry >> 8);
  return bits << entry;
}

/** As `bitsAt`, with a set bit at the bottom, by whose place `positionAfter` tells how many have been used. */
@inline
function markedBits(base: usize, position: i32): u64 {
  return (load<u64>(base + ((position - 57) >> 3)) | 1) << (-position & 7);
}

@inline
function positionAfter(position: i32, bits: u64): i32 {
  return ((position + 7) & ~7) - <i32>ctz(bits);
}

/** Whether the rest of the stream that begins at `start` fills `out .. outEnd` exactly. */
function finishStream(table: usize, base: usize, start: usize, position: i32, out: usize, outEnd: usize): bool {
  for (; out < outEnd && position >= 0; out++)
    position = positionAfter(position, emit(table, markedBits(base, position), out));
  return out == outEnd && position == 8 * <i32>(start - base);
}

export function expandOneStream(table: usize, input: usize, end: usize, out: usize, count: usize): bool {
  return finishStream(table, input, input, lastPosition(input, input, end), out, out + count);
}

/** The streams are read side by side, since each code has to wait for the one before it. */
export function expandFourStreams(table: usize, input: usize, end: usize, out: usize, count: usize): bool {
  const a = input + 6;
  const b = a + <usize>load<u16>(input);
  const c = b + <usize>load<u16>(input, 2);
  const d = c + <usize>load<u16>(input, 4);
  const share = (count + 3) >> 2;
  if (d >= end || share * 3 > count) return false;
  let atA = lastPosition(a, a, b);
  let atB = lastPosition(a, b, c);
  let atC = lastPosition(a, c, d);
  let atD = lastPosition(a, d, end);
  let to = out;
  for (const last = out + count - 3 * share - 5; to <= last && (atA | atB | atC | atD) >= 0; ) {
    let bitsA = markedBits(a, atA);
    let bitsB = markedBits(a, atB);
    let bitsC = markedBits(a, atC);
    let bitsD = markedBits(a, atD);
    const stop = to + 5;
    do {
      bitsA = emit(table, bitsA, to);
      bitsB = emit(table, bitsB, to + share);
      bitsC = emit(table, bitsC, to + 2 * share);
      bitsD = emit(table, bitsD, to + 3 * share);
    } while (++to < stop);
    atA = positionAfter(atA, bitsA);
    atB = positionAfter(atB, bitsB);
    atC = positionAfter(atC, bitsC);
    atD = positionAfter(atD, bitsD);
  }
  return (
    finishStream(table, a, a, atA, to, out + share) &&
    finishStream(table, a, b, atB, to + share, out + 2 * share) &&
    finishStream(table, a, c, atC, to + 2 * share, out + 3 * share) &&
    finishStream(table, a, d, atD, to + 3 * share, out + count)
  );
}
