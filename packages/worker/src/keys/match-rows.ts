import { type BytesColumn, type Column, type FixedColumn, isValid, widthOf } from '../columns/column.js';
import { fitsWindow, heapStrings } from '../columns/heap-strings.js';
import { inHeap } from '../memory/arena.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops } from '../wasm/key-loops.js';
import { compareRows } from './compare-rows.js';

/** Rows of a batch, each paired with the stored key `ids[row]` that has its hash. */
export interface Candidates {
  readonly rows: Int32Array;
  readonly count: number;
  readonly ids: Int32Array;
}

/** What replaces the id of a row that is not the key it was paired with. */
export const MISMATCH = -2;

/** Marks the candidates whose value in `column` is not the stored one, and returns whether there were any. */
export function markMismatches(column: Column, stored: Column, candidates: Candidates): boolean {
  if (column.layout === 'bytes') return matchBytes(column, stored as BytesColumn, candidates);
  if (column.layout === 'fixed' && column.values instanceof Int32Array)
    return matchWords(column, stored as FixedColumn, candidates);
  const { rows, count, ids } = candidates;
  let found = false;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    if (ids[row] < 0 || compareRows(column, row, stored, ids[row]) === 0) continue;
    ids[row] = MISMATCH;
    found = true;
  }
  return found;
}

function matchWords(column: FixedColumn, stored: FixedColumn, { rows, count, ids }: Candidates): boolean {
  const [words, storedWords] = [column.values as Int32Array, stored.values as Int32Array];
  const width = widthOf(column.type);
  const hasNulls = column.validity !== null || stored.validity !== null;
  let found = false;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const id = ids[row];
    if (id < 0) continue;
    let difference = 0;
    for (let word = 0; word < width; word++) difference |= words[row * width + word] ^ storedWords[id * width + word];
    if (hasNulls ? agree(column, row, stored, id, difference) : difference === 0) continue;
    ids[row] = MISMATCH;
    found = true;
  }
  return found;
}

const differenceSpace = new HeapBuffer();
const idSpace = new HeapBuffer();

function matchBytes(column: BytesColumn, stored: BytesColumn, candidates: Candidates): boolean {
  const { rows, count, ids } = candidates;
  const differences = differenceSpace.ints(count);
  if (inHeap(stored.bytes) && inHeap(stored.offsets) && fitsWindow(column, 0, column.length)) {
    const { offsets, bytes } = heapStrings(column, 0, column.length);
    const idsAt = idSpace.addressOf(ids.subarray(0, column.length));
    differences.set(rows.subarray(0, count));
    keyLoops().differStrings(
      offsets,
      bytes,
      stored.offsets.byteOffset,
      stored.bytes.byteOffset,
      idsAt,
      differences.byteOffset,
      count,
    );
  } else differStrings(column, stored, candidates, differences);
  const hasNulls = column.validity !== null || stored.validity !== null;
  let found = false;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    if (ids[row] < 0 || (hasNulls ? agree(column, row, stored, ids[row], differences[i]) : differences[i] === 0))
      continue;
    ids[row] = MISMATCH;
    found = true;
  }
  return found;
}

/** As the loop of that name in WebAssembly, for strings that are too many for the arena. */
function differStrings(column: BytesColumn, stored: BytesColumn, { rows, count, ids }: Candidates, out: Int32Array) {
  const { offsets, bytes } = column;
  const { offsets: storedOffsets, bytes: storedBytes } = stored;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const storedView = new DataView(storedBytes.buffer, storedBytes.byteOffset, storedBytes.length);
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const id = ids[row];
    if (id < 0) continue;
    const a = offsets[row];
    const b = storedOffsets[id];
    const length = offsets[row + 1] - a;
    let difference = length ^ (storedOffsets[id + 1] - b);
    if (difference === 0 && length < 4)
      for (let k = 0; k < length; k++) difference |= bytes[a + k] ^ storedBytes[b + k];
    else if (difference === 0) {
      const last = length - 4;
      difference = view.getInt32(a + last, true) ^ storedView.getInt32(b + last, true);
      for (let k = 0; k < last; k += 4) difference |= view.getInt32(a + k, true) ^ storedView.getInt32(b + k, true);
    }
    out[i] = difference;
  }
}

/** Two NULLs agree, whatever lies under them. */
function agree(column: Column, row: number, stored: Column, id: number, difference: number): boolean {
  const valid = isValid(column, row);
  return valid === isValid(stored, id) && (!valid || difference === 0);
}
