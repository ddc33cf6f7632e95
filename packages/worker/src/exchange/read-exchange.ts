import type { Exchange } from '#planner/physical/physical-plan';
import type { Batches } from '../columns/column.js';
import { decodeBatch } from '../columns/encode-batch.js';
import { sliceBatch } from '../columns/slice.js';
import type { ExchangeContext } from './exchange-context.js';
import { ChunkReader } from './exchange-store.js';
import { bucketCountOf, writersOf, writtenPartitionsOf } from './map-output.js';
import { readSortedRange } from './range-exchange.js';

/** One partition's rows. Those of a bucket come in the order of the map tasks, and of each task's input. */
export async function* readExchange(exchange: Exchange, task: ExchangeContext, partition = task.partition): Batches {
  for (const bucket of readBuckets(exchange, task, partition)) yield* bucket;
}

/** As `readExchange`, in sets that share no key. They share a buffer: finish one before starting the next. */
export function readBuckets(exchange: Exchange, task: ExchangeContext, partition = task.partition): Batches[] {
  const { partitioning, output } = exchange;
  if (partitioning.kind === 'range') return [readSortedRange(exchange, task, partition)];
  const outputs = writersOf(task.mapOutputs(exchange.stageId), exchange, partition);
  const written = writtenPartitionsOf(exchange, partition).map((index) =>
    outputs.flatMap(({ partitions }) => partitions[index] ?? []),
  );
  const [reader, buffer] = [new ChunkReader(task), task.heapBuffer()];
  /** Without a bucket it reads all of them, which only inline rows allow. */
  async function* read(sources: (typeof written)[number], bucket?: number): Batches {
    for (const source of sources) {
      if (source.kind === 'inline') {
        const batch = decodeBatch(source.encoded, output);
        const rows = bucket === undefined ? batch : sliceBatch(batch, source.starts[bucket], source.starts[bucket + 1]);
        if (rows.length > 0) yield rows;
      } else {
        for (const chunk of source.buckets[bucket ?? 0])
          yield decodeBatch(reader.read(chunk, source.path, buffer), output);
      }
    }
  }
  if (written.flat().every(({ kind }) => kind === 'inline')) return [read(written.flat())];
  return written.flatMap((sources) =>
    Array.from({ length: bucketCountOf(partitioning) }, (_, bucket) => read(sources, bucket)),
  );
}
