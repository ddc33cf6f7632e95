import type { Schema } from '#planner/types/data-type';
import type { Batch } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { bufferCounts } from './arrow-type.js';
import { BatchDecoder, type DictionaryBodies } from './batch-decoder.js';
import { type Body, BufferPool, MessageBody } from './body.js';
import type { ArrowLayout, DictionaryPlace } from './layout.js';
import { BATCH_MESSAGE, DICTIONARY_MESSAGE, expectMessage } from './message.js';

/**
 * A stretch of a file, counted in record batches: 2.5 is the middle row of the third. A file's footer does not say how
 * many rows a batch has, and so none need be looked at to cut it.
 */
export interface BatchRange {
  readonly from: number;
  readonly to: number;
}

/** The row at a fraction of a batch. Neighbouring ranges agree on it, and it is a multiple of 8. */
const rowAt = (fraction: number, length: number) =>
  fraction >= 1 ? length : Math.floor((Math.max(fraction, 0) * length) / 8) * 8;

/** The rows in `range`, in borrowed batches. */
export async function* readBatches(
  source: ByteSource,
  layout: ArrowLayout,
  columns: Schema,
  { from, to }: BatchRange,
  scope: TaskScope,
): AsyncGenerator<Batch> {
  const decoder = new BatchDecoder(layout.fields, columns, dictionariesOf(source, layout, scope), scope);
  const counts = bufferCounts(layout.fields);
  const pool = new BufferPool(scope);
  for (let batch = Math.floor(from); batch < to; batch++) {
    const message = expectMessage(source, layout.positions[batch], BATCH_MESSAGE);
    const body = new MessageBody(source, message, counts, pool);
    const start = rowAt(from - batch, body.length);
    const end = rowAt(to - batch, body.length);
    if (start >= end) continue;
    for (const window of decoder.windows(body, start, end)) {
      scope.count('bytesRead', body.bytesRead);
      body.bytesRead = 0;
      yield window;
    }
  }
}

/** The number of rows before a point in the file. */
export function countRowsBefore(source: ByteSource, layout: ArrowLayout, point: number): number {
  let rows = 0;
  for (let batch = 0; batch < point; batch++)
    rows += rowAt(point - batch, expectMessage(source, layout.positions[batch], BATCH_MESSAGE).header.int64(0));
  return rows;
}

function dictionariesOf(
  source: ByteSource,
  { dictionaries, isStream }: ArrowLayout,
  scope: TaskScope,
): DictionaryBodies {
  const pools = new Map<number, BufferPool>();
  const opened = new Map<number, Map<DictionaryPlace, Body>>();
  return (id, values, user) => {
    const places = dictionaries.filter((place) => place.id === id && (!isStream || place.position < user.position));
    const pool = pools.get(id) ?? new BufferPool(scope);
    pools.set(id, pool);
    const open = (place: DictionaryPlace) =>
      opened.get(id)?.get(place) ??
      new MessageBody(source, expectMessage(source, place.position, DICTIONARY_MESSAGE), bufferCounts([values]), pool);
    const lastReplacement = places.findLastIndex((place) => !place.isDelta);
    const bodies = new Map(places.slice(Math.max(0, lastReplacement)).map((place) => [place, open(place)]));
    opened.set(id, bodies);
    return [...bodies.values()];
  };
}
