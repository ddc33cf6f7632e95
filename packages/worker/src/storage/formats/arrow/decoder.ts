import type { DataType } from '#planner/types/data-type';
import type { Column } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ArrowField } from './arrow-type.js';
import type { Body } from './body.js';

/**
 * Reads rows `start .. end` of one field into buffers that it reuses. `start` is a multiple of 8, so that bitmaps need
 * no shifting.
 */
export type Decoder = (body: Body, start: number, end: number) => Column;

export interface DecodeContext {
  readonly scope: TaskScope;
  /** Gains the nodes that decoders read, from which the size of a window is judged. */
  readonly nodes: number[];
  /** The values of the dictionary field at `node`, as they stand for `body`, with the fields of `wanted`. */
  dictionary(node: number, id: number, values: ArrowField, wanted: DataType): EntryReader;
}

/** With `withNull`, the column ends in an added NULL, which it may also keep from an earlier call. */
export type EntryReader = (user: Body, withNull?: boolean) => { entries: Column; count: number };

/** Offsets are 32-bit, and a window is meant to be far smaller. */
export const MAX_WINDOW_ELEMENTS = 2 ** 31 - 16;

/** Thrown to whoever chose the window, who tries again with fewer rows. */
export class WindowTooLarge extends Error {}

/** Reads ranges of one buffer of one node. The bytes are the caller's to change until the next read. */
export function rangeReader(scope: TaskScope, node: number, buffer: number) {
  const scratch = scope.heapBuffer();
  return (body: Body, start: number, end: number): Uint8Array => {
    if (end > start && end > body.size(node, buffer)) throw corrupt('an Arrow buffer is too short for its rows');
    if (end - start > MAX_WINDOW_ELEMENTS) throw new WindowTooLarge();
    const bytes = scratch.take(end - start);
    if (end > start) body.copy(node, buffer, start, bytes);
    return bytes;
  };
}

export function validityReader(scope: TaskScope, node: number) {
  const read = rangeReader(scope, node, 0);
  return (body: Body, start: number, end: number) =>
    body.hasNulls(node) ? read(body, start / 8, Math.ceil(end / 8)) : null;
}

export const isSet = (validity: Uint8Array | null, row: number) =>
  validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
