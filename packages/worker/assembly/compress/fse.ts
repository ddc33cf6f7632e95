// Finite State Entropy tables (RFC 8878, section 4.1), for alphabets of at most 64 symbols.
import { highestBit, putBits } from './bits';

const SYMBOLS: u32 = 64;
// A table's parts, from its address. It starts with a word for each symbol: its count, and later its share of states.
const BIT_DELTAS: usize = 4 * SYMBOLS;
const STATE_DELTAS: usize = 8 * SYMBOLS;
const NEXT_STATES: usize = 12 * SYMBOLS;
const SPREAD: usize = NEXT_STATES + 1024;
export const TABLE_BYTES: usize = 2560;

export function clearCounts(table: usize): void {
  memory.fill(table, 0, 4 * SYMBOLS);
}

@inline
export function countSymbol(table: usize, symbol: u32): void {
  store<u32>(table + 4 * symbol, load<u32>(table + 4 * symbol) + 1);
}

/** Makes a table of `2 ** log` states, at least 64, for the `total` symbols counted. Returns its description's end. */
export function buildTable(table: usize, total: u32, log: u32, out: usize): usize {
  shareStates(table, total, 1 << log);
  assignStates(table, log);
  return describe(table, log, out);
}

function shareStates(table: usize, total: u32, states: u32): void {
  let excess = -<i32>states;
  for (let at = table; at < table + 4 * SYMBOLS; at += 4) {
    const count = load<u32>(at);
    // A symbol with all the states would take no bits, which the format does not allow.
    const share = count == 0 ? 0 : max<u32>(1, min<u32>((count * states + total / 2) / total, states - 1));
    store<u32>(at, share);
    excess += share;
  }
  while (excess != 0) {
    let largest = table;
    for (let at = table; at < table + 4 * SYMBOLS; at += 4) if (load<u32>(at) > load<u32>(largest)) largest = at;
    if (load<u32>(largest) == states - 1 && excess < 0) largest = largest == table ? table + 4 : table;
    const step = excess < 0 ? excess : 1;
    store<i32>(largest, load<i32>(largest) - step);
    excess -= step;
  }
}

function assignStates(table: usize, log: u32): void {
  const states: u32 = 1 << log;
  const step = (states >> 1) + (states >> 3) + 3;
  let place: u32 = 0;
  let first: u32 = 0;
  for (let symbol: u32 = 0; symbol < SYMBOLS; symbol++) {
    const share = load<u32>(table + 4 * symbol);
    for (let i: u32 = 0; i < share; i++, place = (place + step) & (states - 1)) store<u8>(table + place, symbol, SPREAD);
    const mostBits = share > 1 ? log - highestBit(share - 1) : log;
    store<u32>(table + 4 * symbol, (mostBits << 16) - (share << mostBits), BIT_DELTAS);
    // The loop below counts this down to `first - share`, past the symbol's places in the list of next states.
    store<u32>(table + 4 * symbol, first, STATE_DELTAS);
    first += share;
  }
  for (let state = <i32>states - 1; state >= 0; state--) {
    const entry = table + 4 * <usize>load<u8>(table + state, SPREAD);
    const delta = load<i32>(entry, STATE_DELTAS) - 1;
    store<i32>(entry, delta, STATE_DELTAS);
    store<u16>(table + 2 * (delta + load<i32>(entry)), states + state, NEXT_STATES);
  }
}

function describe(table: usize, log: u32, out: usize): usize {
  store<u8>(out, 0);
  let position = putBits(out, 0, log - 5, 4);
  for (let remaining: u32 = (1 << log) + 1, at = table; remaining > 1; at += 4) {
    const value = load<u32>(at) + 1;
    const bits = highestBit(remaining);
    // The smallest values take one bit less.
    const short = (<u32>2 << bits) - 1 - remaining;
    if (value < short) position = putBits(out, position, value, bits);
    else position = putBits(out, position, value >> bits ? value + short : value, bits + 1);
    remaining -= value - 1;
    if (value > 1) continue;
    let zeros: u32 = 0;
    for (; load<u32>(at, 4) == 0; at += 4) zeros++;
    for (; zeros >= 3; zeros -= 3) position = putBits(out, position, 3, 2);
    position = putBits(out, position, zeros, 2);
  }
  return out + ((position + 7) >> 3);
}

/** How many of the state's low bits are written before the symbol. */
@inline
export function bitsBefore(table: usize, state: u32, symbol: u32): u32 {
  return (state + load<u32>(table + 4 * symbol, BIT_DELTAS)) >> 16;
}

/** `rest` is the state without the bits that were written. */
@inline
export function nextState(table: usize, rest: u32, symbol: u32): u32 {
  return load<u16>(table + 2 * (rest + load<u32>(table + 4 * symbol, STATE_DELTAS)), NEXT_STATES);
}

/** The symbol's lowest state, from which a reader goes on by at least one bit. */
export function firstState(table: usize, symbol: u32): u32 {
  return nextState(table, load<u32>(table + 4 * symbol), symbol);
}
