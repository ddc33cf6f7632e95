import type { DataType } from '#planner/types/data-type';
import { copyBytes } from '../../../columns/utf8.js';
import { asWords, type HeapBuffer } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Body } from './body.js';
import { type Decoder, isSet, MAX_WINDOW_ELEMENTS, rangeReader, validityReader, WindowTooLarge } from './decoder.js';

/** A view is four words: the length, then either the bytes themselves, or a prefix, a buffer's number and an offset. */
const VIEW_BYTES = 16;
const INLINE_BYTES = 12;
const FIRST_DATA_BUFFER = 2;

/** The part of one data buffer that a window's rows point into. */
interface Stretch {
  start: number;
  end: number;
  /** The bytes that the rows take of it. */
  used: number;
  bytes?: Uint8Array;
}

/** String and binary views, which Polars writes, copied into offsets and bytes. */
export function decodeViews(node: number, type: DataType, scope: TaskScope): Decoder {
  const readValidity = validityReader(scope, node);
  const readViews = rangeReader(scope, node, 1);
  const [offsetScratch, byteScratch, dataScratch] = [scope.heapBuffer(), scope.heapBuffer(), scope.heapBuffer()];
  return (body, start, end) => {
    const length = end - start;
    const views = readViews(body, start * VIEW_BYTES, end * VIEW_BYTES);
    const validity = readValidity(body, start, end);
    const offsets = offsetScratch.array(Int32Array, length + 1);
    const stretches = measure(asWords(views), validity, offsets, body.bufferCount(node) - FIRST_DATA_BUFFER);
    load(stretches, body, node, dataScratch);
    const bytes = byteScratch.take(offsets[length] + INLINE_BYTES);
    gather(views, offsets, stretches, bytes);
    return { layout: 'bytes', type, length, validity, offsets, bytes: bytes.subarray(0, offsets[length]) };
  };
}

/** Fills in the offsets, and finds the stretch of each data buffer that is used. */
function measure(views: Int32Array, validity: Uint8Array | null, offsets: Int32Array, bufferCount: number) {
  const stretches = new Map<number, Stretch>();
  let total = 0;
  offsets[0] = 0;
  for (let row = 0; row < offsets.length - 1; row++) {
    const size = isSet(validity, row) ? views[4 * row] : 0;
    if (size >>> 0 > INLINE_BYTES) {
      const buffer = views[4 * row + 2];
      const start = views[4 * row + 3];
      if ((size | start) < 0 || buffer >>> 0 >= bufferCount) throw outside();
      const stretch = stretches.get(buffer);
      if (!stretch) stretches.set(buffer, { start, end: start + size, used: size });
      else {
        stretch.start = Math.min(stretch.start, start);
        stretch.end = Math.max(stretch.end, start + size);
        stretch.used += size;
      }
    }
    total += size;
    offsets[row + 1] = total;
  }
  if (total > MAX_WINDOW_ELEMENTS) throw new WindowTooLarge();
  return stretches;
}

/** After a sort or a join the views point all over their buffers, which are then read once for the whole batch. */
function load(stretches: Map<number, Stretch>, body: Body, node: number, scratch: HeapBuffer): void {
  const isDense = ({ start, end, used }: Stretch) => end - start <= 4 * used + 4096;
  let denseBytes = 0;
  for (const [buffer, stretch] of stretches) {
    if (stretch.end > body.size(node, FIRST_DATA_BUFFER + buffer)) throw outside();
    if (isDense(stretch)) denseBytes += stretch.end - stretch.start;
  }
  let free = scratch.take(denseBytes);
  for (const [buffer, stretch] of stretches) {
    if (isDense(stretch)) {
      stretch.bytes = free.subarray(0, stretch.end - stretch.start);
      free = free.subarray(stretch.bytes.length);
      body.copy(node, FIRST_DATA_BUFFER + buffer, stretch.start, stretch.bytes);
    } else stretch.bytes = body.whole(node, FIRST_DATA_BUFFER + buffer).subarray(stretch.start);
  }
}

function gather(views: Uint8Array, offsets: Int32Array, stretches: Map<number, Stretch>, target: Uint8Array): void {
  const words = asWords(views);
  const writer = new DataView(target.buffer, target.byteOffset, target.length);
  for (let row = 0; row < offsets.length - 1; row++) {
    const at = offsets[row];
    const size = offsets[row + 1] - at;
    if (size <= INLINE_BYTES) {
      // All twelve bytes, whatever the size: the next row overwrites the excess.
      writer.setInt32(at, words[4 * row + 1], true);
      writer.setInt32(at + 4, words[4 * row + 2], true);
      writer.setInt32(at + 8, words[4 * row + 3], true);
    } else {
      const { start, bytes } = stretches.get(words[4 * row + 2]) as Required<Stretch>;
      const from = words[4 * row + 3] - start;
      copyBytes(bytes, from, from + size, target, at);
    }
  }
}

const outside = () => corrupt('an Arrow string view points outside its buffers');
