import type { Exchange } from '#planner/physical/physical-plan';
import type { Batch, Batches } from '../columns/column.js';
import { decodeBatch } from '../columns/encode-batch.js';
import { sliceBatch } from '../columns/slice.js';
import type { HeapBuffer } from '../memory/heap-buffer.js';
import type { ExchangeContext } from './exchange-context.js';
import { bucketCountOf, type InlineRows, type StoredRows } from './map-output.js';
import { readSortedRange } from './range-exchange.js';
import { TempFile } from './temp-file.js';

/** One partition's rows. Those of a bucket come in the order of the map tasks, and of each task's input. */
export async function* readExchange(exchange: Exchange, task: ExchangeContext, partition = task.partition): Batches {
  for (const bucket of readBuckets(exchange, task, partition)) yield* bucket;
}

/** As `readExchange`, in sets that share no key. They share a buffer: finish one before starting the next. */
export function readBuckets(exchange: Exchange, task: ExchangeContext, partition = task.partition): Batches[] {
  const { partitioning } = exchange;
  if (partitioning.kind === 'range') return [readSortedRange(exchange, partitioning.count, task, partition)];
  const sources = task
    .mapOutputs(exchange.stageId)
    .flatMap(({ partitions }) => partitions['count' in partitioning ? partition : 0] ?? []);
  const reader = new ExchangeReader(exchange, task, sources);
  if (sources.every(({ kind }) => kind === 'inline')) return [reader.read()];
  return Array.from({ length: bucketCountOf(partitioning) }, (_, bucket) => reader.read(bucket));
}

class ExchangeReader {
  private readonly buffer: HeapBuffer;
  private file: TempFile | undefined;

  constructor(
    private readonly exchange: Exchange,
    task: ExchangeContext,
    private readonly sources: readonly (InlineRows | StoredRows)[],
  ) {
    this.buffer = task.heapBuffer();
    task.defer(() => this.file?.close());
  }

  /** Without a bucket it reads all of them, which only inline rows allow. */
  async *read(bucket?: number): Batches {
    for (const source of this.sources) {
      if (source.kind === 'inline') {
        const batch = decodeBatch(source.encoded, this.exchange.output);
        const rows = bucket === undefined ? batch : sliceBatch(batch, source.starts[bucket], source.starts[bucket + 1]);
        if (rows.length > 0) yield rows;
      } else {
        for (const batch of this.readStored(source, bucket ?? 0)) yield batch;
      }
    }
  }

  private *readStored({ path, buckets }: StoredRows, bucket: number): Generator<Batch> {
    for (const chunk of buckets[bucket]) {
      if (this.file?.path !== path) {
        this.file?.close();
        this.file = TempFile.open(path);
      }
      const bytes = this.buffer.take(chunk.size);
      this.file.read(chunk, bytes);
      yield decodeBatch(bytes, this.exchange.output);
    }
  }
}
