import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { DOUBLE, isNumeric, STRING, typeName } from '#planner/types/data-type';
import { call, columnOrName, operand, text, wrongArgument } from '../column/expressions.js';
import type { DataFrame } from './data-frame.js';
import { aliased, castTo } from './rewrite-columns.js';
import type { AllChecked, AnyRow, Checked } from './row-types.js';

const MAX_ACCURACY = 2 ** 31 - 1;

/** Statistics of columns. */
export class StatFunctions<Row> {
  readonly #frame: DataFrame<Row>;

  /** @internal */
  constructor(frame: DataFrame<Row>) {
    this.#frame = frame;
  }

  /** A value for each probability, whose rank is off by at most `relativeError`. A column without values gives none. */
  approxQuantile<Name extends string>(
    column: Checked<Row, Name>,
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[]>;
  approxQuantile<const Names extends readonly string[]>(
    columns: AllChecked<Row, Names>,
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  async approxQuantile(columns: unknown, probabilities: readonly number[], relativeError: number): Promise<unknown> {
    if (
      !Array.isArray(probabilities) ||
      !probabilities.every((each) => typeof each === 'number' && each >= 0 && each <= 1)
    )
      throw wrongArgument('an array of probabilities from 0 to 1', probabilities);
    if (typeof relativeError !== 'number' || !(relativeError >= 0))
      throw wrongArgument('a relative error of 0 or more', relativeError);
    const shares = call('array', ...probabilities.map((each) => castTo(operand(each), DOUBLE)));
    const accuracy = operand(Math.min(Math.ceil(1 / relativeError), MAX_ACCURACY));
    const values = await this.#numbers([columns].flat());
    const found = await this.#aggregate(
      values.map((value) => call('percentile_approx', call('nanvl', value, operand(null)), shares, accuracy)),
    );
    const quantiles = found.map((each) => each ?? []);
    return Array.isArray(columns) ? quantiles : quantiles[0];
  }

  /** Pearson's correlation. As in Spark, and unlike SQL's `corr`, NULL counts as 0. */
  async corr<A extends string, B extends string>(
    a: Checked<Row, A>,
    b: Checked<Row, B>,
    method: 'pearson' = 'pearson',
  ): Promise<number> {
    if (method !== 'pearson') throw wrongArgument("'pearson'", method);
    return (await this.#ofPair('corr', a, b)) ?? Number.NaN;
  }

  /** The sample covariance. As in Spark, and unlike SQL's `covar_samp`, NULL counts as 0. */
  async cov<A extends string, B extends string>(a: Checked<Row, A>, b: Checked<Row, B>): Promise<number> {
    return (await this.#ofPair('covar_samp', a, b)) ?? 0;
  }

  /** How often each pair of values occurs: a row for each value of `a`, named in the column `a_b`, and a column for each of `b`. */
  crosstab<A extends string, B extends string>(a: Checked<Row, A>, b: Checked<Row, B>): DataFrame<AnyRow> {
    const [first, second] = [a, b].map((name) => text(name, "a column's name"));
    const label = (name: string) => call('coalesce', castTo(columnOrName(name), STRING), operand('null'));
    const items = [
      aliased(label(first), 'row$'),
      aliased(call('replace', label(second), operand('`'), operand('')), 'column$'),
    ];
    const pairs = this.#frame.derive<AnyRow>((child) => ({ kind: 'select', child, items }));
    return pairs.groupBy('row$').pivot('column$').count().na.fill(0).withColumnRenamed('row$', `${first}_${second}`);
  }

  async #ofPair(name: string, ...columns: unknown[]): Promise<number | null> {
    const values = (await this.#numbers(columns)).map((value) => call('coalesce', value, operand(0)));
    const [result] = await this.#aggregate([call(name, ...values)]);
    return result as number | null;
  }

  async #numbers(columns: readonly unknown[]): Promise<Expression[]> {
    const items = columns.map(columnOrName);
    const schema = await this.#frame.derive((child) => ({ kind: 'select', child, items })).schema();
    const other = schema.find(({ type }) => !isNumeric(type));
    if (other) throw wrongArgument(`a numeric column, where ${other.name} is ${typeName(other.type)}`, other.name);
    return items.map((item) => castTo(item, DOUBLE));
  }

  async #aggregate(aggregates: readonly Expression[]): Promise<unknown[]> {
    const items = aggregates.map((each, i) => aliased(each, `result$${i}`));
    const [row] = await this.#frame.derive<AnyRow>((child) => ({ kind: 'select', child, items })).collect();
    return Object.values(row);
  }
}
