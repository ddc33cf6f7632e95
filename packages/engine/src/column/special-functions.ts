// The functions that are not plain calls, or whose types no table could state.
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { parseExpression } from '#planner/sql/parse';
import { Column } from './column.js';
import type { LastPart, Named, NameOf, Operand, Typed, TypeOf, UsesOf } from './column-types.js';
import { call, columnOrName, operand, reference, type SortOrder, text } from './expressions.js';
import { invoke, type Result, type Strict } from './invoke.js';
import type { Arithmetic, At, NotNull, NullOf } from './value-types.js';

/** The column of this name, or `'*'`. A dot reaches into a struct or an aliased DataFrame. */
export const col = <Name extends string>(name: Name): Column<At<Name>, LastPart<Name>, Name> =>
  new Column(reference(name));

export const column = col;

/** A constant. A whole number is an int or a bigint, any other a double, a Date a timestamp and an object a struct. */
export const lit = <X extends Operand>(value: X): Result<TypeOf<X>, X> => new Column(operand(value));

/** A SQL expression. State its type, as in `expr<number>('a + b')`, since the compiler cannot see it. */
export const expr = <T = unknown>(sql: string): Column<NoInfer<T>, string, never> =>
  new Column(parseExpression(text(sql, 'SQL text')));

/** Calls any function by its SQL name, one from `registerFunction` too. A string is a column's name. */
export const callFunction = <T = unknown>(name: string, ...args: Operand[]): Column<NoInfer<T>, string, never> =>
  invoke(text(name, "a function's name").toLowerCase(), args);

/** The DataFrame, with the hint that a join should copy it to every task. */
export const broadcast = <Frame>(frame: { hint(name: 'broadcast'): Frame }): Frame => frame.hint('broadcast');

/** Sorts ascending, with NULLs first. */
export const asc = <X extends string | Typed>(key: X): SortOrder<UsesOf<Named<X>>> => toColumn(key).asc();
export const ascNullsLast = <X extends string | Typed>(key: X): SortOrder<UsesOf<Named<X>>> =>
  toColumn(key).ascNullsLast();

/** Sorts descending, with NULLs last. */
export const desc = <X extends string | Typed>(key: X): SortOrder<UsesOf<Named<X>>> => toColumn(key).desc();
export const descNullsFirst = <X extends string | Typed>(key: X): SortOrder<UsesOf<Named<X>>> =>
  toColumn(key).descNullsFirst();

export const ascNullsFirst = asc;
export const descNullsLast = desc;

const toColumn = (key: unknown) => new Column<unknown, string, never>(columnOrName(key));

/** A CASE without its ELSE yet, which is NULL when no condition holds. */
class Cases<T, Uses extends string> extends Column<T | null, string, Uses> {
  readonly #branches: readonly UnresolvedExpression[];

  /** @internal */
  constructor(branches: readonly UnresolvedExpression[]) {
    super(call('when', ...branches));
    this.#branches = branches;
  }

