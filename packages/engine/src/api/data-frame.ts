import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { JoinHint, SetOperation, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedPlan } from '#planner/plan/walk-unresolved';
import { parseExpression } from '#planner/sql/parse';
import { Column } from '../column/column.js';
import type { LastPart, Named, Operand, Typed } from '../column/column-types.js';
import { columnOrName, isColumn, operand, orderOf, reference, text, wrongArgument } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';
import type { Look } from './catalog.js';
import type { CheckOptions, CheckReport, Rules } from './check-report.js';
import { GroupedData } from './grouped-data.js';
import { NaFunctions } from './na-functions.js';
import { bindExpression, entriesOf, joined, limited, sampled, unpivoted, wholeNumber } from './plan-verbs.js';
import type { Profile } from './profile-report.js';
import { sharesOf, splitPart } from './random-split.js';
import type * as Rows from './row-types.js';
import type { AllChecked, AnyRow, Checked, ColumnName, Columns, ExactName, Flat, Selected } from './row-types.js';
import { Runnable } from './runnable.js';
import { StatFunctions } from './stat-functions.js';
import { DESCRIBED, SUMMARISED, summariser } from './summarise.js';

/** A condition as a column, or as SQL text. */
type Condition<Row, X> = X extends string ? X : Checked<Row, X>;
type Conditions<Row, Given> = Given extends string | Typed
  ? Condition<Row, Given>
  : { [Key in keyof Given]: Condition<Row, Given[Key]> };

const JOIN_HINTS: readonly JoinHint[] = ['broadcast', 'shuffle_hash', 'merge'];
const STAR: UnresolvedExpression = { kind: 'star', qualifier: [] };

/**
 * A query that has not run. Verbs give a new DataFrame at once; only the methods that return promises, and `batches`,
 * do any work. With a `Row` type, the compiler checks the names of columns and follows the type through the verbs.
 */
export class DataFrame<Row = AnyRow> extends Runnable<Row> {
  /** A column of this very DataFrame, which tells the sides of a join apart. */
  col<Name extends ColumnName<Row>>(
    name: Checked<Row, Name>,
  ): Column<Rows.ValueIn<Row, Named<Name>>, LastPart<Name>, never> {
    return new Column(reference(name, this.plan));
  }

  select<const List extends Columns<Row>>(...columns: AllChecked<Row, List>): DataFrame<Selected<Row, List>> {
    return this.derive((child) => ({ kind: 'select', child, items: columns.flat().map(columnOrName) }));
  }

