import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import { type Builder, createBuilder } from '../columns/builder.js';
import { byteSize, type Column } from '../columns/column.js';
import type { TaskScope } from '../memory/task-scope.js';
import { exactLoop, fastLoop, type Loop } from './compile-loop.js';
import { Scratch } from './lanes/frame.js';
import { type Vectorized, vectorize } from './lanes/vectorize.js';

/** With less input than this, compiling WebAssembly takes longer than the JavaScript loop does. */
const SIMD_THRESHOLD_BYTES = 128 * 1024;

/** How much input this thread has evaluated: one that has passed the threshold has had its cold start. */
let bytesSeen = 0;

/** One task's expression. Each batch takes the fastest way that gives Spark's answer: SIMD, a fused loop, an exact one. */
export class CompiledExpression {
  private readonly input: readonly Attribute[];
  private readonly out: Builder;
  private readonly scratch: Scratch;
  /** A volatile expression must not run twice for a row, so it gets no second try for its error. */
  private readonly volatile: boolean;
  private readonly loops = new Map<Expression, Loop>();
  private readonly paths = new Set<string>();
  private vectorized: Vectorized | undefined;
  private simdConsidered: boolean;

  constructor(
    private readonly expression: Expression,
    private readonly scope: TaskScope,
  ) {
    this.input = columnsOf([expression]);
    this.out = createBuilder(expression.type, scope);
    this.scratch = new Scratch(scope);
    this.volatile = isVolatile(expression);
    this.simdConsidered = scope.simd === 'never' || this.volatile;
  }

  get path(): string {
    return [...this.paths].join(', ') || 'loop';
  }

  /** `columns` are those that `columnsOf` lists for the expression. */
  run(columns: readonly Column[], length: number): Column {
    if (!this.simdConsidered) this.considerSimd(columns);
    const { vectorized } = this;
    const parts = length > 0 && vectorized?.run(columns, length, this.scratch);
    if (!vectorized || !parts) {
      if (length > 0) this.paths.add(vectorized ? 'loop after simd' : 'loop');
      return this.runLoop(this.expression, columns, columns, length);
    }
    const { rest } = vectorized;
    this.paths.add(rest.kind === 'column' ? 'simd' : 'simd + loop');
    if (rest.kind === 'column') return parts[0];
    const [attributes, available] = [
      [...this.input, ...vectorized.parts],
      [...columns, ...parts],
    ];
    const used = columnsOf([rest]).map(({ id }) => available[attributes.findIndex((each) => each.id === id)]);
    return this.runLoop(rest, used, columns, length);
  }

  private considerSimd(columns: readonly Column[]): void {
    for (const column of columns) bytesSeen += byteSize(column);
    if (bytesSeen < SIMD_THRESHOLD_BYTES && this.scope.simd !== 'always') return;
    this.simdConsidered = true;
    this.vectorized = vectorize(this.expression);
  }

  private runLoop(expression: Expression, used: readonly Column[], columns: readonly Column[], length: number): Column {
    const { scope, out, volatile } = this;
    const loop = this.loops.get(expression) ?? (volatile ? exactLoop : fastLoop)(expression, scope);
    this.loops.set(expression, loop);
    out.reset();
    try {
      loop(used, length, out);
    } catch (error) {
      out.reset();
      if (!volatile) exactLoop(this.expression, scope)(columns, length, out);
      throw error;
    }
    return out.view();
  }
}
