import { isNested } from '#planner/types/data-type';
import { batchByteSize, type Int64Style, objectShape, readValue, toJavaScript } from '#worker/entry/rows';
import type { Rows } from '../backend/backend.js';
import { breathe } from '../backend/breathe.js';
import { freeHeapBytes, tooLarge } from './size-limits.js';

export type PlainRow = Record<string, unknown>;

/** After this many bytes of rows, the event loop may turn and the heap is looked at. */
const STRIDE_BYTES = 64 * 1024;
/** About the most that a byte of a column becomes in small objects and arrays. */
const EXPANSION = 16;

export async function toObjects({ schema, batches }: Rows, int64: Int64Style, signal?: AbortSignal) {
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
        signal?.throwIfAborted();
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
