import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { HashAggregate } from '#planner/physical/physical-plan';
import { containsType, isFloating } from '#planner/types/data-type';
import { BATCH_BYTES, rowsFitting } from '../../columns/batch-size.js';
import type { Batch, Batches, Column } from '../../columns/column.js';
import { sliceColumn } from '../../columns/slice.js';
import type { Accumulator } from '../../compute/kernels/aggregate/accumulator.js';
import { createAccumulator } from '../../compute/kernels/aggregate/index.js';
import { Ledger } from '../../compute/kernels/aggregate/ledger.js';
import type { Fields } from '../../exchange/spill-file.js';
import { KeyTable } from '../../keys/key-table.js';
import { atLeast } from '../../memory/grow.js';
import type { Reservation } from '../../memory/task-memory.js';
import type { RowSource } from './row-source.js';

/** The keys that an aggregation has met, and every call's state for each. Without keys there is one group. */
export class Groups {
  readonly keyCount: number;
  /** The columns of a batch of states: the keys, then one for each call. */
  readonly stateFields: Fields;
  private table: KeyTable | undefined;
  private ledger!: Ledger;
  private accumulators: Accumulator[] = [];
  private zeros = new Int32Array(0);
  private identity = new Int32Array(0);

  /** The records are among the bytes that its owner reports to `memory`. */
  constructor(
    private readonly node: HashAggregate,
    private readonly memory: Reservation,
  ) {
    this.keyCount = node.keys.length;
    this.stateFields = [...node.keys, ...node.aggregates.map(({ call }) => ({ type: stateTypeOf(call) }))];
    this.release();
  }

  get size(): number {
    return this.table?.size ?? 1;
  }

  get keepsRows(): boolean {
    return this.accumulators.some((accumulator) => accumulator.keepsRows);
  }

  get worksInPasses(): boolean {
    return this.accumulators.some((accumulator) => accumulator.resultInPasses);
  }

  /** Takes rows for `source` to evaluate or, without one, states. */
  add(batch: Batch, source: RowSource | undefined): void {
    if (source) this.addRows(batch, source);
    else this.addStates(batch);
  }

  private addRows(batch: Batch, source: RowSource): void {
    const ids = this.idsOf(source.keys.evaluate(batch), batch.length);
    this.feed(batch, source, ids);
  }

  private addStates({ columns, length }: Batch): void {
    const ids = this.idsOf(columns.slice(0, this.keyCount), length);
    this.ledger.together(() => {
      for (const [i, accumulator] of this.accumulators.entries())
        accumulator.merge(ids, columns[this.keyCount + i], length);
    });
  }

  /** The states that the rows would have if each were a group of its own. There must be no groups. */
  statesOfRows(batch: Batch, source: RowSource): Batch {
    const { length } = batch;
    if (length > this.identity.length) this.identity = new Int32Array(length).map((_, row) => row);
    this.restart(length);
    const known = source.inputs.map((input, i) => input.statesOf(this.accumulators[i], batch));
    this.feed(batch, source, this.identity, (i) => !known[i]);
    const states = this.accumulators.map((accumulator, i) => known[i] ?? accumulator.states(0, length));
    return { length, columns: [...source.keys.evaluate(batch), ...states] };
  }

  /** The result for states that all have one key. The calls that can work in passes never hold theirs. */
  async resultInPasses(readStates: () => Batches): Promise<Batch> {
    const { accumulators, keyCount } = this;
    for await (const { columns, length } of readStates()) {
      const ids = this.idsOf(columns.slice(0, keyCount), length);
      for (const [i, accumulator] of accumulators.entries())
        if (!accumulator.resultInPasses) accumulator.merge(ids, columns[keyCount + i], length);
    }
    const [inMemory] = this.emit('results');
    const columns = [...inMemory.columns];
    for (const [i, accumulator] of accumulators.entries()) {
      const readOwn = async function* () {
        for await (const states of readStates()) yield states.columns[keyCount + i];
      };
      if (accumulator.resultInPasses) columns[keyCount + i] = await accumulator.resultInPasses(readOwn);
    }
    return { length: 1, columns };
  }

  /** The keys with their states or their results, in borrowed batches. */
  *emit(what: 'states' | 'results'): Generator<Batch> {
    const keys = this.table?.keys() ?? [];
    for (const key of keys) if (containsType(key.type, isFloating)) dropNegativeZeros(key);
    const step = rowsFitting(4 * BATCH_BYTES, this.allocatedBytes() / Math.max(this.size, 1));
    for (let start = 0; start < this.size; start += step) {
      const end = Math.min(this.size, start + step);
      const values = this.accumulators.map((accumulator) => accumulator[what](start, end));
      yield { length: end - start, columns: [...keys.map((key) => sliceColumn(key, start, end)), ...values] };
    }
  }

  /** Drops the groups, and keeps the memory for the next ones. */
  reset(): void {
    this.table?.reset();
    this.restart(this.size);
  }

  /** Drops the groups and their memory. */
  release(): void {
    const { keys, aggregates } = this.node;
    this.memory.release();
    this.ledger = new Ledger(this.memory);
    this.table =
      keys.length > 0
        ? new KeyTable(
            keys.map(({ type }) => type),
            this.memory,
          )
        : undefined;
    this.accumulators = aggregates.map(({ call, distinct }) => createAccumulator(call, this.ledger, distinct));
    this.reset();
  }

  allocatedBytes(): number {
    return this.accumulators.reduce((sum, each) => sum + each.allocatedBytes(), this.table?.allocatedBytes() ?? 0);
  }

  private restart(groupCount: number): void {
    for (const accumulator of this.accumulators) accumulator.reset();
    for (const accumulator of this.accumulators) accumulator.resize(groupCount);
  }

  private feed(batch: Batch, { inputs }: RowSource, ids: Int32Array, isWanted = (_call: number) => true): void {
    this.ledger.together(() => {
      for (const [i, input] of inputs.entries())
        if (isWanted(i)) input.feed(this.accumulators[i], batch, ids, ids === this.zeros);
    });
  }

  private idsOf(keys: readonly Column[], count: number): Int32Array {
    if (!this.table) {
      this.zeros = atLeast(this.zeros, count);
      return this.zeros;
    }
    const ids = this.table.insert(keys, count);
    for (const accumulator of this.accumulators) accumulator.resize(this.table.size);
    return ids;
  }
}

/** The group of both zeros shows 0.0, whichever came first. */
function dropNegativeZeros(column: Column): void {
  if (column.layout === 'list') dropNegativeZeros(column.child);
  else if (column.layout === 'struct') column.children.forEach(dropNegativeZeros);
  else if (column.layout === 'fixed' && isFloating(column.type))
    for (let row = 0; row < column.length; row++) column.values[row] += 0;
}
