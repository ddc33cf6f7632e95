import { internalError } from '#planner/errors';
import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import type { Value } from '#planner/types/value';
import { createBuilder } from '../columns/builder.js';
import { type Batch, byteSize, type Column, type FixedColumn, hasFixedSize } from '../columns/column.js';
import { constantColumn } from '../columns/constant-column.js';
import { readValue } from '../columns/read-value.js';
import { selectTrue } from '../columns/select-true.js';
import { atLeast } from '../memory/grow.js';
import { TaskScope } from '../memory/task-scope.js';
import { exactLoop } from './compile-loop.js';
import { ExpressionRunner } from './expression-runner.js';

export interface Evaluator {
  /** The expression's value for each row, borrowed until the next call and no longer than the batch. */
  evaluate(batch: Batch): Column;
  /** How it has run so far, for `explain --analyze`. */
  readonly path: string;
}

export interface Selector {
  /** The rows for which the condition is true, in order, borrowed until the next call. */
  select(batch: Batch): Int32Array;
  readonly path: string;
}

const ordinalsByInput = new WeakMap<readonly Attribute[], Map<number, number>>();

function ordinalOf(column: Attribute, input: readonly Attribute[]): number {
  const ordinals = ordinalsByInput.get(input) ?? new Map(input.map(({ id }, i) => [id, i]));
  ordinalsByInput.set(input, ordinals);
  const ordinal = ordinals.get(column.id);
  if (ordinal === undefined)
    throw internalError(`The column ${column.name}#${column.id} is not in its operator's input.`);
  return ordinal;
}

/** Compiles an expression over batches whose columns are `input`. */
export function createEvaluator(expression: Expression, input: readonly Attribute[], scope: TaskScope): Evaluator {
  if (expression.kind === 'column') {
    const ordinal = ordinalOf(expression, input);
    return { evaluate: (batch) => batch.columns[ordinal], path: 'column' };
  }
  if (expression.kind === 'call' && expression.name === 'monotonically_increasing_id')
    return rowNumbers(expression, scope);
  const isCounted = !hasFixedSize(expression.type);
  const counted = (result: Column) => {
    if (isCounted) scope.computedBytes += byteSize(result);
    return result;
  };
  if (expression.kind === 'literal') {
    const column = constantColumn(expression.type, expression.value);
    return { evaluate: (batch) => counted(column(batch.length)), path: 'constant' };
  }
  const ordinals = columnsOf([expression]).map((column) => ordinalOf(column, input));
  const runner = new ExpressionRunner(expression, scope);
  return {
    evaluate(batch) {
      const columns = ordinals.map((ordinal) => batch.columns[ordinal]);
      return counted(runner.run(columns, batch.length));
    },
    get path() {
      return runner.path;
    },
  };
}

/** By itself, as it settles the order of rows that are shuffled into a join, it needs no generated loop. */
function rowNumbers({ type }: Expression, scope: TaskScope): Evaluator {
  const buffer = scope.heapBuffer();
  let [low, high] = [0, 2 * scope.partition];
  return {
    evaluate({ length }) {
      const values = buffer.array<Int32Array>(Int32Array, 2 * length);
      let [nextLow, nextHigh] = [low, high];
      for (let at = 0; at < 2 * length; at += 2) {
        values[at] = nextLow;
        values[at + 1] = nextHigh;
        nextLow = (nextLow + 1) | 0;
        if (nextLow === 0) nextHigh++;
      }
      [low, high] = [nextLow, nextHigh];
      return { layout: 'fixed', type, length, validity: null, values };
    },
    path: 'loop',
  };
}

export function createSelector(condition: Expression, input: readonly Attribute[], scope: TaskScope): Selector {
  const evaluator = createEvaluator(condition, input, scope);
  let rows = new Int32Array(0);
  return {
    get path() {
      return evaluator.path;
    },
    select(batch) {
      rows = atLeast(rows, batch.length);
      return rows.subarray(0, selectTrue(evaluator.evaluate(batch) as FixedColumn, rows));
    },
  };
}

/** The value of an expression that reads no column. */
export function evaluateConstant(expression: Expression): Value {
  if (expression.kind === 'literal') return expression.value;
  const scope = new TaskScope(0);
  const out = createBuilder(expression.type);
  try {
    exactLoop(expression, scope)([], 1, out);
  } finally {
    scope.close();
  }
  return readValue(out.view(), 0);
}
