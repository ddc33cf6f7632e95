// From values of a fixed size, as Arrow lays them out, to the engine's columns.
import { internalError } from '#planner/errors';
import { CALENDAR_INTERVAL, type DataType } from '#planner/types/data-type';
import { multiplyLong } from '#planner/types/value';
import { createBuilder } from '../../../columns/builder.js';
import { type Column, type FixedValues, storageOf } from '../../../columns/column.js';
import { readInt64, resizeIntegers } from '../../../columns/words.js';
import { asWords, viewAs } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { corrupt } from '../../stores/file-errors.js';
import { rebaseDays, rebaseMicros } from '../julian-calendar.js';
import { int96ToMicros, millisToDays, nanosToMicros, TRUNCATED_TIMES, toMicros } from '../time-units.js';
import type { ArrowField, ArrowType } from './arrow-type.js';
import { isSet } from './decoder.js';

/** Converts the stored bytes of `length` rows, in place or in a buffer of its own. */
type Convert<Result = FixedValues> = (stored: Uint8Array, length: number, validity: Uint8Array | null) => Result;

/** Booleans, numbers, dates, timestamps, durations and intervals. */
export function fixedColumns({ type: stored, name }: ArrowField, type: DataType, scope: TaskScope): Convert<Column> {
  if (stored.kind === 'interval' && type.kind === 'calendarInterval') return calendarIntervals(stored.bytes, scope);
  const convert = converterFor(stored, type, name, scope);
  return (bytes, length, validity) => ({
    layout: 'fixed',
    type,
    length,
    validity,
    values: convert(bytes, length, validity),
  });
}

function converterFor(stored: ArrowType, type: DataType, name: string, scope: TaskScope): Convert {
  const storage = storageOf(type);
  if (storage.layout !== 'fixed') throw internalError(`An Arrow ${stored.kind} is not of fixed width.`);
  if ('ancient' in stored && stored.ancient) {
    const { ancient, ...plain } = stored;
    const convert = converterFor(plain, type, name, scope);
    const rebase = stored.kind === 'date' ? rebaseDays : rebaseMicros;
    return (bytes, length, validity) => rebase(convert(bytes, length, validity) as Int32Array, validity, ancient, name);
  }
  const scratch = scope.heapBuffer();
  if (stored.kind === 'bool') return (bits, length) => unpackBits(bits, scratch.take(length));
  if (stored.kind === 'timestamp' || stored.kind === 'duration')
    return (bytes, _length, validity) => toMicros(asWords(bytes), stored.unit, validity, name, scope);
  if (stored.kind === 'int96')
    return (bytes, _length, validity) => int96ToMicros(asWords(bytes), validity, name, scope);
  if (stored.kind === 'interval' && stored.monthsOnly)
    return (bytes, length) => resizeIntegers(asWords(bytes), 3, true, scratch.array(Int32Array, length), 1);
  if (stored.kind === 'date' && stored.bytes === 8)
    return (bytes, _length, validity) => millisToDays(asWords(bytes), validity, name, scope);
  if (stored.kind === 'float' && stored.bytes === 2)
    return (bytes, length) => widenHalves(halfWords(bytes), scratch.array(Float32Array, length));
  if (stored.kind === 'int' && !stored.signed && stored.bytes < 4) {
    return (bytes, length) => {
      const values = scratch.array(storage.array, length);
      values.set(stored.bytes === 1 ? bytes : halfWords(bytes));
      return values;
    };
  }
  if (stored.kind === 'decimal' && stored.bytes > 4 * storage.width) {
    return (bytes, length, validity) =>
      narrowDecimals(
        asWords(bytes),
        stored.bytes / 4,
        scratch.array(Int32Array, length * storage.width),
        storage.width,
        validity,
      );
  }
  if ((stored.kind === 'int' && !stored.signed) || (stored.kind === 'decimal' && stored.bytes < 4 * storage.width)) {
    const signed = stored.kind === 'decimal';
    return (bytes, length) =>
      resizeIntegers(
        asWords(bytes),
        stored.bytes / 4,
        signed,
        scratch.array(Int32Array, length * storage.width),
        storage.width,
      );
  }
  return (bytes) => viewAs(storage.array, bytes);
}

const halfWords = (bytes: Uint8Array) => new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);

function unpackBits(bits: Uint8Array, target: Uint8Array): Uint8Array {
  for (let row = 0; row < target.length; row++) target[row] = (bits[row >> 3] >> (row & 7)) & 1;
  return target;
}

function widenHalves(halves: Uint16Array, target: FixedValues): FixedValues {
  for (let row = 0; row < halves.length; row++) {
    const exponent = (halves[row] >> 10) & 0x1f;
    const fraction = halves[row] & 0x3ff;
    let magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
    if (exponent === 0x1f) magnitude = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    target[row] = halves[row] & 0x8000 ? -magnitude : magnitude;
  }
  return target;
}

/** Narrows decimals to the words that their precision needs. A value that needs more breaks its own type. */
function narrowDecimals(source: Int32Array, from: number, target: Int32Array, to: number, validity: Uint8Array | null) {
  for (let row = 0, read = 0, write = 0; write < target.length; row++, read += from) {
    for (let word = 0; word < to; word++) target[write++] = source[read + word];
    const sign = target[write - 1] >> 31;
    for (let word = to; word < from; word++)
      if (source[read + word] !== sign && isSet(validity, row))
        throw corrupt('a decimal has more digits than its type');
  }
  return target;
}

/** Of days and milliseconds (8 bytes), of those after months (12), or of months, days and nanoseconds (16). */
function calendarIntervals(bytes: number, scope: TaskScope): Convert<Column> {
  const builder = createBuilder(CALENDAR_INTERVAL, scope);
  return (stored, length, validity) => {
    const words = asWords(stored);
    builder.reset();
    for (let row = 0; row < length; row++) {
      if (!isSet(validity, row)) builder.appendNull();
      else if (bytes === 8) builder.append([0, words[2 * row], multiplyLong(words[2 * row + 1], 1000)]);
      else if (bytes === 12)
        builder.append([words[3 * row], words[3 * row + 1], multiplyLong(words[3 * row + 2] >>> 0, 1000)]);
      else {
        if (nanosToMicros(words, 2 * row + 1)) scope.count(TRUNCATED_TIMES, 1);
        builder.append([words[4 * row], words[4 * row + 1], readInt64(words, 2 * row + 1)]);
      }
    }
    return builder.view();
  };
}
