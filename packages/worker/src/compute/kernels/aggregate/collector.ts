import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { Call } from '#planner/plan/expression';
import type { ArrayType, DataType } from '#planner/types/data-type';
import type { Builder } from '../../../columns/builder.js';
import { type Column, isValid, type ListColumn } from '../../../columns/column.js';
import { flat } from '../../../columns/encoding.js';
import { Picker } from '../../../columns/picker.js';
import { RowSorter } from '../../../keys/row-sorter.js';
import { atLeast } from '../../../memory/grow.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { type Bag, ListBag } from './bags.js';
import { Input } from './inputs.js';
import { Output } from './records.js';

export interface Collection {
  /** What holds the elements. By default a list, which keeps them all. */
  readonly bag?: new (
    elementType: DataType,
    owner: BufferOwner,
  ) => Bag;
  /** What to collect from each row, by default the first argument. A NULL is left out. */
  elementsOf?(args: readonly Column[], count: number): Column;
  /** Those of one group's elements that may still matter, in rising order. Without it, all do. */
  contenders?(elements: Column, start: number, end: number): Int32Array;
  /** Appends the result for one group's elements. Without it, the list of them is the result. */
  finish?(elements: Column, start: number, end: number, results: Builder): void;
}

export const elementTypeOf = (call: Call) => (stateTypeOf(call) as ArrayType).element;

export const rowsBetween = (start: number, end: number) => new Int32Array(end - start).map((_, i) => start + i);

/** The aggregates that need all of a group's values at once. The state is the list of them, in the input's order. */
export class Collector implements Accumulator {
  protected readonly bag: Bag;
  private groupCount = 0;
  /** The elements that the last pruning left. */
  private prunedLength = 0;
  private readonly survivors: Output;
  private readonly byGroup = new RowSorter();
  private isSorted = false;
  private rows = new Int32Array(0);
  private owners = new Int32Array(0);
  private readonly input = new Input();
  private offsets = new Int32Array(0);
  private readonly picker = new Picker();
  private readonly stateType: DataType;
  private readonly resultOutput: Output;

  constructor(
    call: Call,
    owner: BufferOwner,
    private readonly collection: Collection,
  ) {
    this.bag = new (collection.bag ?? ListBag)(elementTypeOf(call), owner);
    this.stateType = stateTypeOf(call);
    this.survivors = new Output(elementTypeOf(call), owner);
    this.resultOutput = new Output(call.type, owner);
  }

  get keepsRows(): boolean {
    return this.bag instanceof ListBag && !this.collection.contenders;
  }

  resize(groupCount: number): void {
    if (groupCount !== this.groupCount) this.isSorted = false;
    this.groupCount = groupCount;
  }

  update(groups: Int32Array, args: readonly Column[], count: number): void {
    const elements = this.collection.elementsOf?.(args, count) ?? args[0];
    const present = this.input.skipNulls(groups, elements, count);
    const { rows, owners } = this.withRoomFor(count);
    let kept = 0;
    for (let row = 0; row < count; row++) {
      if (present[row] < 0) continue;
      rows[kept] = row;
      owners[kept++] = present[row];
    }
    this.bag.add(elements, rows, owners, kept);
    this.prune();
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    const { offsets, child } = states as ListColumn;
    const present = this.input.skipNulls(groups, states, count);
    const { rows, owners } = this.withRoomFor(offsets[count] - offsets[0]);
    let kept = 0;
    for (let row = 0; row < count; row++) {
      const group = present[row];
      if (group < 0) continue;
      for (let element = offsets[row], end = offsets[row + 1]; element < end; element++) {
        rows[kept] = element;
        owners[kept++] = group;
      }
    }
    this.bag.add(child, rows, owners, kept);
    this.prune();
  }

  statesOfRows(args: readonly Column[], count: number): ListColumn {
    const elements = this.collection.elementsOf?.(args, count) ?? args[0];
    const { rows, owners: offsets } = this.withRoomFor(count + 1);
    let kept = 0;
    offsets[0] = 0;
    for (let row = 0; row < count; row++) {
      if (isValid(elements, row)) rows[kept++] = row;
      offsets[row + 1] = kept;
    }
    return this.lists(
      offsets.subarray(0, count + 1),
      kept < count ? this.picker.pick(elements, rows.subarray(0, kept)) : elements,
    );
  }

  /** The values are copied only when they are read. */
  states(start: number, end: number): ListColumn {
    if (!this.isSorted) this.sortByGroup();
    this.offsets = atLeast(this.offsets, end - start + 1);
    const offsets = this.offsets.subarray(0, end - start + 1);
    const { values, rows } = this.bag.contents();
    if (this.groupCount === 1 && !rows) {
      offsets.set([0, values.length]);
      return this.lists(offsets, values);
    }
    const { starts } = this.byGroup;
    for (let group = start; group <= end; group++) offsets[group - start] = starts[group] - starts[start];
    return this.lists(offsets, this.picker.pick(values, this.byGroup.rowsOf(start, end)));
  }

  results(start: number, end: number): Column {
    const lists = this.states(start, end);
    if (!this.collection.finish) return lists;
    const builder = this.resultOutput.begin(end - start);
    const { offsets } = lists;
    const child = flat(lists.child);
    for (let row = 0; row < lists.length; row++) this.collection.finish(child, offsets[row], offsets[row + 1], builder);
    return builder.view();
  }

  reset(): void {
    this.bag.reset();
    this.groupCount = 0;
    this.prunedLength = 0;
    this.isSorted = false;
  }

  /** With what sorting the elements by group will take. */
  allocatedBytes(): number {
    return this.bag.allocatedBytes() + 4 * (this.bag.length + this.groupCount);
  }

  /** Keeps only the contenders, whenever the elements have doubled. */
  private prune(): void {
    const { bag, groupCount } = this;
    const { contenders } = this.collection;
    if (!contenders || bag.length <= 2 * Math.max(this.prunedLength, groupCount)) return;
    const { offsets, child } = this.states(0, groupCount);
    const elements = flat(child);
    const { rows, owners } = this.withRoomFor(bag.length);
    let kept = 0;
    for (let group = 0; group < groupCount; group++) {
      const own = contenders(elements, offsets[group], offsets[group + 1]);
      rows.set(own, kept);
      owners.fill(group, kept, kept + own.length);
      kept += own.length;
    }
    this.prunedLength = kept;
    if (kept === bag.length) return;
    const survivors = this.survivors.begin(kept);
    survivors.appendRows(elements, rows, kept);
    bag.reset();
    bag.add(survivors.view(), rowsBetween(0, kept), owners, kept);
  }

  private sortByGroup(): void {
    const { bag, byGroup } = this;
    const { owners, rows } = bag.contents();
    if (this.groupCount === 1 && !rows) return;
    byGroup.sort(owners, bag.length, this.groupCount);
    if (rows) for (let i = 0; i < bag.length; i++) byGroup.rows[i] = rows[byGroup.rows[i]];
    this.isSorted = true;
  }

  private lists(offsets: Int32Array, child: Column): ListColumn {
    return { layout: 'list', type: this.stateType, length: offsets.length - 1, validity: null, offsets, child };
  }

  private withRoomFor(count: number) {
    this.isSorted = false;
    this.rows = atLeast(this.rows, count);
    this.owners = atLeast(this.owners, count);
    return { rows: this.rows, owners: this.owners };
  }
}
