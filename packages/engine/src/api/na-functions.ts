import { sameName } from '#planner/analysis/relation';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { type DataType, type Field, INT, isFloating, isNumeric } from '#planner/types/data-type';
import { call, operand, wrongArgument } from '../column/expressions.js';
import type { DataFrame } from './data-frame.js';
import { entriesOf, wholeNumber } from './plan-verbs.js';
import { castTo, reachColumns, requireColumns, rewriteColumns, subsetOf } from './rewrite-columns.js';
import type { KnownNames, NameList, NamesIn, Settled } from './row-types.js';

type Scalar = string | number | bigint | boolean;

type Present<Row, Name> = Row extends unknown
  ? Settled<{
      [Key in keyof Row]: Key extends Name ? (unknown extends Row[Key] ? unknown : NonNullable<Row[Key]>) : Row[Key];
    }>
  : never;

/** A string cannot be known to fill a column, since decimals and dates are strings too. */
type FilledBy<Row, Value> = {
  [Key in keyof Row]: NonNullable<Row[Key]> extends (
    Value extends boolean
      ? boolean
      : Value extends string
        ? never
        : number
  )
    ? Key
    : never;
}[keyof Row];

export interface DropOptions<Names> {
  /** `any`, the default, drops a row that lacks any of the values, and `all` one that lacks them all. */
  readonly how?: 'any' | 'all';
  /** In place of `how`: keeps a row that has at least so many. */
  readonly thresh?: number;
  readonly subset?: Names;
}

/** Missing values, which are NULL and NaN. */
export class NaFunctions<Row> {
  readonly #frame: DataFrame<Row>;

  /** @internal */
  constructor(frame: DataFrame<Row>) {
    this.#frame = frame;
  }

