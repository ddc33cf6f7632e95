import { type Column, type FixedColumn, widthOf } from '../columns/column.js';
import { anyNegative, gatherValues } from '../columns/gather.js';
import { nullRowsOf } from '../columns/null-rows.js';
import { BatchPicker } from '../columns/picker.js';
import { atLeast } from '../memory/grow.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops } from '../wasm/key-loops.js';
import { boundsOf, isIntegerKey, keyWords } from './integer-keys.js';

const UNKNOWN = -2;
const ASKED = -3;
/** Integers with more entries than this are likely to span a smaller range. */
const MAX_INTEGER_ENTRIES = 1024;
/** Having failed on integers, it spares so many batches the search for their bounds. */
const RESTING_BATCHES = 32;

const placeSpace = new HeapBuffer();
const digitSpace = new HeapBuffer();

/** How one key column gives a number below `size`: by its codes, or else by its distance from `least`. */
interface Digit {
  readonly entries?: Column;
  /** An earlier column that has the same codes, and so speaks for this one. */
  readonly twin: number;
  readonly least: number;
  readonly size: number;
}

/**
 * Remembers the ids of keys whose every column is a constant, a dictionary or integers of a small range. Together they
 * are the digits of a place in an array, so a combination is hashed and compared only when it first appears.
 */
export class CodeCache {
  private digits: readonly Digit[] = [];
  private ids: Int32Array = new Int32Array(0);
  private isClear = false;
  private rowsSeen = 0;
  private rest = 0;
  private missed = new Int32Array(0);
  private picker: BatchPicker | undefined;

  constructor(
    private readonly spareBytes: number,
    private readonly buffer: HeapBuffer,
  ) {}

  /** Writes each row's id, asking `lookUp` for those that it does not know. False means that it cannot help. */
  find(
    keys: readonly Column[],
    count: number,
    ids: Int32Array,
    lookUp: (keys: readonly Column[], count: number) => Int32Array,
  ): boolean {
    if (!this.prepare(keys, count)) return false;
    const places = this.placesOf(keys, count);
    const known = this.ids;
    gatherValues(known, 1, places, count, ids, 0);
    if (!anyNegative(ids, count)) return true;
    this.missed = atLeast(this.missed, count);
    const { missed } = this;
    let missing = 0;
    for (let row = 0; row < count; row++) {
      if (known[places[row]] !== UNKNOWN) continue;
      known[places[row]] = ASKED;
      missed[missing++] = row;
    }
    if (missing === 0) return true;
    this.picker ??= new BatchPicker(keys);
    const found = lookUp(
      this.picker.pick({ length: count, columns: keys }, missed.subarray(0, missing)).columns,
      missing,
    );
    for (let i = 0; i < missing; i++) known[places[missed[i]]] = found[i];
    gatherValues(known, 1, places, count, ids, 0);
    return true;
  }

  forget(): void {
    this.isClear = false;
    this.rowsSeen = 0;
  }

  allocatedBytes(): number {
    return this.ids.byteLength;
  }

  private prepare(keys: readonly Column[], count: number): boolean {
    if (this.rest-- > 0 || !keys.every((key) => codesOf(key) || isIntegerKey(key.type))) return false;
    const digits = keys.map((_, i) => digitOf(keys, i, count, this.digits[i]));
    const size = digits.reduce((product, digit) => product * digit.size, 1);
    if (4 * size > this.spareBytes) {
      this.digits = [];
      this.rest = RESTING_BATCHES;
      return false;
    }
    if (digits.some((digit, i) => digit !== this.digits[i])) this.forget();
    this.digits = digits;
    // Clearing the array must cost little beside the rows that use it, however soon the dictionaries change.
    this.rowsSeen += count;
    if (8 * this.rowsSeen < size) return false;
    if (!this.isClear) this.ids = this.buffer.array<Int32Array>(Int32Array, size).fill(UNKNOWN);
    this.isClear = true;
    return true;
  }

  private placesOf(keys: readonly Column[], count: number): Int32Array {
    const own = keys.length === 1 && this.digits[0].entries && codesOf(keys[0]);
    if (own) return own;
    const places = placeSpace.ints(count).fill(0);
    for (const [i, { entries, least, size }] of this.digits.entries()) {
      if (size === 1) continue;
      if (entries) appendDigits(codesOf(keys[i]) as Int32Array, 1, 0, size, count, places);
      else appendIntegers(keys[i] as FixedColumn, least, size, count, places);
    }
    return places;
  }
}

export const codesOf = ({ encoding }: Column) => (encoding?.kind === 'selection' ? undefined : encoding?.codes);

const usesCodes = ({ type, encoding }: Column) =>
  !isIntegerKey(type) || (encoding !== undefined && isScattered(encoding.entries));

const scattered = new WeakMap<Column, boolean>();

/** Other integers go by their range, which is about as small, and outlasts the dictionary. */
function isScattered(entries: Column): boolean {
  if (entries.length > MAX_INTEGER_ENTRIES || entries.length === 1) return entries.length === 1;
  if (!scattered.has(entries)) {
    const bounds = boundsOf(entries);
    scattered.set(entries, !bounds || bounds.greatest - bounds.least > 2 * entries.length);
  }
  return scattered.get(entries) as boolean;
}

/** `last` itself, if that still serves. */
function digitOf(keys: readonly Column[], index: number, count: number, last: Digit | undefined): Digit {
  const key = keys[index];
  const codes = codesOf(key);
  const entries = codes && key.encoding?.entries;
  const first = codes ? keys.findIndex((each) => codesOf(each) === codes && usesCodes(each)) : -1;
  if (entries && first >= 0) {
    const twin = first === index ? -1 : first;
    if (last?.entries === entries && last.twin === twin) return last;
    return { entries, twin, least: 0, size: twin < 0 ? entries.length : 1 };
  }
  const bounds = boundsOf(key, count) ?? { least: 0, greatest: 0 };
  let [least, greatest] = [Number(bounds.least), Number(bounds.greatest)];
  if (last && !last.entries) {
    if (least >= last.least && greatest < last.least + last.size - 1) return last;
    [least, greatest] = [Math.min(least, last.least), Math.max(greatest, last.least + last.size - 2)];
  }
  // The last number is NULL's.
  return { twin: -1, least, size: Number.isSafeInteger(2 * least) ? greatest - least + 2 : Infinity };
}

/** Within a small range, the low words tell integers apart. */
function appendDigits(
  words: Int32Array,
  width: number,
  least: number,
  size: number,
  count: number,
  places: Int32Array,
) {
  keyLoops().appendDigits(
    digitSpace.addressOf(words.subarray(0, width * count)),
    width,
    count,
    least,
    size,
    places.byteOffset,
  );
}

function appendIntegers(key: FixedColumn, least: number, size: number, count: number, places: Int32Array): void {
  const words = keyWords(key, count);
  const width = widthOf(key.type);
  appendDigits(words, width, least | 0, size, count, places);
  for (const row of nullRowsOf(key, count)) places[row] += size - 1 - ((words[row * width] - (least | 0)) | 0);
}
