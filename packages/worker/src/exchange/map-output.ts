import type { Partitioning } from '#planner/physical/physical-plan';
import { narrowToRange } from './range-bounds.js';
import type { Chunk } from './temp-file.js';

/** Up to this size an output travels in the task's reply, which costs less than a file. */
export const INLINE_BYTES = 64 * 1024;

/** One encoded batch, sorted by bucket: bucket b is its rows `starts[b] .. starts[b + 1]`. */
export interface InlineRows {
  readonly kind: 'inline';
  readonly encoded: Uint8Array;
  readonly starts: readonly number[];
}

/** Each bucket's encoded batches, in the map task's file. */
export interface StoredRows {
  readonly kind: 'stored';
  readonly path: string;
  readonly buckets: readonly (readonly Chunk[])[];
}

/** Keyed rows in order: an encoded batch, or its place in the map task's file. */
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
 * afterwards, so tasks on either side can be retried. Only a few rows are ever in it: more go to a temporary file.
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
export function forPartition(outputs: readonly MapOutput[], partitioning: Partitioning, partition: number) {
  if (partitioning.kind === 'range') return narrowToRange(outputs, partitioning.count, partition);
  if (!('count' in partitioning)) return outputs;
  return outputs
    .filter(({ partitions }) => partitions[partition])
    .map((output): MapOutput => ({ ...output, partitions: { [partition]: output.partitions[partition] } }));
}

export const partitionCountOf = (partitioning: Partitioning) => ('count' in partitioning ? partitioning.count : 1);

export const bucketCountOf = (partitioning: Partitioning) =>
  partitioning.kind === 'hash' ? (partitioning.buckets ?? 1) : 1;