  /** Selects SQL expressions, whose types the compiler cannot see. */
  selectExpr<Result = AnyRow>(...expressions: string[]): DataFrame<Result> {
    const items = expressions.flat().map((sql) => parseExpression(text(sql, 'SQL text')));
    return this.derive((child) => ({ kind: 'select', child, items }));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, X extends Exclude<Operand, string>>(
    name: Name,
    value: Checked<Row, X>,
  ): DataFrame<Rows.With<Row, Record<Name, X>>> {
    return this.#withColumns([[text(name, "a column's name"), value]]);
  }

  withColumns<Values extends Record<string, Exclude<Operand, string>>>(
    values: AllChecked<Row, Values>,
  ): DataFrame<Rows.With<Row, Values>> {
    return this.#withColumns(entriesOf(values));
  }

  withColumnRenamed<From extends ColumnName<Row>, To extends string>(
    name: ExactName<Row, From>,
    newName: To,
  ): DataFrame<Rows.Renamed<Row, Record<From, To>>> {
    const [from, to] = [name, newName].map((each) => text(each, "a column's name"));
    return this.derive((child) => ({ kind: 'renameColumn', child, from, to }));
  }

  /** Renames one column after another: `{ old: 'new' }`. */
  withColumnsRenamed<const Names extends Partial<Record<keyof Row, string>>>(
    names: Names,
  ): DataFrame<Rows.Renamed<Row, Names>> {
    const rename = (child: UnresolvedPlan, [from, to]: [string, unknown]): UnresolvedPlan => ({
      kind: 'renameColumn',
      child,
      from,
      to: text(to, "a column's name"),
    });
    return this.derive((plan) => entriesOf(names).reduce(rename, plan));
  }

  /** Renames all the columns, in order. */
  toDF<const Names extends readonly string[]>(...names: Names): DataFrame<Flat<Record<Names[number], unknown>>> {
    return this.derive((child) => ({ kind: 'alias', child, columns: names.map((name) => text(name, 'a name')) }));
  }

  drop<const List extends Columns<Row>>(
    ...columns: { [I in keyof List]: List[I] extends string ? ExactName<Row, List[I]> : List[I] }
  ): DataFrame<Rows.Dropped<Row, Extract<List[number], string>>> {
    const dropped = (column: unknown): UnresolvedExpression =>
      typeof column === 'string' ? { kind: 'name', parts: [column] } : columnOrName(column);
    return this.derive((child) => ({ kind: 'dropColumns', child, columns: columns.flat().map(dropped) }));
  }

  /** Keeps the rows for which the condition is true. */
  filter<X extends Typed | string>(condition: Condition<Row, X>): DataFrame<Row> {
    if (typeof condition !== 'string' && !isColumn(condition)) throw wrongArgument('a column or SQL text', condition);
    const parsed = typeof condition === 'string' ? parseExpression(condition) : operand(condition);
    return this.derive((child) => ({ kind: 'filter', child, condition: parsed }));
  }

  where<X extends Typed | string>(condition: Condition<Row, X>): DataFrame<Row> {
    return this.filter<X>(condition);
  }

  groupBy<const List extends Columns<Row>>(...keys: AllChecked<Row, List>): GroupedData<Row, Selected<Row, List>> {
    return new GroupedData(this, { kind: 'keys', keys: keys.flat().map(columnOrName) });
  }

  /** Groups by all the keys, by all but the last, and so on to none. */
  rollup<const List extends Columns<Row>>(
    ...keys: AllChecked<Row, List>
  ): GroupedData<Row, Rows.OrNull<Selected<Row, List>>> {
    return new GroupedData(this, { kind: 'rollup', keys: keys.flat().map(columnOrName) });
  }

  /** Groups by every subset of the keys. */
  cube<const List extends Columns<Row>>(
    ...keys: AllChecked<Row, List>
  ): GroupedData<Row, Rows.OrNull<Selected<Row, List>>> {
    return new GroupedData(this, { kind: 'cube', keys: keys.flat().map(columnOrName) });
  }

  /** Aggregates all the rows into one. */
  agg<const List extends readonly Typed[]>(...aggregates: AllChecked<Row, List>): DataFrame<Selected<Row, List>> {
    const { plan } = this.groupBy().agg<List>(...aggregates);
    return new DataFrame(this.actions, plan);
  }

  /** Turns the `values` columns into rows, each with the `ids`, a column's name and its value. */
  unpivot<const Ids extends Columns<Row>, const Values extends Columns<Row>, Name extends string, Value extends string>(
    ids: AllChecked<Row, Ids>,
    values: AllChecked<Row, Values>,
    nameColumn: Name,
    valueColumn: Value,
  ): DataFrame<
    Flat<Selected<Row, Ids> & Record<Name, string> & Record<Value, Rows.ValueIn<Row, Named<Values[number]>>>>
  > {
    return this.derive((child) => unpivoted(child, [ids].flat(), [values].flat(), nameColumn, valueColumn));
  }

  /** Joins on a condition, or on the columns of these names, which then appear once. */
  join<Other, X extends Typed, Kind extends Rows.JoinKind = 'inner'>(
    other: DataFrame<Other>,
    on?:
      | (keyof Row & keyof Other & string)
      | readonly (keyof Row & keyof Other & string)[]
      | Checked<Rows.Both<Row, Other>, X>,
    kind?: Kind,
  ): DataFrame<Rows.Joined<Row, Other, NoInfer<Kind>>> {
    return this.derive((left) => joined(left, this.#planOf(other), on, kind ?? 'inner'));
  }

  crossJoin<Other>(other: DataFrame<Other>): DataFrame<Rows.Both<Row, Other>> {
    return this.derive((left) => joined(left, this.#planOf(other), undefined, 'cross'));
  }

  /** All the rows of both, with the columns matched by position. As in Spark, duplicates stay. */
  union<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#combine(other, { operator: 'union', all: true });
  }

  unionAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.union(other);
  }

  /** The same, with the columns matched by name. */
  unionByName<Other>(other: DataFrame<Other>, allowMissingColumns = false): DataFrame<Rows.UnitedByName<Row, Other>> {
    return this.#combine(other, { operator: 'union', all: true, byName: { allowMissing: allowMissingColumns } });
  }

  intersect<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#combine(other, { operator: 'intersect', all: false });
  }

  intersectAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#combine(other, { operator: 'intersect', all: true });
  }

  except<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#combine(other, { operator: 'except', all: false });
  }

