import type { Partitioning } from '#planner/physical/physical-plan';
import type { Attribute } from '#planner/plan/expression';
import { BatchBuilder } from '../columns/batch-builder.js';
import { type Batch, type Batches, batchByteSize } from '../columns/column.js';
import { encodeBatch } from '../columns/encode-batch.js';
import { RowSorter } from '../keys/row-sorter.js';
import type { ExchangeContext } from './exchange-context.js';
import { ExchangeStore } from './exchange-store.js';
import {
  bucketCountOf,
  INLINE_BYTES,
  type InlineRows,
  type MapOutput,
  type StoredRows,
  writtenCountOf,
} from './map-output.js';
import { PartitionedFile } from './partitioned-file.js';
import { createPartitioner } from './partitioner.js';
import { writeSortedRuns } from './range-exchange.js';

/** Deals one task's rows out to the partitions of an exchange. */
export async function writeExchange(
  batches: Batches,
  partitioning: Partitioning,
  output: readonly Attribute[],
  task: ExchangeContext,
): Promise<MapOutput> {
  if (partitioning.kind === 'range') return writeSortedRuns(batches, output, task);
  const targetsOf = createPartitioner(partitioning, output, task);
  const first = new BatchBuilder(output);
  const store = new ExchangeStore(output, task);
  let file: PartitionedFile | undefined;
  let rows = 0;
  let bytes = 0;
  for await (const batch of batches) {
    rows += batch.length;
    bytes += batchByteSize(batch);
    if (bytes + rows <= INLINE_BYTES) {
      first.appendRange(batch);
      continue;
    }
    if (!file) {
      const parts = writtenCountOf(partitioning) * bucketCountOf(partitioning);
      file = new PartitionedFile(output, parts, task, store);
      if (first.length > 0) file.add(first.view(), targetsOf(first.view()));
    }
    file.add(batch, targetsOf(batch));
  }
  if (file) return { rows, bytes, ...stored(file, store, partitioning) };
  return { rows, bytes, partitions: rows === 0 ? {} : inline(first.view(), targetsOf(first.view()), partitioning) };
}

function stored(file: PartitionedFile, store: ExchangeStore, partitioning: Partitioning) {
  file.flush();
  const { path } = store.keep();
  const buckets = bucketCountOf(partitioning);
  const partitions: Record<number, StoredRows> = {};
  for (let partition = 0; partition < writtenCountOf(partitioning); partition++) {
    const own = file.parts.slice(partition * buckets, (partition + 1) * buckets);
    if (own.some((chunks) => chunks.length > 0)) partitions[partition] = { kind: 'stored', path, buckets: own };
  }
  return { path, partitions };
}

function inline(batch: Batch, targets: Int32Array, partitioning: Partitioning) {
  const [count, buckets] = [writtenCountOf(partitioning), bucketCountOf(partitioning)];
  const sorter = new RowSorter();
  sorter.sort(targets, batch.length, count * buckets);
  const builder = new BatchBuilder(batch.columns);
  const partitions: Record<number, InlineRows> = {};
  for (let partition = 0; partition < count; partition++) {
    const first = partition * buckets;
    const rows = sorter.rowsOf(first, first + buckets);
    if (rows.length === 0) continue;
    builder.reset();
    builder.appendRows(batch, rows, rows.length);
    const starts = Array.from({ length: buckets + 1 }, (_, i) => sorter.starts[first + i] - sorter.starts[first]);
    partitions[partition] = { kind: 'inline', encoded: encodeBatch(builder.view()), starts };
  }
  return partitions;
}