  when<If extends Typed, X extends Operand>(condition: If, value: X): Cases<T | TypeOf<X>, Uses | UsesOf<If | X>> {
    return new Cases([...this.#branches, operand(condition), operand(value)]);
  }

  otherwise<X extends Operand>(value: X): Column<T | TypeOf<X>, string, Uses | UsesOf<X>> {
    return new Column(call('when', ...this.#branches, operand(value)));
  }
}

export type { Cases };

/** The value of the first condition that is true: `when(a, 'x').when(b, 'y').otherwise('z')`. A string is a value. */
export const when = <If extends Typed, X extends Operand>(condition: If, value: X): Cases<TypeOf<X>, UsesOf<If | X>> =>
  new Cases([operand(condition), operand(value)]);

/** The number of rows in which none of the values is NULL. Without any, or with `'*'`, the number of rows. */
export const count = <const List extends readonly Operand[]>(...values: List): Result<number, Named<List[number]>> =>
  invoke('count', values.length === 0 ? ['*'] : values);

/** The number of different values, NULLs aside. */
export const countDistinct = <const List extends readonly [Operand, ...Operand[]]>(
  ...values: List
): Result<number, Named<List[number]>> => count(...values).distinct();

/** The sum of the different values. */
export const sumDistinct = <X extends string | Typed>(
  value: X,
): Result<Arithmetic<TypeOf<Named<X>>> | null, Named<X>> => invoke<never, never>('sum', [value]).distinct();

export const negate = <X extends string | Typed>(value: X): Result<Arithmetic<TypeOf<Named<X>>>, Named<X>> =>
  invoke('negative', [value]);

export const bitwiseNot = <X extends string | Typed>(value: X): Strict<number, Named<X>> => invoke('~', [value]);

type EveryOther<List> = List extends readonly [infer X, ...infer Rest]
  ? TypeOf<Named<X>> | EveryOther<Rest extends readonly [unknown, ...infer More] ? More : []>
  : List extends readonly []
    ? never
    : unknown;

/** A map of alternating keys and values. A string is a column's name. */
export const createMap = <const List extends readonly Operand[]>(
  ...keysAndValues: List
): Result<
  Map<NotNull<EveryOther<List>>, EveryOther<List extends readonly [unknown, ...infer Rest] ? Rest : List>>,
  Named<List[number]>
> => invoke('map', keysAndValues);

type FirstPresent<List> = List extends readonly [infer First, ...infer Rest]
  ? NotNull<TypeOf<Named<First>>> | (Rest extends [] ? NullOf<TypeOf<Named<First>>> : FirstPresent<Rest>)
  : unknown;

/** The first value that is not NULL. */
export const coalesce = <const List extends readonly Operand[]>(
  ...values: List
): Result<FirstPresent<List>, Named<List[number]>> => invoke('coalesce', values);

type Fields<List extends readonly unknown[]> = {
  [X in Named<List[number]> as NameOf<X> extends '*' ? string : NameOf<X>]: NameOf<X> extends '*'
    ? unknown
    : string extends NameOf<X>
      ? unknown
      : TypeOf<X>;
};

/** A struct whose fields are these columns, under their names. */
export const struct = <const List extends readonly Operand[]>(
  ...fields: List
): Result<Fields<List>, Named<List[number]>> => invoke('struct', fields);

type NamedFields<List> = List extends readonly [infer Name, infer X, ...infer Rest]
  ? Record<Name extends string ? Name : string, TypeOf<Named<X>>> & NamedFields<Rest>
  : unknown;
type FieldValues<List> = List extends readonly [unknown, infer X, ...infer Rest] ? Named<X> | FieldValues<Rest> : never;

/** A struct of alternating names and columns. */
export const namedStruct = <const List extends readonly Operand[]>(
  ...namesAndValues: List
): Result<NamedFields<List>, FieldValues<List>> =>
  invoke('named_struct', namesAndValues, (position) => position % 2 === 0);

/** SQL has the characters first, and Spark's DataFrame functions the text. */
const trimming =
  (name: string) =>
  <X extends Operand, Y extends Operand = never>(text: X, characters?: Y): Strict<string, Named<X> | Y> =>
    characters === undefined ? invoke(name, [text]) : invoke(name, [characters, text], (position) => position === 0);

/** Takes spaces, or these characters, off both ends. */
export const trim = trimming('trim');
/** Takes spaces, or these characters, off the start. */
export const ltrim = trimming('ltrim');
/** Takes spaces, or these characters, off the end. */
export const rtrim = trimming('rtrim');

/** 1 where a rollup or a cube has left this key out, else 0. */
export const grouping = <X extends string | Typed>(key: X): Result<number, Named<X>> => invoke('grouping', [key]);

/** The bits of `grouping` for all the keys, as one number. */
export const groupingId = <const List extends readonly (string | Typed)[]>(
  ...keys: List
): Result<number, Named<List[number]>> => invoke('grouping_id', keys);
