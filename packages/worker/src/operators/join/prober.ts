import type { Batch } from '../../columns/column.js';
import type { JoinTable } from './join-table.js';

/** What is known of a row. Each state has the bits of those before it, so that `|` combines two findings. */
export const NO_MATCH = 0;
/** Whether it is IN the other side is NULL. */
export const MAYBE_MATCHED = 1;
export const MATCHED = 3;

/** One batch of the probe side against one table. */
export interface Probe {
  readonly batch: Batch;
  readonly table: JoinTable;
  /** For each row of the batch. */
  readonly states: Uint8Array;
  /** Whether no other table follows, so that the states are final afterwards. */
  readonly isLastTable: boolean;
}

/** Probe row i has yet to meet the index's rows at the positions `next[i] .. ends[i]`. */
export interface Candidates {
  next: Int32Array;
  ends: Int32Array;
}

/** What a type of join makes of its matches. Batches are borrowed, and may be empty. */
export interface Prober {
  probe(probe: Probe): Iterable<Batch>;
  /** The rows that remain once the whole probe side has passed this table. */
  finish?(table: JoinTable): Iterable<Batch>;
}

/** Yielded by a search that has found nothing yet. */
export const NO_ROWS: Batch = { length: 0, columns: [] };
