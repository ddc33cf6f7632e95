// A compressed Zstandard block: its literals, then the tables of its sequences, then those.
import { startHash } from './xxhash';
import { expandFourStreams, expandOneStream, readHuffmanTable } from './zstd-huffman';
import { runSequences } from './zstd-sequences';
import {
  ACCURACIES,
  DISTANCES,
  EXTRA_BITS,
  FREQUENCIES,
  HAS_HUFFMAN_TABLE,
  HUFFMAN_TABLE,
  LITERAL_COUNT,
  LITERALS,
  MAX_BLOCK_BYTES,
  SEQUENCE_TABLES,
  TABLE_BYTES,
} from './zstd-state';
import { accuracyAt, buildTable, readFrequencies } from './zstd-tables';

/** How literals are stored, and how tables are. */
enum Mode { Plain, OneValue, Described, Repeated }
enum Table { LiteralLengths, Distances, MatchLengths }

export function startZstdFrame(state: usize): void {
  startHash(state);
  v128.store(state, i32x4(1, 4, 8, 0), DISTANCES);
  v128.store(state, i32x4(-1, -1, -1, 0), ACCURACIES);
}

/** Returns where the literals' section ends, or 0. */
function readLiterals(state: usize, input: usize, end: usize): usize {
  const header = load<u64>(input);
  const mode = <i32>header & 3;
  const format = (<i32>header >> 2) & 3;
  const isCoded = mode >= Mode.Described;
  const width = isCoded ? 6 + 4 * max(format, 1) : format & 1 ? 8 + 4 * format : 5;
  const count = <usize>(header >> (width == 5 ? 3 : 4)) & ((1 << width) - 1);
  const size = isCoded ? <usize>(header >> (4 + width)) & ((1 << width) - 1) : mode == Mode.Plain ? count : 1;
  input += (4 + (isCoded ? 2 * width : width)) >> 3;
  const after = input + size;
  if (after > end || count > MAX_BLOCK_BYTES) return 0;
  store<u32>(state, count, LITERAL_COUNT);
  const out = state + LITERALS;
  if (mode == Mode.Plain) memory.copy(out, input, count);
  if (mode == Mode.OneValue) memory.fill(out, load<u8>(input), count);
  if (!isCoded) return after;

  if (mode == Mode.Described) store<u32>(state, (input = readHuffmanTable(state, input, after)), HAS_HUFFMAN_TABLE);
  if (load<u32>(state, HAS_HUFFMAN_TABLE) == 0) return 0;
  const table = state + HUFFMAN_TABLE;
  if (format == 0) return expandOneStream(table, input, after, out, count) ? after : 0;
  return expandFourStreams(table, input, after, out, count) ? after : 0;
}

@inline
function setFrequencies(state: usize, first: usize, frequencies: v128): void {
  v128.store(state + 2 * first, i16x8.extend_low_i8x16_s(frequencies), FREQUENCIES);
  v128.store(state + 2 * first + 16, i16x8.extend_high_i8x16_s(frequencies), FREQUENCIES);
}

/** Sets the extra bits of a table's symbols, and the frequencies that they have unless the block has its own. */
function setDefaults(state: usize, table: Table): void {
  memory.fill(state + EXTRA_BITS, 0, 32);
  if (table == Table.LiteralLengths) {
    v128.store(state + 16, i8x16(1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12), EXTRA_BITS);
    store<u32>(state + 32, 0x100f0e0d, EXTRA_BITS);
    setFrequencies(state, 0, i8x16(4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1));
    setFrequencies(state, 16, i8x16(2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1));
    setFrequencies(state, 32, i8x16.splat(-1));
  } else if (table == Table.Distances) {
    for (let symbol: usize = 0; symbol < 32; symbol++) store<u8>(state + symbol, symbol, EXTRA_BITS);
    setFrequencies(state, 0, i8x16(1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1));
    setFrequencies(state, 16, i8x16(1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, 0, 0, 0));
  } else {
    v128.store(state + 32, i8x16(1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11), EXTRA_BITS);
    store<u64>(state + 48, 0x100f0e0d0c, EXTRA_BITS);
    setFrequencies(state, 0, i8x16(1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1));
    setFrequencies(state, 16, i8x16.splat(1));
    setFrequencies(state, 32, i8x16.splat(1));
    setFrequencies(state, 46, i8x16.splat(-1));
  }
}

/** Returns where the table's description ends, or 0. */
function readTable(state: usize, table: Table, mode: Mode, input: usize, end: usize): usize {
  if (mode == Mode.Repeated) return load<i32>(state + 4 * table, ACCURACIES) < 0 ? 0 : input;
  const isDistances = table == Table.Distances;
  const symbols = isDistances ? 32 : table == Table.LiteralLengths ? 36 : 53;
  let accuracy = isDistances ? 5 : 6;
  setDefaults(state, table);
  if (mode == Mode.OneValue) {
    const symbol = <i32>load<u8>(input++);
    if (input > end || symbol >= symbols) return 0;
    memory.fill(state + FREQUENCIES, 0, 2 * symbols);
    store<i16>(state + 2 * symbol, 1, FREQUENCIES);
    accuracy = 0;
  } else if (mode == Mode.Described) {
    accuracy = accuracyAt(input);
    if (accuracy > (isDistances ? 8 : 9) || (input = readFrequencies(state, input, end, symbols)) == 0) return 0;
  }
  const firstBaseline = table == Table.MatchLengths ? 3 : <u32>isDistances;
  buildTable(state, state + SEQUENCE_TABLES + TABLE_BYTES * table, symbols, accuracy, firstBaseline);
  store<i32>(state + 4 * table, accuracy, ACCURACIES);
  return input;
}

/**
 * Expands `input .. end` to `output`, and returns where it ended, or 0 if the block is corrupt. Matches may reach back
 * to `outputStart`, into the blocks before this one.
 */
export function expandZstdBlock(
  state: usize,
  input: usize,
  end: usize,
  outputStart: usize,
  output: usize,
  outputEnd: usize,
): usize {
  if ((input = readLiterals(state, input, end)) == 0) return 0;
  let count = <i32>load<u8>(input++);
  if (count == 255) {
    count = 0x7f00 + <i32>load<u16>(input);
    input += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + <i32>load<u8>(input++);
  if (count > 0) {
    const modes = <i32>load<u8>(input++);
    if (input > end || modes & 3) return 0;
    for (let table = 0; table < 3; table++)
      if ((input = readTable(state, table, (modes >> (6 - 2 * table)) & 3, input, end)) == 0) return 0;
    return runSequences(state, input, end, count, outputStart, output, outputEnd);
  }
  const size = <usize>load<u32>(state, LITERAL_COUNT);
  if (input != end || size > outputEnd - output) return 0;
  memory.copy(output, state + LITERALS, size);
  return output + size;
}
