import { decimalFromDouble } from '#planner/literals/decimal';
import { longFromDouble } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { type DataType, isFloating } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { columnOf } from '../../../columns/builder.js';
import type { Column, ListColumn } from '../../../columns/column.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import { Collector } from './collector.js';
import { doublesOf, Input } from './inputs.js';

/** Starts another pass over a group's values, which come in borrowed pieces. */
export type Passes = () => AsyncIterable<Float64Array>;

/** Two ways to one result. Neither is called without any values. */
interface Summariser {
  /** It may reorder the values. */
  inMemory(values: Float64Array): Value;
  inPasses(passes: Passes, count: number): Promise<Value>;
}

/** Spark computes in doubles, and cuts the result back to a type that is not floating. */
export function fromDouble(value: number, type: DataType): Value {
  if (isFloating(type)) return value;
  return type.kind === 'decimal' ? decimalFromDouble(value, type) : longFromDouble(value);
}

/** Collects the first argument as doubles, and sums them up in a result that is small however many they are. */
export class DoublesCollector extends Collector {
  constructor(
    private readonly call: Call,
    owner: BufferOwner,
    private readonly summariser: Summariser,
  ) {
    const input = new Input();
    super(call, owner, {
      elementsOf: ([column], count) => input.doubleColumn(column, count),
      finish: (elements, start, end, results) =>
        results.append(start === end ? null : summariser.inMemory(doublesOf(elements).subarray(start, end))),
    });
  }

  async resultInPasses(readStates: () => AsyncIterable<Column>): Promise<Column> {
    async function* passes() {
      for await (const states of readStates()) {
        const { child, offsets, length } = states as ListColumn;
        yield doublesOf(child).subarray(offsets[0], offsets[length]);
      }
    }
    let count = 0;
    for await (const values of passes()) count += values.length;
    return columnOf(this.call.type, [count === 0 ? null : await this.summariser.inPasses(passes, count)]);
  }
}
