import type { Expression } from '#planner/plan/expression';
import { isVolatile } from '#planner/plan/walk-expression';
import { type Builder, createBuilder } from '../columns/builder.js';
import { byteSize, type Column } from '../columns/column.js';
import { exactLoop, fastLoop, type Loop } from './compile-loop.js';
import type { LaneTask } from './lanes/frame.js';
import /* defer */ * as lanes from './lanes/vectorize.js';

/** With less input than this, compiling WebAssembly takes longer than the JavaScript loop does. */
const SIMD_THRESHOLD_BYTES = 128 * 1024;

/** How much input this thread has evaluated: one that has passed the threshold has had its cold start. */
let bytesSeen = 0;

/** One task's expression. Each batch takes the fastest way that gives Spark's answer: SIMD, a fused loop, an exact one. */
export class CompiledExpression {
  /** The ways that batches have taken. */
  readonly paths = new Set<string>();
  /** A volatile expression must not run twice for a row, so it gets no second try for its error. */
  private readonly volatile: boolean;
  private loop: { readonly run: Loop; readonly out: Builder } | undefined;
  private vectorized: lanes.Vectorized | undefined;
  private simdConsidered: boolean;
  /** Data that SIMD has given up on several times in a row seldom changes, so ever more batches go without a try. */
  private failures = 0;
  private pause = 0;

  constructor(
    private readonly expression: Expression,
    private readonly task: LaneTask,
    allowsSimd = true,
  ) {
    this.volatile = isVolatile(expression);
    this.simdConsidered = !allowsSimd || task.scope.simd === 'never' || this.volatile;
  }

  /** `columns` are those that `columnsOf` lists for the expression. */
  run(columns: readonly Column[], length: number): Column {
    if (!this.simdConsidered) this.considerSimd(columns);
    const { vectorized } = this;
    if (vectorized && length > 0 && --this.pause < 0) {
      const result = vectorized.run(columns, length, this.task);
      this.failures = result ? 0 : this.failures + 1;
      this.pause = (2 ** this.failures) >> 2;
      if (result && vectorized.usesLanes) this.paths.add('simd');
      if (result) return result;
    }
    if (length > 0) this.paths.add(vectorized ? 'loop after simd' : 'loop');
    return this.runLoop(columns, length);
  }

  private considerSimd(columns: readonly Column[]): void {
    if (bytesSeen < SIMD_THRESHOLD_BYTES) for (const column of columns) bytesSeen += byteSize(column);
    if (bytesSeen < SIMD_THRESHOLD_BYTES && this.task.scope.simd !== 'always') return;
    this.simdConsidered = true;
    this.vectorized = lanes.vectorize(this.expression);
  }

  private runLoop(columns: readonly Column[], length: number): Column {
    const { expression, volatile } = this;
    const { scope } = this.task;
    this.loop ??= {
      run: (volatile ? exactLoop : fastLoop)(expression, scope),
      out: createBuilder(expression.type, scope),
    };
    const { run, out } = this.loop;
    out.reset();
    try {
      run(columns, length, out);
    } catch (error) {
      out.reset();
      if (!volatile) exactLoop(expression, scope)(columns, length, out);
      throw error;
    }
    return out.view();
  }
}
