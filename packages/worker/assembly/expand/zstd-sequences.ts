// A sequence is some literals and then a match. Its three numbers come from three tables that share one bit stream.
import { copyBy16, copyMatch } from './copy';
import { bitsAt, lastPosition, top } from './zstd-bits';
import { ACCURACIES, DISTANCES, LITERAL_COUNT, LITERALS, SEQUENCE_TABLES, TABLE_BYTES } from './zstd-state';
import { BASELINE, NEXT_STATE, STATE_BITS, VALUE_BITS } from './zstd-tables';

/** Runs `count` sequences and adds the literals that are left. Returns where the output ended, or 0. */
export function runSequences(
  state: usize,
  input: usize,
  end: usize,
  count: i32,
  outputStart: usize,
  output: usize,
  outputEnd: usize,
): usize {
  let position = lastPosition(input, input, end);
  if (position < 0) return 0;
  const literalTable = state + SEQUENCE_TABLES;
  const distanceTable = literalTable + TABLE_BYTES;
  const matchTable = distanceTable + TABLE_BYTES;
  let literalBits = load<i32>(state, ACCURACIES);
  let distanceBits = load<i32>(state + 4, ACCURACIES);
  let matchBits = load<i32>(state + 8, ACCURACIES);
  let bits = bitsAt(input, position);
  let literalEntry = literalTable + 8 * top(bits, literalBits);
  let distanceEntry = distanceTable + 8 * top(bits << literalBits, distanceBits);
  let matchEntry = matchTable + 8 * top(bits << (literalBits + distanceBits), matchBits);
  let literals = state + LITERALS;
  const literalsEnd = literals + load<u32>(state, LITERAL_COUNT);

  do {
    // The bits of the states are counted off only now, since the last sequence has none.
    position -= literalBits + distanceBits + matchBits;
    if (position < 0) return 0;
    bits = bitsAt(input, position);
    const distanceExtra = <i32>load<u8>(distanceEntry, VALUE_BITS);
    const matchExtra = <i32>load<u8>(matchEntry, VALUE_BITS);
    const literalExtra = <i32>load<u8>(literalEntry, VALUE_BITS);
    let distance = <usize>(load<u32>(distanceEntry, BASELINE) + top(bits, distanceExtra));
    let matchSize = <usize>load<u32>(matchEntry, BASELINE);
    let literalSize = <usize>load<u32>(literalEntry, BASELINE);
    position -= distanceExtra;
    bits <<= distanceExtra;
    // The 57 bits at hand hold a distance and the three states. Few sequences need more.
    if (matchExtra | literalExtra) {
      bits = bitsAt(input, position);
      matchSize += top(bits, matchExtra);
      literalSize += top(bits << matchExtra, literalExtra);
      position -= matchExtra + literalExtra;
      bits = bitsAt(input, position);
    }
    literalBits = <i32>load<u8>(literalEntry, STATE_BITS);
    matchBits = <i32>load<u8>(matchEntry, STATE_BITS);
    distanceBits = <i32>load<u8>(distanceEntry, STATE_BITS);
    literalEntry = literalTable + <usize>load<u16>(literalEntry, NEXT_STATE) + 8 * top(bits, literalBits);
    bits <<= literalBits;
    matchEntry = matchTable + <usize>load<u16>(matchEntry, NEXT_STATE) + 8 * top(bits, matchBits);
    distanceEntry = distanceTable + <usize>load<u16>(distanceEntry, NEXT_STATE) + 8 * top(bits << matchBits, distanceBits);

    distance = recall(state, distance, literalSize);
    if (literalSize > literalsEnd - literals || literalSize + matchSize > outputEnd - output) return 0;
    copyBy16(output, literals, literalSize);
    literals += literalSize;
    output += literalSize;
    if (distance - 1 >= output - outputStart) return 0;
    copyMatch(output, distance, matchSize);
    output += matchSize;
  } while (--count > 0);

  const rest = literalsEnd - literals;
  if (position != 0 || rest > outputEnd - output) return 0;
  memory.copy(output, literals, rest);
  return output + rest;
}

/** The distance that `code` stands for, which becomes the latest. The codes up to 3 name one of the latest three. */
@inline
function recall(state: usize, code: usize, literalSize: usize): usize {
  const first = <usize>load<u32>(state, DISTANCES);
  const second = <usize>load<u32>(state + 4, DISTANCES);
  const third = <usize>load<u32>(state + 8, DISTANCES);
  const choice = code + <usize>(literalSize == 0);
  if (choice == 1) return first;
  const distance = code > 3 ? code - 3 : choice == 2 ? second : choice == 3 ? third : first - 1;
  store<u32>(state, distance, DISTANCES);
  store<u32>(state + 4, first, DISTANCES);
  if (choice != 2) store<u32>(state + 8, second, DISTANCES);
  return distance;
}
