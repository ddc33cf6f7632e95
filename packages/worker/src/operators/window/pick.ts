// The functions that give one other row's value. Each takes the n-th value from one end of a frame.
import type { OffsetOptions } from '#planner/functions/window';
import type { Expression } from '#planner/plan/expression';
import type { FrameBound, WindowFrame } from '#planner/plan/logical-plan';
import { INT } from '#planner/types/data-type';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Builder, createBuilder } from '../../columns/builder.js';
import { BATCH_ROWS, type Batch, type Column, isValid } from '../../columns/column.js';
import { createEvaluator, type Evaluator } from '../../compute/evaluator.js';
import { Frames } from './frames.js';
import type { Places, Segment, Spans } from './segment.js';
import { intsOf, type Tape } from './tape.js';
import { largestRowBytes, type WindowContext, type WindowFunction, type WindowKernel } from './window-function.js';

interface Choice extends OffsetOptions {
  readonly value: Expression;
  readonly frame: WindowFrame;
  /** What a row gets whose frame has too few values, in place of NULL. */
  readonly fallback?: Expression;
}

/** `offset` is 1 for the frame's first value, and -1 for its last. */
class Pick implements WindowFunction {
  private readonly evaluator: Evaluator;
  private readonly frames: Frames;
  /** The values that count: under IGNORE NULLS those that are not NULL, else every row's. */
  private readonly values: Tape;
  /** Under IGNORE NULLS: for each position, the segment's end included, how many values lie before it. */
  private readonly counts: Tape;
  private readonly present: BatchBuilder;
  private readonly fallback: Fallback | undefined;
  private readonly positions = new Int32Array(BATCH_ROWS);
  private readonly before = new Int32Array(BATCH_ROWS);

  constructor(
    private readonly choice: Choice,
    context: WindowContext,
  ) {
    const { value, frame, fallback } = choice;
    const { input, deck } = context;
    this.evaluator = createEvaluator(value, input, deck.task);
    this.frames = new Frames(frame, context);
    this.values = deck.create([value]);
    this.counts = deck.create([{ type: INT }]);
    this.present = new BatchBuilder([value]);
    const isNull = fallback?.kind === 'literal' && fallback.value === null;
    this.fallback = fallback && !isNull ? new Fallback(fallback, context) : undefined;
  }

  async prepare(segment: Segment): Promise<number> {
    let largest = 0;
    await this.frames.prepare(segment);
    for await (const rows of segment.batches()) {
      const values = { length: rows.length, columns: [this.evaluator.evaluate(rows)] };
      largest = Math.max(largest, largestRowBytes(values.columns[0]));
      this.values.append(this.choice.ignoreNulls ? this.countPresent(values) : values);
    }
    this.counts.appendInts(1, Int32Array.of(this.values.length));
    return largest;
  }

  evaluate(places: Places): Column {
    const { positions } = this;
    const { offset, ignoreNulls } = this.choice;
    const count = places.rows.length;
    const frames = this.frames.of(places);
    const { starts, ends } = ignoreNulls ? this.amongPresent(frames, count) : frames;
    for (let i = 0; i < count; i++) {
      if (ends[i] - starts[i] < Math.abs(offset)) positions[i] = -1;
      else positions[i] = offset > 0 ? starts[i] + offset - 1 : ends[i] + offset;
    }
    const [picked] = this.values.gather(positions, count).columns;
    return this.fallback?.fill(picked, positions, places.rows) ?? picked;
  }

  private countPresent(values: Batch): Batch {
    const { positions, before, present } = this;
    let count = 0;
    for (let row = 0; row < values.length; row++) {
      before[row] = this.values.length + count;
      if (isValid(values.columns[0], row)) positions[count++] = row;
    }
    this.counts.appendInts(values.length, before);
    present.reset();
    present.appendRows(values, positions, count);
    return present.view();
  }

  private amongPresent({ starts, ends }: Spans, count: number): Spans {
    this.before.set(intsOf(this.counts.gather(starts, count)));
    return { starts: this.before, ends: intsOf(this.counts.gather(ends, count)) };
  }
}

/** The default of `lag` and `lead`. Spark evaluates it for every row, so it may raise where it is not needed. */
class Fallback {
  private readonly evaluator: Evaluator;
  private readonly both: Builder;
  private readonly output: Builder;
  private readonly sources = new Int32Array(BATCH_ROWS);

  constructor(expression: Expression, { input, deck }: WindowContext) {
    this.evaluator = createEvaluator(expression, input, deck.task);
    this.both = createBuilder(expression.type);
    this.output = createBuilder(expression.type);
  }

  fill(picked: Column, positions: Int32Array, rows: Batch): Column {
    const { both, output, sources } = this;
    for (let row = 0; row < rows.length; row++) sources[row] = positions[row] < 0 ? rows.length + row : row;
    both.reset();
    both.appendRange(picked, 0, rows.length);
    both.appendRange(this.evaluator.evaluate(rows), 0, rows.length);
    output.reset();
    output.appendRows(both.view(), sources, rows.length);
    return output.view();
  }
}

const UNBOUNDED: FrameBound = { kind: 'unbounded' };

/** `lag` and `lead` count within the rows before the current one, or after it. */
export const shiftedValue: WindowKernel = ({ call }, context) => {
  const { offset, ignoreNulls } = call.options as OffsetOptions;
  const [value, , fallback] = call.args;
  const near: FrameBound = { kind: 'rows', offset: Math.sign(offset) };
  const [start, end] = offset < 0 ? [UNBOUNDED, near] : [near, UNBOUNDED];
  return new Pick({ value, fallback, ignoreNulls, offset: offset || 1, frame: { unit: 'rows', start, end } }, context);
};

/** Without an offset of its own it takes the call's. */
export const valueInFrame =
  (offset?: number): WindowKernel =>
  ({ call, frame }, context) =>
    new Pick({ ...(call.options as OffsetOptions), ...(offset && { offset }), value: call.args[0], frame }, context);
