import { replaceColumns } from '#planner/plan/build-plan';
import { type Expression, literal } from '#planner/plan/expression';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import type { Column } from '../columns/column.js';
import { readValue } from '../columns/read-value.js';
import type { TaskScope } from '../memory/task-scope.js';
import { CompiledExpression } from './compiled-expression.js';
import { LaneTask, type PartRunner } from './lanes/frame.js';
import { PerEntry } from './per-entry.js';

/** A scalar subquery's array or map comes as such a column. */
const isConstantList = ({ layout, encoding }: Column) => layout === 'list' && encoding?.kind === 'constant';

/** Runs an expression, or a part of one, for one task. `columns` are always those that `columnsOf` lists for it. */
export class ExpressionRunner implements PartRunner {
  private readonly compiled: CompiledExpression;
  private readonly byEntry: PerEntry | undefined;
  private readonly parts: ExpressionRunner[] = [];
  private ranByEntry = false;
  /** The expression with its constant lists written in, so that what depends on them alone is computed once. */
  private bound: { readonly lists: readonly (Column | false)[]; readonly runner: ExpressionRunner } | undefined;

  constructor(
    private readonly expression: Expression,
    private readonly scope: TaskScope,
    private readonly allowsSimd = true,
  ) {
    const createPart = (part: Expression, simd: boolean) => {
      const runner = new ExpressionRunner(part, scope, simd);
      this.parts.push(runner);
      return runner;
    };
    this.compiled = new CompiledExpression(expression, new LaneTask(scope, createPart), allowsSimd);
    const forEntries = () => new ExpressionRunner(expression, scope, allowsSimd).compiled;
    this.byEntry = isVolatile(expression) ? undefined : new PerEntry(forEntries, scope);
  }

  /** How it has run so far, and how each part did that did not run in SIMD. */
  get path(): string {
    if (this.bound) return this.bound.runner.path;
    return [this.ways().join(', '), ...new Set(this.partPaths())].filter(Boolean).join(' + ') || 'loop';
  }

  run(columns: readonly Column[], length: number): Column {
    return this.perEntry(columns, length) ?? this.perRow(columns, length);
  }

  perEntry(columns: readonly Column[], length: number): Column | undefined {
    const result = this.byEntry?.run(columns, length);
    if (result) this.ranByEntry = true;
    return result;
  }

  perRow(columns: readonly Column[], length: number): Column {
    if (!columns.some(isConstantList)) return this.compiled.run(columns, length);
    const lists = columns.map((column) => isConstantList(column) && (column.encoding?.entries as Column));
    if (!this.bound?.lists.every((list, i) => list === lists[i])) this.bound = { lists, runner: this.bind(lists) };
    return this.bound.runner.run(
      columns.filter((_, i) => !lists[i]),
      length,
    );
  }

  private bind(lists: readonly (Column | false)[]): ExpressionRunner {
    const values = columnsOf([this.expression]).map((column, i) => {
      const list = lists[i];
      return [column.id, list ? literal(readValue(list, 0), column.type) : column] as const;
    });
    return new ExpressionRunner(replaceColumns(this.expression, new Map(values)), this.scope, this.allowsSimd);
  }

  private ways(): string[] {
    return [...this.compiled.paths, ...(this.ranByEntry ? ['per entry'] : [])];
  }

  private partPaths(): string[] {
    return this.parts.flatMap((part) => {
      const { expression } = part;
      const name = expression.kind === 'call' ? expression.name : expression.kind;
      const ways = part.ways().map((way) => (way === 'simd' ? way : `${way}[${name}]`));
      return [...ways, ...part.partPaths()].filter((way) => way !== 'simd' || !this.compiled.paths.has(way));
    });
  }
}
