import type { Attribute } from '#planner/plan/expression';
import type { AggregateCall } from '#planner/plan/logical-plan';
import { columnsOf } from '#planner/plan/walk-expression';
import type { Batch, Column } from '../../columns/column.js';
import { BatchPicker } from '../../columns/picker.js';
import { createEvaluator, createSelector, type Evaluator, type Selector } from '../../compute/evaluator.js';
import type { Accumulator } from '../../compute/kernels/aggregate/accumulator.js';
import { atLeast } from '../../memory/grow.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';

interface Filter {
  readonly selector: Selector;
  /** The input columns that the arguments read, and those columns' selected rows. */
  readonly positions: readonly number[];
  readonly selected: BatchPicker;
}

/** Evaluates one aggregate call's FILTER and arguments. The arguments never see a row that the filter rejects. */
export class AggregateInput {
  private readonly args: Evaluator[];
  private readonly filter: Filter | undefined;
  private selectedGroups = new Int32Array(0);

  constructor({ call, filter }: AggregateCall, input: readonly Attribute[], task: TaskContext) {
    const columns = filter ? columnsOf(call.args) : input;
    this.args = call.args.map((argument) => createEvaluator(argument, columns, task));
    this.filter = filter && {
      selector: createSelector(filter, input, task),
      positions: positionsOf(columns, input),
      selected: new BatchPicker(columns, task),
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
        rows = this.filter.selected.pick(rows, selection);
        if (!oneGroup) rowGroups = this.groupsOf(selection, groups);
      }
    }
    const args = this.args.map((argument) => argument.evaluate(rows));
    if (!(oneGroup && accumulator.updateAll?.(args, rows.length))) accumulator.update(rowGroups, args, rows.length);
  }

  /** The states of the rows as groups of their own, where the accumulator can tell them without being fed. */
  statesOf(accumulator: Accumulator, batch: Batch): Column | undefined {
    if (this.filter) return undefined;
    return accumulator.statesOfRows?.(
      this.args.map((argument) => argument.evaluate(batch)),
      batch.length,
    );
  }

  private groupsOf(selection: Int32Array, groups: Int32Array): Int32Array {
    this.selectedGroups = atLeast(this.selectedGroups, selection.length);
    const { selectedGroups } = this;
    for (let i = 0; i < selection.length; i++) selectedGroups[i] = groups[selection[i]];
    return selectedGroups;
  }
}
