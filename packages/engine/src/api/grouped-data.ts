import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { GroupingItem, Pivot, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { INT } from '#planner/types/data-type';
import { readValue } from '#worker/entry/rows';
import type { Literal, Named, Typed } from '../column/column-types.js';
import { call, columnOrName, isColumn, operand, unaliased, wrongArgument } from '../column/expressions.js';
import type { Look } from './catalog.js';
import type { DataFrame } from './data-frame.js';
import { limited } from './plan-verbs.js';
import { aliased, columnNamed } from './rewrite-columns.js';
import type { AllChecked, AnyRow, Checked, ColumnName, Flat, Selected, ValueIn } from './row-types.js';

interface Grouping {
  readonly kind: 'keys' | 'rollup' | 'cube';
  readonly keys: readonly UnresolvedExpression[];
  readonly pivot?: { readonly column: UnresolvedExpression; readonly values?: readonly UnresolvedExpression[] };
}

type Names<Row> = readonly [ColumnName<Row>, ...ColumnName<Row>[]];

/** The columns that `sum('a', 'b')` adds: `sum(a)` and `sum(b)`. */
type Summarised<Row, Keys, Name extends string, List extends readonly string[], T = never> = DataFrame<
  Flat<Keys & { [Each in List[number] as `${Name}(${Each})`]: ValueIn<Row, Named<Each>> | T | null }>
>;

/** Rows in groups, waiting for what to compute of each. `Keys` is the type of the columns that they are grouped by. */
export class GroupedData<Row = AnyRow, Keys = AnyRow> {
  readonly #frame: DataFrame<Row>;
  readonly #grouping: Grouping;

  /** @internal */
  constructor(frame: DataFrame<Row>, grouping: Grouping) {
    this.#frame = frame;
    this.#grouping = grouping;
  }

  /** One row for each group: its keys, then these aggregates. */
  agg<const List extends readonly Typed[]>(
    ...aggregates: AllChecked<Row, List>
  ): DataFrame<Flat<Keys & Selected<Row, List>>> {
    const list: readonly unknown[] = aggregates.flat();
    if (list.length === 0 || !list.every(isColumn)) throw wrongArgument("aggregates, such as sum('price')", list);
    return this.#aggregate(list.map(operand));
  }

  count(): DataFrame<Flat<Keys & { count: number }>> {
    return this.#aggregate([{ kind: 'alias', child: call('count', operand(1)), names: ['count'] }]);
  }

  sum<const List extends Names<Row>>(...columns: AllChecked<Row, List>): Summarised<Row, Keys, 'sum', List> {
    return this.#ofEach('sum', columns);
  }

  avg<const List extends Names<Row>>(...columns: AllChecked<Row, List>): Summarised<Row, Keys, 'avg', List, number> {
    return this.#ofEach('avg', columns);
  }

  mean<const List extends Names<Row>>(...columns: AllChecked<Row, List>): Summarised<Row, Keys, 'avg', List, number> {
    return this.#ofEach('avg', columns);
  }

  min<const List extends Names<Row>>(...columns: AllChecked<Row, List>): Summarised<Row, Keys, 'min', List> {
    return this.#ofEach('min', columns);
  }

  max<const List extends Names<Row>>(...columns: AllChecked<Row, List>): Summarised<Row, Keys, 'max', List> {
    return this.#ofEach('max', columns);
  }

  /** Makes each of a column's values a column of the result. Without a list, the first action looks them up. */
  pivot<X extends ColumnName<Row> | Typed>(
    column: Checked<Row, X>,
    values?: readonly (Literal | Typed)[],
  ): GroupedData<Row, Keys & AnyRow> {
    if (values !== undefined && (!Array.isArray(values) || values.length === 0))
      throw wrongArgument('an array of the values to pivot on', values);
    if (this.#grouping.kind !== 'keys' || this.#grouping.pivot)
      throw wrongArgument('pivot once, after groupBy', column);
    return new GroupedData(this.#frame, {
      ...this.#grouping,
      pivot: { column: columnOrName(column), values: values?.map(operand) },
    });
  }

  #ofEach<Result>(name: string, columns: readonly unknown[]): DataFrame<Result> {
    if (columns.length === 0) throw wrongArgument(`the columns for ${name}`, columns);
    return this.#aggregate(columns.map((column) => call(name, columnOrName(column))));
  }

  #aggregate<Result>(aggregates: readonly UnresolvedExpression[]): DataFrame<Result> {
    const { kind, keys, pivot } = this.#grouping;
    if (pivot) {
      const node = (child: UnresolvedPlan, values: readonly UnresolvedExpression[]): UnresolvedPlan => ({
        kind: 'pivot',
        child,
        groupBy: keys,
        columns: [pivot.column],
        values,
        aggregates,
      });
      const { values } = pivot;
      if (values) return this.#frame.derive((child) => node(child, values));
      const { catalog } = this.#frame.actions;
      // Binding happens now, as for any other verb.
      const bound = this.#frame.derive((child) => node(child, [])).plan as Pivot;
      return this.#frame.deriveLater(async (child, look) => {
        const found = await distinctValues(child, bound.columns[0], look, catalog.settings);
        if (found.length > 0) return { ...bound, values: found };
        return { kind: 'select', child, items: keys, distinct: true };
      });
    }
    return this.#frame.derive((child) => {
      const items = keys.map(groupingKey);
      const groupBy: GroupingItem[] =
        kind === 'keys'
          ? items.map((expression) => ({ kind: 'key', expression }))
          : [{ kind, sets: items.map((key) => [key]) }];
      return { kind: 'select', child, items: [...keys, ...aggregates], groupBy };
    });
  }
}

/** A bare integer would be taken for a position in the select list. */
function groupingKey(key: UnresolvedExpression): UnresolvedExpression {
  const child = unaliased(key);
  return child.kind === 'literal' && child.type.kind === 'int' ? { kind: 'cast', child, type: INT, try: false } : child;
}

const MAX_PIVOT_VALUES = 'spark.sql.pivotMaxValues';

/** In order, NULL first. */
async function distinctValues(child: UnresolvedPlan, column: UnresolvedExpression, look: Look, { config }: Settings) {
  const most = Number(config[MAX_PIVOT_VALUES] ?? 10_000);
  const distinct = limited(
    { kind: 'select', child, items: [aliased(unaliased(column), 'value')], distinct: true },
    most + 1,
  );
  const order = [{ expression: columnNamed('value'), descending: false, nullsFirst: true }];
  const { schema, batches } = await look.rows({ kind: 'sort', child: distinct, order, global: true });
  const values = batches.flatMap(({ columns, length }) =>
    Array.from({ length }, (_, row) => readValue(columns[0], row)),
  );
  if (values.length <= most) return values.map((value) => ({ kind: 'literal', type: schema[0].type, value }) as const);
  const reason = `The pivot column has more than ${most} values. List those that you want, or raise ${MAX_PIVOT_VALUES}.`;
  throw new PartwiseError('_LEGACY_ERROR_TEMP_1324', reason);
}
