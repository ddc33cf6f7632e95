import type { Attribute, Expression } from '#planner/plan/expression';
import type { AggregateCall } from '#planner/plan/logical-plan';
import { columnsOf } from '#planner/plan/walk-expression';
import { BatchBuilder } from '../../columns/batch-builder.js';
import type { Batch, Column } from '../../columns/column.js';
import { sliceColumn } from '../../columns/slice.js';
import { createEvaluator, createSelector, type Evaluator, type Selector } from '../../compute/evaluator.js';
import type { Accumulator } from '../../compute/kernels/aggregate/accumulator.js';
import { atLeast } from '../../memory/grow.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';

interface Filter {
  readonly selector: Selector;
  /** The input columns that the arguments read, and those columns' selected rows. */
  readonly positions: readonly number[];
  readonly selected: BatchBuilder;
}

/** Evaluates one aggregate call's FILTER and arguments. The arguments never see a row that the filter rejects. */
export class AggregateInput {
  private readonly args: Evaluator[];
  private readonly filter: Filter | undefined;
  private selectedGroups = new Int32Array(0);

  constructor({ call, filter }: AggregateCall, input: readonly Attribute[], task: TaskContext) {
    const columns = filter ? columnsOf(call.args) : input;
    this.args = call.args.map((argument) => argumentEvaluator(argument, columns, task));
    this.filter = filter && {
      selector: createSelector(filter, input, task),
      positions: positionsOf(columns, input),
      selected: new BatchBuilder(columns, task),
    };
  }

  /** How the expressions that do any work are evaluated. */
  paths(): string[] {
    const evaluators = this.filter ? [this.filter.selector, ...this.args] : this.args;
    return evaluators.map(({ path }) => path).filter((path) => path !== 'column');
  }

  /** `oneGroup` says that `groups` is all zeros. */
  feed(accumulator: Accumulator, batch: Batch, groups: Int32Array, oneGroup: boolean): void {
    let [rows, rowGroups] = [batch, groups];
    if (this.filter) {
      const selection = this.filter.selector.select(batch);
      if (selection.length === 0) return;
      rows = pickColumns(batch, this.filter.positions);
      if (selection.length < batch.length) {
        rows = copyRows(rows, selection, this.filter.selected);
        if (!oneGroup) rowGroups = this.groupsOf(selection, groups);
      }
    }
    const args = this.args.map((argument) => argument.evaluate(rows));
    if (!(oneGroup && accumulator.updateAll?.(args, rows.length))) accumulator.update(rowGroups, args, rows.length);
  }

  private groupsOf(selection: Int32Array, groups: Int32Array): Int32Array {
    this.selectedGroups = atLeast(this.selectedGroups, selection.length);
    const { selectedGroups } = this;
    for (let i = 0; i < selection.length; i++) selectedGroups[i] = groups[selection[i]];
    return selectedGroups;
  }
}

function copyRows(batch: Batch, rows: Int32Array, builder: BatchBuilder): Batch {
  builder.reset();
  builder.appendRows(batch, rows, rows.length);
  return builder.view();
}

/** A literal, such as the 1 that `count(*)` counts, is spread into a column only once. */
function argumentEvaluator(argument: Expression, input: readonly Attribute[], task: TaskContext): Evaluator {
  const evaluator = createEvaluator(argument, input, task);
  if (argument.kind !== 'literal') return evaluator;
  let column: Column | undefined;
  return {
    path: 'column',
    evaluate(batch) {
      if (!column || column.length < batch.length) column = evaluator.evaluate(batch);
      return sliceColumn(column, 0, batch.length);
    },
  };
}
