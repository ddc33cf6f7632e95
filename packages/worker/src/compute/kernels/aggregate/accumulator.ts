import type { Call } from '#planner/plan/expression';
import type { Column } from '../../../columns/column.js';
import type { Ledger } from './ledger.js';

/**
 * The state of one aggregate call for many groups, numbered from 0. In `groups`, element i is the group of row i, and
 * -1 skips the row. Rows and states count in the order in which they are given. Columns that it returns are
 * borrowed until its next call.
 */
export interface Accumulator {
  /** Makes room for this many groups. New ones are empty. */
  resize(groupCount: number): void;
  update(groups: Int32Array, args: readonly Column[], count: number): void;
  /** A faster `update` for when every row is in group 0. It may decline by returning false. */
  updateAll?(args: readonly Column[], count: number): boolean;
  /** Adds what `states` gave, here or in another task. */
  merge(groups: Int32Array, states: Column, count: number): void;
  /**
   * Makes running totals: from the first group to the last, each for which `continues` is set also takes in all that
   * the one before it holds.
   */
  addPrevious?(continues: Uint8Array): void;
  /**
   * Makes sliding totals with `addPrevious`: each group from `first` on comes to hold the opposite of its rows. Only
   * exact totals have one.
   */
  readonly negate?: ((first: number) => void) | undefined;
  /** The state that each row would have as a group of its own. It copies no values, and changes no group. */
  statesOfRows?(args: readonly Column[], count: number): Column;
  /** Whether a state holds every row, so that merging two saves nothing. */
  readonly keepsRows?: boolean;
  states(start: number, end: number): Column;
  results(start: number, end: number): Column;
  /** The result for one group whose states do not fit in memory together, but can be read again and again. */
  resultInPasses?(readStates: () => AsyncIterable<Column>): Promise<Column>;
  /** Drops all groups, and keeps the memory. */
  reset(): void;
  allocatedBytes(): number;
}

/** `distinct` matters only to the functions whose signatures leave DISTINCT to their kernels. */
export type AggregateKernel = (call: Call, ledger: Ledger, distinct: boolean) => Accumulator;

/** The aggregates whose kernels every job loads. */
export type EverydayName =
  'count' | 'count_if' | 'sum' | 'avg' | 'min' | 'max' | 'min_by' | 'max_by' | 'first' | 'last';
