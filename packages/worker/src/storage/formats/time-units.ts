// Files count time in several units, and the engine in microseconds and days. These convert 64-bit values in place.
import { PartwiseError } from '#planner/errors';
import { addLong, fitsInt64, multiplyLong } from '#planner/types/value';
import { readInt64, writeInt64 } from '../../columns/words.js';
import type { TaskScope } from '../../memory/task-scope.js';
import type { TimeUnit } from './arrow/arrow-type.js';
import { isSet } from './arrow/decoder.js';

/** Counts the values that had digits finer than their Spark type keeps. */
export const TRUNCATED_TIMES = 'truncatedTimes';

const WORD = 2 ** 32;
const MILLIS_PER_DAY = 86_400_000;
const JULIAN_DAY_OF_1970 = 2_440_588;

export const outOfRange = (name: string) =>
  new PartwiseError('DATETIME_OVERFLOW', `A value of the column ${name} is beyond the range of its Spark type.`);

export function toMicros(
  words: Int32Array,
  unit: TimeUnit,
  validity: Uint8Array | null,
  name: string,
  scope: TaskScope,
) {
  const length = words.length / 2;
  if (unit === 'nanosecond') {
    let truncated = 0;
    for (let row = 0; row < length; row++) if (nanosToMicros(words, row) && isSet(validity, row)) truncated++;
    if (truncated > 0) scope.count(TRUNCATED_TIMES, truncated);
  } else if (unit !== 'microsecond') {
    const factor = unit === 'second' ? 1_000_000 : 1000;
    for (let row = 0; row < length; row++) {
      const micros = isSet(validity, row) ? multiplyLong(readInt64(words, row), factor) : 0;
      if (!fitsInt64(micros)) throw outOfRange(name);
      writeInt64(words, row, micros);
    }
  }
  return words;
}

/** Rounds down, by long division so that no BigInt is made, and says whether anything was lost. */
export function nanosToMicros(words: Int32Array, row: number): boolean {
  const high = Math.floor(words[2 * row + 1] / 1000);
  const rest = (words[2 * row + 1] - high * 1000) * WORD + (words[2 * row] >>> 0);
  const low = Math.floor(rest / 1000);
  words[2 * row] = low;
  words[2 * row + 1] = high;
  return low * 1000 !== rest;
}

/** Packs the timestamps into the first two thirds of the words. */
export function int96ToMicros(words: Int32Array, validity: Uint8Array | null, name: string, scope: TaskScope) {
  const length = words.length / 3;
  let truncated = 0;
  for (let row = 0; row < length; row++) {
    const nanos = words[3 * row + 1] * WORD + (words[3 * row] >>> 0);
    const midnight = multiplyLong(words[3 * row + 2] - JULIAN_DAY_OF_1970, 1000 * MILLIS_PER_DAY);
    const sum = isSet(validity, row) ? addLong(midnight, Math.floor(nanos / 1000)) : 0;
    const micros = fitsInt64(sum) ? sum : unwrap(BigInt(sum), name);
    if (nanos % 1000 !== 0 && isSet(validity, row)) truncated++;
    writeInt64(words, row, micros);
  }
  if (truncated > 0) scope.count(TRUNCATED_TIMES, truncated);
  return words.subarray(0, 2 * length);
}

/** Spark counts from the Julian epoch in 64 bits, which wrap around for the last 6,700 years of its range. */
function unwrap(micros: bigint, name: string): bigint {
  const julian = micros + BigInt(JULIAN_DAY_OF_1970 * MILLIS_PER_DAY) * 1000n;
  if (julian !== BigInt.asIntN(64, julian)) throw outOfRange(name);
  return BigInt.asIntN(64, micros);
}

/** Packs the days into the first half of the words. */
export function millisToDays(words: Int32Array, validity: Uint8Array | null, name: string, scope: TaskScope) {
  const length = words.length / 2;
  let truncated = 0;
  for (let row = 0; row < length; row++) {
    const millis = isSet(validity, row) ? Number(readInt64(words, row)) : 0;
    const days = Math.floor(millis / MILLIS_PER_DAY);
    if (days !== (days | 0)) throw outOfRange(name);
    if (days * MILLIS_PER_DAY !== millis) truncated++;
    words[row] = days;
  }
  if (truncated > 0) scope.count(TRUNCATED_TIMES, truncated);
  return words.subarray(0, length);
}
