import { PartwiseError } from '#planner/errors';
import type { Expression } from '#planner/plan/expression';
import { fingerprint } from '#planner/plan/walk-expression';
import { INT } from '#planner/types/data-type';
import { batchesOf } from '../../columns/batch-size.js';
import { createBuilder } from '../../columns/builder.js';
import { type Batch, type Column, isValid } from '../../columns/column.js';
import { createEvaluator } from '../../compute/evaluator.js';
import { asDoubles } from '../../compute/kernels/aggregate/inputs.js';
import { compareRows } from '../../keys/compare-rows.js';
import { sortedRows } from '../../keys/sorted-rows.js';
import { RoughValues } from '../rough-values.js';
import type { TaskContext } from '../task-context.js';
import type { JoinSide } from './join-side.js';
import { MaxTree } from './max-tree.js';

/** What building one takes at its peak. */
export const RANGE_BYTES_PER_ROW = 96;

/** Turns either side's values into doubles in the same order, borrowed until the next call. NULL becomes NaN. */
export type Scale = (column: Column, rough: RoughValues) => Float64Array;

/** One of the join's inequalities, by its position, as the index uses it. */
export interface Limit {
  readonly position: number;
  /** Whether the probe row's value is the greatest that a build row's may be. */
  readonly isUpper: boolean;
  readonly scale: Scale;
}

/**
 * Each group of a join's table in the order of one value that the condition compares, so that the limits on it leave a
 * stretch of rows. A tree over a second value finds, within that, the rows that meet one more limit. So the time for a
 * point in an interval, or for intervals that overlap, follows the matches and not all pairs.
 */
export class RangeIndex {
  /** The table's rows, group by group. */
  readonly rows: Int32Array;
  /** The first value of each of `rows`, and the limits on it. */
  readonly sorted: Float64Array;
  readonly limits: readonly Limit[];
  /** The tree holds the second value, negated if this limit is an upper one. */
  readonly treeLimit: Limit | undefined;
  private readonly second: Float64Array | undefined;
  private maxima: MaxTree | undefined;
  private positions: Int32Array | undefined;

  constructor(table: Batch, groups: Int32Array, side: JoinSide, task: TaskContext) {
    const { length } = table;
    const [first, second] = axesOf(side).flatMap(({ value, positions }) => {
      const column = unlessRaising(() => evaluateWhole(value, table, side, task));
      if (!column) return [];
      const scale = scaleOf(column);
      const limits = positions.map((position) => ({ position, scale, isUpper: side.compared[position].isLesser }));
      return [{ limits, values: scale(column, new RoughValues()) }];
    });
    const values = first?.values ?? new Float64Array(length);
    // NULL, as NaN, sorts after everything.
    this.rows = sortedRows([
      { layout: 'fixed', type: INT, length, validity: null, values: groups },
      asDoubles(values, length),
    ]);
    this.sorted = values.map((_, position) => values[this.rows[position]]);
    this.limits = first?.limits ?? [];
    this.treeLimit = second?.limits[0];
    this.second = second?.values;
  }

  /** There is none while every row in a stretch is a candidate. */
  get tree(): MaxTree | undefined {
    return this.second ? this.plantTree() : this.maxima;
  }

  /** No search finds these rows again. Only a table that is not shared may be changed so. */
  retire(rows: Int32Array, count: number): void {
    const tree = this.plantTree();
    if (!this.positions) {
      this.positions = new Int32Array(this.rows.length);
      for (let position = 0; position < this.rows.length; position++) this.positions[this.rows[position]] = position;
    }
    for (let i = 0; i < count; i++) tree.remove(this.positions[rows[i]]);
  }

  private plantTree(): MaxTree {
    const { rows, second } = this;
    const sign = this.treeLimit?.isUpper ? -1 : 1;
    this.maxima ??= new MaxTree(rows.length, (position) => (second ? sign * second[rows[position]] : 0));
    return this.maxima;
  }
}

/** The index evaluates rows that the condition might never meet, so an error only means doing without the value. */
export function unlessRaising(evaluate: () => Column): Column | undefined {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof PartwiseError) return undefined;
    throw error;
  }
}

/** The two values of the side that have the most limits, each with the positions of those. */
function axesOf({ compared }: JoinSide) {
  const axes = new Map<string, { value: Expression; positions: number[] }>();
  for (const [position, { value }] of compared.entries()) {
    const key = fingerprint(value);
    axes.set(key, { value, positions: [...(axes.get(key)?.positions ?? []), position] });
  }
  return [...axes.values()].sort((a, b) => b.positions.length - a.positions.length).slice(0, 2);
}

function evaluateWhole(value: Expression, table: Batch, side: JoinSide, task: TaskContext): Column {
  const evaluator = createEvaluator(value, side.columns, task);
  const builder = createBuilder(value.type);
  for (const batch of batchesOf(table)) builder.appendRange(evaluator.evaluate(batch), 0, batch.length);
  return builder.view();
}

/** A value that is no number stands for how many of the table's are less than it. */
function scaleOf(table: Column): Scale {
  if (table.layout === 'fixed') return (column, rough) => rough.of(column, column.length, 1, Number.NaN);
  const order = sortedRows([table]).filter((row) => isValid(table, row));
  return (column) =>
    new Float64Array(column.length).map((_, row) => {
      if (!isValid(column, row)) return Number.NaN;
      let [low, high] = [0, order.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (compareRows(table, order[middle], column, row) < 0) low = middle + 1;
        else high = middle;
      }
      return low;
    });
}