  /** Fills the columns of the value's own kind, numbers, strings or booleans, or the named columns with a value each. */
  fill<Value extends Scalar, const Names extends NameList = string>(
    value: Value,
    subset?: KnownNames<Row, Names>,
  ): DataFrame<Present<Row, NamesIn<Names> & FilledBy<Row, Value>>>;
  fill<Values extends Readonly<Record<string, Scalar>>>(
    values: KnownNames<Row, Values, keyof Values>,
  ): DataFrame<Present<Row, keyof Values>>;
  fill(value: unknown, subset?: unknown): unknown {
    const byName = typeof value === 'object' && value !== null ? entriesOf(value) : undefined;
    for (const [, each] of byName ?? [['', value]]) kindOf(each);
    return this.#rewrite(byName?.map(([name]) => name) ?? subsetOf(subset), (column, { name, type }) => {
      const own = byName ? byName.find(([key]) => sameName(key, name))?.[1] : value;
      if (!byName && !isOfKind(type, kindOf(own))) return undefined;
      return call('coalesce', withoutNan(column, type), castTo(operand(own), type));
    });
  }

  /** Drops the rows that lack values, of all columns or of a subset. */
  drop<const Names extends NameList = never>(how?: 'any' | 'all', subset?: KnownNames<Row, Names>): DataFrame<Row>;
  drop<const Names extends NameList = never>(options: DropOptions<KnownNames<Row, Names>>): DataFrame<Row>;
  drop<const Names extends readonly string[]>(subset: KnownNames<Row, Names>): DataFrame<Row>;
  drop(first?: unknown, second?: unknown): DataFrame<Row> {
    const given = Array.isArray(first)
      ? { subset: first }
      : typeof first === 'object'
        ? first
        : { how: first, subset: second };
    const { how = 'any', thresh, subset, ...rest } = given as DropOptions<unknown>;
    if (Object.keys(rest).length > 0) throw wrongArgument('only how, thresh and subset', rest);
    if (how !== 'any' && how !== 'all') throw wrongArgument("'any' or 'all'", how);
    if (thresh !== undefined) wholeNumber(thresh, 0);
    const names = subsetOf(subset);
    return this.#frame.deriveLater(async (child, look) => {
      const schema = await look.schema(child);
      requireColumns(schema, names);
      const { input, values } = reachColumns(child, schema);
      const tests = schema.flatMap(({ name, type }, i) =>
        isAmong(names, name) ? [call('isnotnull', withoutNan(values[i], type))] : [],
      );
      const least = thresh ?? (how === 'any' ? tests.length : 1);
      const condition =
        least === tests.length
          ? balanced('and', [operand(true), ...tests])
          : call('>=', balanced('+', [operand(0), ...tests.map((test) => castTo(test, INT))]), operand(least));
      const kept = { kind: 'filter', child: input, condition } as const;
      return input === child ? kept : { kind: 'alias', child: kept, columns: schema.map(({ name }) => name) };
    });
  }

  /** Replaces values in the columns of their kind: one by another, a list by a list or by one, or a Map's keys by its values. */
  replace<const Names extends NameList = never>(
    from: Scalar | readonly Scalar[],
    to: Scalar | null | readonly (Scalar | null)[],
    subset?: KnownNames<Row, Names>,
  ): DataFrame<Row>;
  replace<const Names extends NameList = never>(
    pairs: ReadonlyMap<Scalar, Scalar | null> | Readonly<Record<string, string | null>>,
    subset?: KnownNames<Row, Names>,
  ): DataFrame<Row>;
  replace(from: unknown, to?: unknown, subset?: unknown): DataFrame<Row> {
    const isPairs = typeof from === 'object' && from !== null && !Array.isArray(from);
    const pairs = isPairs ? (from instanceof Map ? [...from] : entriesOf(from)) : paired([from].flat(), to);
    const kinds = new Set(pairs.flatMap(([old, value]) => (value === null ? [old] : [old, value])).map(kindOf));
    if (kinds.size > 1) throw wrongArgument('values that are all numbers, all strings or all booleans', pairs.flat());
    const [kind] = kinds;
    return this.#rewrite(subsetOf(isPairs ? to : subset), (column, { type }) => {
      if (!isOfKind(type, kind)) return undefined;
      const branches = pairs.flatMap(([old, value]) => [call('=', column, operand(old)), castTo(operand(value), type)]);
      return call('when', ...branches, column);
    });
  }

  #rewrite<Result>(
    names: readonly string[] | undefined,
    rewrite: (column: Expression, field: Field) => Expression | undefined,
  ) {
    return this.#frame.deriveLater<Result>(async (child, look) => {
      const schema = await look.schema(child);
      requireColumns(schema, names);
      return rewriteColumns(child, schema, (column, field) =>
        isAmong(names, field.name) ? rewrite(column, field) : undefined,
      );
    });
  }
}

const isAmong = (names: readonly string[] | undefined, name: string) =>
  names?.some((each) => sameName(each, name)) ?? true;

function kindOf(value: unknown): string {
  const kind = typeof value === 'bigint' ? 'number' : typeof value;
  if (kind === 'number' || kind === 'string' || kind === 'boolean') return kind;
  throw wrongArgument('a number, a string or a boolean', value);
}

const isOfKind = (type: DataType, kind: string) => (kind === 'number' ? isNumeric(type) : type.kind === kind);

const withoutNan = (column: Expression, type: DataType) =>
  isFloating(type) ? call('nanvl', column, castTo(operand(null), type)) : column;

function paired(from: readonly unknown[], to: unknown): [unknown, unknown][] {
  if (Array.isArray(to) && to.length !== from.length) throw wrongArgument(`${from.length} replacements`, to);
  return from.map((old, i) => [old, Array.isArray(to) ? to[i] : to]);
}

/** A chain as long as a wide table has columns would be too deep. */
function balanced(operator: string, terms: readonly Expression[]): Expression {
  const middle = terms.length >> 1;
  return middle === 0
    ? terms[0]
    : call(operator, balanced(operator, terms.slice(0, middle)), balanced(operator, terms.slice(middle)));
}
