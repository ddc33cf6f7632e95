import { getHeapStatistics } from 'node:v8';
import { PartwiseError } from '#planner/errors';
import { isNested } from '#planner/types/data-type';
import { batchByteSize } from '#worker/columns/column';
import { readValue } from '#worker/columns/read-value';
import { type Int64Style, objectShape, toJavaScript } from '#worker/javascript/to-javascript';
import type { Rows } from '../backend.js';
import { breathe } from '../local/threads.js';

export type PlainRow = Record<string, unknown>;

/** After this many bytes of rows, the event loop may turn and the heap is looked at. */
const STRIDE_BYTES = 64 * 1024;
/** About the most that a byte of a column becomes in small objects and arrays. */
const EXPANSION = 16;
/** The share of the heap that must stay free, or V8 would spend its time collecting garbage and then abort. */
const HEAP_RESERVE = 0.2;
/** The young generation counts towards the heap's limit, but rows do not stay in it. */
const YOUNG_BYTES = 48 * 2 ** 20;

export const tooLarge = (rowCount: number, limit: string) =>
  new PartwiseError(
    'RESULT_TOO_LARGE',
    `The result, at ${rowCount} rows so far, is more than ${limit} can hold. Read it with batches(), or write it to a file.`,
  );

function freeHeapBytes(): number {
  const { heap_size_limit, used_heap_size } = getHeapStatistics();
  return (heap_size_limit - YOUNG_BYTES) * (1 - HEAP_RESERVE) - used_heap_size;
}

/** Refuses, while the job still runs, a result whose objects could not fit even at their smallest. */
export function checkFitsHeap(rowCount: number, bytes: number): void {
  const least = 48 * rowCount + bytes / 2;
  if (least > 2 ** 22 && least > getHeapStatistics().heap_size_limit) throw tooLarge(rowCount, 'the JavaScript heap');
}

export async function toObjects({ schema, batches }: Rows, int64: Int64Style, signal: AbortSignal) {
  const { keys, blank } = objectShape(schema);
  const converters = schema.map(({ type }) => toJavaScript(type, int64));
  const rows: PlainRow[] = [];
  for (const batch of batches) {
    const { columns, length } = batch;
    const rowBytes = 8 + batchByteSize(batch) / (length || 1);
    const stride = Math.ceil(STRIDE_BYTES / rowBytes);
    const needed = stride * rowBytes * (schema.some(({ type }) => isNested(type)) ? EXPANSION : 1);
    for (let start = 0; start < length; start += stride) {
      if (rows.length > 0 || rowBytes > STRIDE_BYTES) {
        await breathe();
        signal.throwIfAborted();
        if (freeHeapBytes() < needed) throw tooLarge(rows.length, 'the JavaScript heap');
      }
      for (let row = start; row < Math.min(start + stride, length); row++) {
        const object = { ...blank };
        for (let i = 0; i < keys.length; i++) {
          const [value, convert] = [readValue(columns[i], row), converters[i]];
          object[keys[i]] = convert ? convert(value) : value;
        }
        rows.push(object);
      }
    }
  }
  return rows;
}
