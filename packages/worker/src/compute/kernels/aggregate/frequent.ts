// The aggregates that count how often each value comes.
import type { Call } from '#planner/plan/expression';
import { type Builder, createBuilder, type ListBuilder, type StructBuilder } from '../../../columns/builder.js';
import { byteSize, type Column, type ListColumn, type StructColumn } from '../../../columns/column.js';
import { flat } from '../../../columns/encoding.js';
import { compareRows } from '../../../keys/compare-rows.js';
import { hashesToParts, hashRows } from '../../../keys/hash-rows.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { CountingBag } from './bags.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import type { Direction } from './extremes.js';
import { firstRows } from './first-rows.js';
import { asDoubles, asStruct, doublesOf } from './inputs.js';

/** However little memory there is, one pass counts the values in this much of the states. */
const MIN_PASS_BYTES = 2 ** 20;

interface Ranking {
  readonly k: number;
  /** Of values that come as often, 1 puts the greatest first and -1 the least. */
  readonly direction: Direction;
  readonly countsNulls: boolean;
  /** `rows` are those of one group's most frequent values, in order. */
  append(values: Column, counts: Float64Array, rows: Int32Array, results: Builder): void;
}

function winners(elements: Column, start: number, end: number, { k, direction }: Ranking): Int32Array {
  const [values, countColumn] = (elements as StructColumn).children;
  const counts = doublesOf(countColumn);
  return firstRows(start, end, k, (a, b) => counts[b] - counts[a] || direction * compareRows(values, b, values, a));
}

class FrequentValues extends Collector {
  constructor(
    private readonly call: Call,
    owner: BufferOwner,
    private readonly ranking: Ranking,
  ) {
    const elementType = elementTypeOf(call);
    let ones = new Float64Array(0);
    super(call, owner, {
      bag: CountingBag,
      elementsOf([value], count) {
        if (ones.length < count) ones = new Float64Array(count).fill(1);
        return asStruct(elementType, [value, asDoubles(ones, count)], ranking.countsNulls ? null : value.validity);
      },
      finish(elements, start, end, results) {
        const [values, counts] = (elements as StructColumn).children;
        ranking.append(values, doublesOf(counts), winners(elements, start, end, ranking), results);
      },
    });
  }

  /** Each pass counts a share of the values, chosen by hash, that is no larger than a state that has fitted in memory. */
  async resultInPasses(readStates: () => AsyncIterable<Column>): Promise<Column> {
    let [total, largest] = [0, MIN_PASS_BYTES];
    for await (const states of readStates()) {
      const bytes = byteSize(states);
      [total, largest] = [total + bytes, Math.max(largest, bytes)];
    }
    const finalists = createBuilder(elementTypeOf(this.call));
    for (let share = 0, shares = Math.ceil(total / largest); share < shares; share++) {
      this.restartWith(finalists.view());
      for await (const states of readStates()) this.addShare(states as ListColumn, share, shares);
      const counted = flat(this.states(0, 1).child);
      const rows = winners(counted, 0, counted.length, this.ranking);
      finalists.reset();
      finalists.appendRows(counted, rows, rows.length);
    }
    this.restartWith(finalists.view());
    return this.results(0, 1);
  }

  private restartWith(elements: Column): void {
    this.reset();
    this.resize(1);
    this.addToOnlyGroup(elements, rowsBetween(0, elements.length));
  }

  private addShare({ child, offsets, length }: ListColumn, share: number, shares: number): void {
    const parts = new Int32Array(offsets[length]);
    hashRows((child as StructColumn).children.slice(0, 1), parts.length, parts);
    hashesToParts(parts, parts.length, shares);
    let count = 0;
    for (let row = offsets[0]; row < parts.length; row++) if (parts[row] === share) parts[count++] = row;
    this.addToOnlyGroup(child, parts.subarray(0, count));
  }

  private addToOnlyGroup(elements: Column, rows: Int32Array): void {
    this.bag.add(elements, rows, new Int32Array(rows.length), rows.length);
  }
}

export const mode = (call: Call, owner: BufferOwner): Accumulator =>
  new FrequentValues(call, owner, {
    k: 1,
    direction: (call.options as { descending: boolean }).descending ? 1 : -1,
    countsNulls: false,
    append: (values, _counts, [best], results) =>
      best === undefined ? results.appendNull() : results.appendRange(values, best, best + 1),
  });

export const mostFrequent = (call: Call, owner: BufferOwner): Accumulator =>
  new FrequentValues(call, owner, {
    k: (call.options as { k: number }).k,
    direction: -1,
    countsNulls: true,
    append(values, counts, rows, results) {
      const list = results as ListBuilder;
      const entries = list.child as StructBuilder;
      for (const row of rows) {
        entries.children[0].appendRange(values, row, row + 1);
        entries.children[1].append(counts[row]);
        entries.closeRow();
      }
      list.closeRow();
    },
  });
