import type { PhysicalPlan } from '#planner/physical/physical-plan';
import type { Attribute, Expression } from '#planner/plan/expression';
import type { Batch, Column } from '../columns/column.js';
import { createEvaluator } from '../compute/evaluator.js';
import type { TaskContext } from './task-context.js';

/** Several expressions over the same rows. */
export class Projection {
  private readonly evaluators;

  constructor(
    private readonly expressions: readonly Expression[],
    input: readonly Attribute[],
    task: TaskContext,
  ) {
    this.evaluators = expressions.map((expression) => createEvaluator(expression, input, task));
  }

  /** The columns are borrowed until the next call, and may be the batch's own. */
  evaluate(batch: Batch): Column[] {
    return this.evaluators.map((evaluator) => evaluator.evaluate(batch));
  }

  /** How each expression that does any work is evaluated. */
  get path(): string {
    const working = this.evaluators.filter((_, i) => !['column', 'literal'].includes(this.expressions[i].kind));
    return working.map(({ path }) => path).join('; ');
  }
}

/** Notes for `explain --analyze` how the operator evaluated its expressions. */
export function reportPath(node: PhysicalPlan, task: TaskContext, evaluator: { readonly path: string }): void {
  const metrics = task.metricsOf(node);
  if (metrics) metrics.path = evaluator.path;
}

/** Where each of the `wanted` columns is among the `available` ones, or -1. */
export function positionsOf(wanted: readonly Attribute[], available: readonly Attribute[]): number[] {
  const positions = new Map(available.map(({ id }, position) => [id, position]));
  return wanted.map(({ id }) => positions.get(id) ?? -1);
}

export const pickColumns = ({ length, columns }: Batch, positions: readonly number[]): Batch => ({
  length,
  columns: positions.map((position) => columns[position]),
});
