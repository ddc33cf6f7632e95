// The exchange of a parallel sort. Map tasks write sorted runs and note the first key of every block. Each consuming
// task merges one range of keys, from the blocks that may hold any.

import type { Exchange } from '#planner/physical/physical-plan';
import { partitionCountOf } from '#planner/physical/walk-stage';
import { BINARY } from '#planner/types/data-type';
import { columnOf } from '../columns/builder.js';
import { type Batch, type Batches, type BytesColumn, batchByteSize } from '../columns/column.js';
import { decodeBatch, encodeBatch } from '../columns/encode-batch.js';
import { BytesBuilder } from '../columns/flat-builders.js';
import { sliceBatch } from '../columns/slice.js';
import { asBuffer } from '../columns/utf8.js';
import { compareKeys, searchKeys } from '../keys/sort-keys.js';
import type { ExchangeContext } from './exchange-context.js';
import { ChunkReader, ExchangeStore } from './exchange-store.js';
import { INLINE_BYTES, type MapOutput, type SortedBlock } from './map-output.js';
import { mergeRuns } from './merge-runs.js';
import { ALL_KEYS, narrowToRange } from './range-bounds.js';
import { keyedFields, keysOf } from './sort-buffer.js';
import type { Fields } from './spill-file.js';

/** Bounds are cut to this length. That can make partitions uneven, but never puts a row in the wrong one. */
const MAX_BOUND_BYTES = 128;

/** Stores what `sortRuns` gives. A run lasts for as long as the keys go on rising. */
export async function writeSortedRuns(batches: Batches, fields: Fields, task: ExchangeContext): Promise<MapOutput> {
  const store = new ExchangeStore(keyedFields(fields), task);
  const lastKey = new BytesBuilder(BINARY);
  const runs: SortedBlock[][] = [];
  let rows = 0;
  let bytes = 0;
  for await (const batch of batches) {
    const keys = keysOf(batch);
    if (runs.length === 0 || compareKeys(keys, 0, lastKey.view(), 0) < 0) runs.push([]);
    lastKey.reset();
    lastKey.appendRange(keys, batch.length - 1, batch.length);
    rows += batch.length;
    bytes += batchByteSize(batch);
    const data = bytes <= INLINE_BYTES ? encodeBatch(batch) : store.write(batch);
    runs[runs.length - 1].push({ firstKey: firstKeyOf(keys), rows: batch.length, data });
  }
  return { rows, bytes, runs, partitions: {}, ...store.keep() };
}

const firstKeyOf = ({ bytes, offsets }: BytesColumn) =>
  asBuffer(bytes).toString('latin1', offsets[0], Math.min(offsets[1], offsets[0] + MAX_BOUND_BYTES));

export function readSortedRange(exchange: Exchange, task: ExchangeContext, partition: number): Batches {
  const given = task.mapOutputs(exchange.stageId);
  // A task that reads several partitions is given everything.
  const outputs = given[0]?.range ? given : narrowToRange(given, partitionCountOf(exchange), partition);
  const fields = keyedFields(exchange.output);
  const reader = new ChunkReader(task);
  function* readShare(blocks: readonly SortedBlock[], { path, range = ALL_KEYS }: MapOutput): Generator<Batch> {
    const bounds = columnOf(BINARY, [
      Buffer.from(range.low, 'latin1'),
      Buffer.from(range.high, 'latin1'),
    ]) as BytesColumn;
    const buffer = task.heapBuffer();
    for (const { data } of blocks) {
      const block = decodeBatch(data instanceof Uint8Array ? data : reader.read(data, path, buffer), fields);
      const start = searchKeys(keysOf(block), 0, bounds, 0, false);
      yield sliceBatch(block, start, searchKeys(keysOf(block), start, bounds, 1, false));
    }
    buffer.release();
  }
  const shares = outputs.flatMap((output) => output.runs?.map((blocks) => readShare(blocks, output)) ?? []);
  return mergeRuns(shares, exchange.output, task);
}
