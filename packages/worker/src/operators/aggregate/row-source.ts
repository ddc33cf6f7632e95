import type { HashAggregate } from '#planner/physical/physical-plan';
import { Projection } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import { AggregateInput } from './aggregate-input.js';

/** The expressions that an aggregation evaluates over its input's rows. */
export class RowSource {
  readonly keys: Projection;
  readonly inputs: readonly AggregateInput[];

  constructor({ keys, aggregates, child }: HashAggregate, task: TaskContext) {
    this.keys = new Projection(keys, child.output, task);
    this.inputs = aggregates.map((aggregate) => new AggregateInput(aggregate, child.output, task));
  }

  get path(): string {
    return [this.keys.path, ...this.inputs.flatMap((input) => input.paths())].filter(Boolean).join('; ');
  }
}
