import type { Exchange, Partitioning } from '#planner/physical/physical-plan';
import { shareOf } from '#planner/physical/task-inputs';
import { partitionCountOf } from '#planner/physical/walk-stage';
import { narrowToRange } from './range-bounds.js';
import type { Chunk } from './temp-file.js';

/** Up to this size an output travels in the task's reply, which costs less than storing it. */
export const INLINE_BYTES = 64 * 1024;

/** One encoded batch, sorted by bucket: bucket b is its rows `starts[b] .. starts[b + 1]`. */
export interface InlineRows {
  readonly kind: 'inline';
  readonly encoded: Uint8Array;
  readonly starts: readonly number[];
}

/** Each bucket's encoded batches, where the map task stored them. */
export interface StoredRows {
  readonly kind: 'stored';
  readonly path?: string;
  readonly buckets: readonly (readonly Chunk[])[];
}

/** Keyed rows in order: an encoded batch, or where the map task stored it. */
export interface SortedBlock {
  /** The start of its first row's normalised key, a byte to a character. */
  readonly firstKey: string;
  readonly rows: number;
  readonly data: Uint8Array | Chunk;
}

/** The keys from `low` up to, and not including, `high`, spelt as `firstKey` is. */
export interface KeyRange {
  readonly low: string;
  readonly high: string;
}

/**
 * What one task wrote for an exchange, as plain data. It is complete before anyone learns of it and nothing changes it
 * afterwards, so tasks on either side can be retried. Only a few rows are ever in it: more go to an `ExchangeStore`.
 */
export interface MapOutput {
  readonly rows: number;
  readonly bytes: number;
  /** The temporary file, if there is one. */
  readonly path?: string;
  /** By partition. One without rows may be missing. */
  readonly partitions: Readonly<Record<number, InlineRows | StoredRows | undefined>>;
  /** A range exchange has these instead. */
  readonly runs?: readonly (readonly SortedBlock[])[];
  /** The keys that the consuming task takes from the runs. */
  readonly range?: KeyRange;
}

/** What the task of one partition reads of a stage's outputs. */
export function forPartition(outputs: readonly MapOutput[], exchange: Exchange, partition: number) {
  const { partitioning } = exchange;
  if (partitioning.kind === 'range') return narrowToRange(outputs, partitionCountOf(exchange), partition);
  if (partitioning.kind === 'shared') {
    const own = writersOf(outputs, exchange, partition);
    return outputs.map((output) => (own.includes(output) ? output : { ...output, partitions: {} }));
  }
  if (!('count' in partitioning) || exchange.isReadWhole) return outputs;
  const written = writtenPartitionsOf(exchange, partition);
  return outputs.flatMap((output): MapOutput[] => {
    const own = written.filter((index) => output.partitions[index]).map((index) => [index, output.partitions[index]]);
    return own.length > 0 ? [{ ...output, partitions: Object.fromEntries(own) }] : [];
  });
}

/** The outputs that may have rows for one partition that is read. */
export function writersOf(outputs: readonly MapOutput[], exchange: Exchange, partition: number): readonly MapOutput[] {
  if (exchange.partitioning.kind !== 'shared') return outputs;
  const { start, end } = shareOf(outputs.length, partition, partitionCountOf(exchange));
  return outputs.slice(start, end);
}

/** The partitions that were written for one that is read: several, where the stage that reads has fewer tasks. */
export function writtenPartitionsOf(exchange: Exchange, partition: number): number[] {
  if (!('count' in exchange.partitioning)) return [0];
  const { start, end } = shareOf(exchange.partitioning.count, partition, partitionCountOf(exchange));
  return Array.from({ length: end - start }, (_, i) => start + i);
}

export const writtenCountOf = (partitioning: Partitioning) => ('count' in partitioning ? partitioning.count : 1);

export const bucketCountOf = (partitioning: Partitioning) =>
  partitioning.kind === 'hash' ? (partitioning.buckets ?? 1) : 1;
