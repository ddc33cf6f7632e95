// How checks and profiles write their queries, and get the rows.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { readValue, toJavaScript } from '#worker/entry/rows';
import type { Actions } from '../api/actions.js';
import { aliased, columnNamed } from '../api/rewrite-columns.js';
import type { Rows } from '../backend/backend.js';
import { call, operand } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';

export interface Runner {
  readonly actions: Actions;
  readonly options: ActionOptions;
}

export const lambda = (parameters: readonly string[], body: Expression): Expression => ({
  kind: 'lambda',
  parameters,
  body,
});

export const struct = (fields: readonly (readonly [string, Expression])[]) =>
  call('named_struct', ...fields.flatMap(([name, value]) => [operand(name), value]));

export const tuple = (values: readonly Expression[]) => struct(values.map((value, i) => [`_${i}`, value]));

export const fieldOf = (child: Expression, name: string): Expression => ({
  kind: 'extract',
  child,
  key: operand(name),
});

/** The columns are named by position, since Spark would otherwise name each by its whole SQL. */
export const select = (child: UnresolvedPlan, items: readonly Expression[]): UnresolvedPlan => ({
  kind: 'select',
  child,
  items: items.map((item, i) => aliased(item, `item$${i}`)),
});

export const filtered = (child: UnresolvedPlan, condition: Expression): UnresolvedPlan => ({
  kind: 'filter',
  child,
  condition,
});

export const withColumns = (
  child: UnresolvedPlan,
  names: readonly string[],
  values: readonly Expression[],
): UnresolvedPlan => (names.length > 0 ? { kind: 'withColumns', child, names, values } : child);

export const without = (child: UnresolvedPlan, names: readonly string[]): UnresolvedPlan =>
  names.length > 0 ? { kind: 'dropColumns', child, columns: names.map(columnNamed) } : child;

export const sorted = (child: UnresolvedPlan, keys: readonly Expression[]): UnresolvedPlan => ({
  kind: 'sort',
  child,
  order: keys.map((expression) => ({ expression, descending: false, nullsFirst: true })),
  global: true,
});

/** Values are as `collect` gives them, but that a whole number beyond 2^53 is a bigint. */
export function valuesOf({ schema, batches }: Rows): unknown[][] {
  const converters = schema.map(({ type }) => toJavaScript(type, 'either') ?? ((value: unknown) => value));
  return batches.flatMap(({ columns, length }) =>
    Array.from({ length }, (_, row) => columns.map((column, i) => converters[i](readValue(column, row)))),
  );
}

export const rowsOf = async ({ actions, options }: Runner, plan: UnresolvedPlan) =>
  valuesOf(await actions.rows(plan, options));

/** Gathers aggregates for one query. `add` gives a function that has the value once `run` is done. */
export class Totals {
  private readonly items: Expression[] = [];
  private readonly columns = new Map<string, Expression>();
  private row: readonly unknown[] = [];

  /** A column for aggregates to read. It is evaluated once, and may hold a window or a subquery. */
  column(value: Expression): Expression {
    const name = `total$${this.columns.size}`;
    this.columns.set(name, value);
    return columnNamed(name);
  }

  add<Value = number>(aggregate: Expression): () => Value {
    const index = this.items.push(aggregate) - 1;
    return () => this.row[index] as Value;
  }

  async run(runner: Runner, input: UnresolvedPlan): Promise<void> {
    const rows = withColumns(input, [...this.columns.keys()], [...this.columns.values()]);
    [this.row] = await rowsOf(runner, select(rows, this.items));
  }
}