  subtract<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.except(other);
  }

  exceptAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.#combine(other, { operator: 'except', all: true });
  }

  distinct(): DataFrame<Row> {
    return this.derive((child) => ({ kind: 'select', child, items: [STAR], distinct: true }));
  }

  /** Keeps one row for each value of these columns, by default of all. */
  dropDuplicates(...columns: ((keyof Row & string) | readonly (keyof Row & string)[])[]): DataFrame<Row> {
    const names = columns.flat().map((name) => text(name, "a column's name"));
    return this.derive((child) => ({ kind: 'dropDuplicates', child, columns: names }));
  }

  orderBy<const List extends Rows.SortKeys<Row>>(...keys: AllChecked<Row, List>): DataFrame<Row> {
    return this.#sort(keys, true);
  }

  sort<const List extends Rows.SortKeys<Row>>(...keys: AllChecked<Row, List>): DataFrame<Row> {
    return this.#sort(keys, true);
  }

  sortWithinPartitions<const List extends Rows.SortKeys<Row>>(...keys: AllChecked<Row, List>): DataFrame<Row> {
    return this.#sort(keys, false);
  }

  limit(count: number): DataFrame<Row> {
    return this.derive((child) => limited(child, count));
  }

  /** Skips the first rows. */
  offset(count: number): DataFrame<Row> {
    return this.derive((child) => ({ kind: 'limit', child, offset: operand(wholeNumber(count, 0)) }));
  }

  /** Keeps each row with this chance. */
  sample(fraction: number, seed?: number): DataFrame<Row> {
    return this.derive((child) => sampled(child, fraction, seed));
  }

  /** Parts whose sizes go by the weights. Each row is in exactly one, however and wherever they are computed. */
  randomSplit(weights: readonly number[], seed: number = Math.floor(Math.random() * 2 ** 53)): DataFrame<Row>[] {
    if (!Number.isSafeInteger(seed)) throw wrongArgument('a whole number as the seed', seed);
    return sharesOf(weights).map((share) =>
      this.deriveLater(async (child, look) => splitPart(child, await look.schema(child), seed, share)),
    );
  }

  /** Fills, drops or replaces missing values. */
  get na(): NaFunctions<Row> {
    return new NaFunctions(this);
  }

  get stat(): StatFunctions<Row> {
    return new StatFunctions(this);
  }

  /** The count, mean, standard deviation, least and greatest of these numeric and string columns, or of all, as text. */
  describe<const List extends Columns<Row>>(...columns: AllChecked<Row, List>): DataFrame<Rows.Summary> {
    const items = columns.flat().map(columnOrName);
    return (items.length > 0 ? this.derive((child) => ({ kind: 'select', child, items })) : this).summary(...DESCRIBED);
  }

  /** As `describe`, with quartiles or with these statistics, such as `'count_distinct'` and `'90%'`. */
  summary(...statistics: string[]): DataFrame<Rows.Summary> {
    const summarise = summariser(statistics.length > 0 ? statistics.flat() : SUMMARISED);
    return this.deriveLater(async (child, look) => summarise(child, await look.schema(child)));
  }

  /** Shuffles the rows: `repartition(8)`, `repartition('region')` or `repartition(8, 'region')`. */
  repartition<const List extends readonly (number | Columns<Row>[number])[]>(
    ...countAndKeys: AllChecked<Row, List>
  ): DataFrame<Row> {
    const [first, ...rest]: readonly unknown[] = countAndKeys;
    const count = typeof first === 'number' ? wholeNumber(first, 1) : undefined;
    const keys = (count === undefined ? [first, ...rest] : rest).flat().map(columnOrName);
    return this.derive((child) => ({ kind: 'repartition', child, count, keys, shuffle: true }));
  }

  /** Merges neighbouring partitions, without a shuffle, until there are at most so many. */
  coalesce(count: number): DataFrame<Row> {
    return this.derive((child) => ({
      kind: 'repartition',
      child,
      count: wholeNumber(count, 1),
      keys: [],
      shuffle: false,
    }));
  }

  /** How a join should treat this DataFrame: copy it to every task, or shuffle both sides and hold this one in a table. */
  hint(name: JoinHint | Uppercase<JoinHint>): DataFrame<Row> {
    const hint = JOIN_HINTS.find((each) => each === text(name, 'a hint').toLowerCase());
    if (!hint) throw wrongArgument(`one of the hints ${JOIN_HINTS.join(', ')}`, name);
    return this.derive((child) => ({ kind: 'hint', child, hint }));
  }

  /** With a name, lets `col('name.column')` tell the sides of a join apart. With a type, states that of the rows. */
  as<Stated = Row>(name?: string): DataFrame<NoInfer<Stated>> {
    if (name === undefined) return new DataFrame(this.actions, this.plan);
    return this.derive((child) => ({ kind: 'alias', child, name: text(name, 'a name') }));
  }

  alias(name: string): DataFrame<Row> {
    return this.as(text(name, 'a name'));
  }

  /** Applies your own step in the middle of a chain. */
  transform<Result>(step: (frame: this) => Result): Result {
    return step(this);
  }

  /** This DataFrame's one value, as a subquery. */
  scalar<T = unknown>(): Column<NoInfer<T>, string, never> {
    const { catalog, statements } = this.actions;
    const query = statements.add(() => ({
      kind: 'closed',
      child: this.plan,
      settings: catalog.queryOf(this.plan).settings,
    }));
    return new Column({ kind: 'scalarSubquery', query });
  }

  /** Tests the rows against the rules, in one pass. A failed rule is no error: see the report's `ok`. */
  async check<const Given extends Rules>(rules: Conditions<Row, Given>, options?: CheckOptions): Promise<CheckReport> {
    return this.actions.check(this.plan, rules as Rules, options);
  }

  /** Describes the values of every column, and of every path inside one. */
  async profile(options?: ActionOptions): Promise<Profile> {
    return this.actions.profile(this.plan, options);
  }

  /**
   * The DataFrame of a node over this one's plan. Views that the node's own SQL text names are bound in its turn.
   * @internal
   */
  derive<Result>(build: (plan: UnresolvedPlan) => UnresolvedPlan): DataFrame<Result> {
    const { catalog, statements } = this.actions;
    const built = build(this.plan);
    const bind = () =>
      mapUnresolvedPlan(built, { plan: (child) => child, expression: (node) => bindExpression(node, catalog) });
    return new DataFrame(this.actions, statements.add(bind, built));
  }

  /** @internal As `derive`, for a node that depends on the columns or the rows of this DataFrame. */
  deriveLater<Result>(build: (plan: UnresolvedPlan, look: Look) => Promise<UnresolvedPlan>): DataFrame<Result> {
    return new DataFrame(
      this.actions,
      this.actions.catalog.planLater(this.plan, (look) => build(this.plan, look)),
    );
  }

  #withColumns<Result>(entries: readonly (readonly [string, unknown])[]): DataFrame<Result> {
    const values = entries.map(([, value]) => {
      // It could be meant as a name, as SQL or as a value.
      if (typeof value === 'string') throw wrongArgument('col(), expr() or lit() around a string', value);
      return operand(value);
    });
    return this.derive((child) => ({ kind: 'withColumns', child, names: entries.map(([name]) => name), values }));
  }

  #sort(keys: readonly unknown[], global: boolean): DataFrame<Row> {
    const order = keys.flat().map(orderOf);
    if (order.length === 0) throw wrongArgument('a column to sort by', undefined);
    return this.derive((child) => ({ kind: 'sort', child, order, global }));
  }

  #combine<Result>(other: unknown, how: Pick<SetOperation, 'operator' | 'all' | 'byName'>): DataFrame<Result> {
    return this.derive((left) => ({ kind: 'setOperation', ...how, left, right: this.#planOf(other) }));
  }

  #planOf(other: unknown): UnresolvedPlan {
    if (other instanceof DataFrame) return other.plan;
    throw wrongArgument('a DataFrame', other);
  }
}
