import { PartwiseError } from '#planner/errors';
import type { UnresolvedCall, UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { parseDataType } from '#planner/sql/parse';
import type { Comparable, Nulls, Operand, Typed, TypeName, TypeNamed, TypeOf, UsesOf } from './column-types.js';
import { type TypedSchema, typeDdlOf } from './define-schema.js';
import { call, Expression, operand, orderOf, SortOrder, text, unaliased, wrongArgument } from './expressions.js';
import { pathOf, updateField } from './update-field.js';
import type {
  Arithmetic,
  At,
  ElementOf,
  FieldOf,
  NullOf,
  PathOf,
  Updated,
  WithField,
  WithoutFields,
} from './value-types.js';
import { type KeyUses, type SortKey, Window, WindowSpec } from './window.js';

type Test<T, Uses extends string, X = never> = Column<boolean | NullOf<T> | Nulls<X>, string, Uses | UsesOf<X>>;
type Sum<T, Uses extends string, X = never> = Column<Arithmetic<T | TypeOf<X>>, string, Uses | UsesOf<X>>;

type Condition = Typed | boolean | null;
type Text = Typed | string | null;
type Integer = Typed | number | bigint | null;

/**
 * An expression over a row. `T` is the type of its values, `Name` its name in a result, and `Uses` the columns that it
 * reads, which a typed DataFrame checks. In these methods a string is a value, never a column's name.
 */
export class Column<T = unknown, Name extends string = string, Uses extends string = string> extends Expression<
  T,
  Name,
  Uses
> {
  /** NULL when either side is. To find NULL itself, use `isNull` or `eqNullSafe`. */
  eq<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('=', this, other);
  }

  neq<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('not', apply('=', this, other));
  }

  /** SQL's `<=>`: NULL equals NULL and nothing else. */
  eqNullSafe<X extends Comparable<T>>(other: X): Test<never, Uses | UsesOf<X>> {
    return apply('<=>', this, other);
  }

  gt<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('>', this, other);
  }

  gte<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('>=', this, other);
  }

  lt<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('<', this, other);
  }

  lte<X extends Comparable<T>>(other: X): Test<T, Uses, X> {
    return apply('<=', this, other);
  }

  /** Both ends count. */
  between<X extends Comparable<T>, Y extends Comparable<T>>(low: X, high: Y): Test<T, Uses, X | Y> {
    return apply('between', this, low, high);
  }

  /** Whether it is among the values, given one by one or as an array. */
  isin<X extends readonly (Comparable<T> | readonly Comparable<T>[])[]>(
    ...values: X
  ): Test<T | null, Uses | UsesOf<X[number]>> {
    const list = values.flat();
    return list.length === 0
      ? new Column(operand(false))
      : new Column({ ...call('in'), args: [this, ...list].map(operand) });
  }

  isNull(): Test<never, Uses> {
    return apply('isnull', this);
  }

  isNotNull(): Test<never, Uses> {
    return apply('isnotnull', this);
  }

  isNaN(): Test<never, Uses> {
    return apply('isnan', this);
  }

  and<X extends Condition>(other: X): Test<T, Uses, X> {
    return apply('and', this, other);
  }

  or<X extends Condition>(other: X): Test<T, Uses, X> {
    return apply('or', this, other);
  }

  not(): Test<T, Uses> {
    return apply('not', this);
  }

  plus<X extends Operand>(other: X): Sum<T, Uses, X> {
    return apply('+', this, other);
  }

  minus<X extends Operand>(other: X): Sum<T, Uses, X> {
    return apply('-', this, other);
  }

  multiply<X extends Operand>(other: X): Sum<T, Uses, X> {
    return apply('*', this, other);
  }

  divide<X extends Operand>(other: X): Sum<T, Uses, X> {
    return apply('/', this, other);
  }

  mod<X extends Operand>(other: X): Sum<T, Uses, X> {
    return apply('%', this, other);
  }

  negate(): Sum<T, Uses> {
    return apply('negative', this);
  }

  bitwiseAND<X extends Integer>(other: X): Sum<T, Uses, X> {
    return apply('&', this, other);
  }

  bitwiseOR<X extends Integer>(other: X): Sum<T, Uses, X> {
    return apply('|', this, other);
  }

  bitwiseXOR<X extends Integer>(other: X): Sum<T, Uses, X> {
    return apply('^', this, other);
  }

  like<X extends Text>(pattern: X): Test<T, Uses, X> {
    return apply('like', this, pattern);
  }

  ilike<X extends Text>(pattern: X): Test<T, Uses, X> {
    return apply('ilike', this, pattern);
  }

  /** Whether a regular expression, in Java's syntax, matches anywhere in the text. */
  rlike<X extends Text>(pattern: X): Test<T, Uses, X> {
    return apply('rlike', this, pattern);
  }

  contains<X extends Text>(part: X): Test<T, Uses, X> {
    return apply('contains', this, part);
  }

  startsWith<X extends Text>(prefix: X): Test<T, Uses, X> {
    return apply('startswith', this, prefix);
  }

  endsWith<X extends Text>(suffix: X): Test<T, Uses, X> {
    return apply('endswith', this, suffix);
  }

  /** Positions count from 1. */
  substr<X extends Integer, Y extends Integer>(
    start: X,
    length: Y,
  ): Column<string | NullOf<T> | Nulls<X | Y>, string, Uses | UsesOf<X | Y>> {
    return apply('substring', this, start, length);
  }

  /** An array's element, from 0, or a map's value. */
  getItem<X extends Operand>(key: X): Column<ElementOf<T> | null, string, Uses | UsesOf<X>> {
    return new Column({ kind: 'extract', child: operand(this), key: operand(key) });
  }

  /** A struct's field, or that field of each struct in an array. */
  getField<Field extends FieldName<T>>(
    name: Field,
  ): Column<FieldOf<T, Field>, string, Uses | PathOf<FieldOf<T, Field>>> {
    return new Column({ kind: 'extract', child: operand(this), key: operand(text(name, "a field's name")) });
  }

  /** The struct with a field added or replaced. A dot reaches into inner structs. It stays NULL where it is. */
  withField<Field extends string, X extends Operand>(
    name: Field,
    value: X,
  ): Column<WithField<T, Field, TypeOf<X>>, string, Uses | UsesOf<X>> {
    return new Column(updateField(operand(this), pathOf(name), operand(value)));
  }

  /** The struct without these fields. A name that it lacks is ignored. */
  dropFields<const Fields extends readonly [string, ...string[]]>(
    ...names: Fields
  ): Column<WithoutFields<T, Fields[number]>, string, Uses> {
    if (names.length === 0) throw wrongArgument("a field's name", undefined);
    return new Column(names.reduce((struct, name) => updateField(struct, pathOf(name)), operand(this)));
  }

  /** The type is DDL: `'bigint'`, `'decimal(10,2)'`, `'array<string>'`. */
  cast<Row>(type: TypedSchema<Row>): Column<Row | NullOf<T>, Name, Uses>;
  cast<Ddl extends TypeName>(type: Ddl): Column<TypeNamed<Ddl> | NullOf<T>, Name, Uses>;
  cast(type: unknown): Column {
    return new Column(cast(this, type, false));
  }

  /** NULL where `cast` would fail. */
  tryCast<Row>(type: TypedSchema<Row>): Column<Row | null, Name, Uses>;
  tryCast<Ddl extends TypeName>(type: Ddl): Column<TypeNamed<Ddl> | null, Name, Uses>;
  tryCast(type: unknown): Column {
    return new Column(cast(this, type, true));
  }

  /** Names the column. A generator of several columns takes a name for each. */
  as<Alias extends string>(name: Alias): Column<T, Alias, Uses>;
  as(first: string, second: string, ...more: string[]): Column<unknown, string, Uses>;
  as(...names: string[]): Column {
    if (names.length === 0) throw wrongArgument('a name', undefined);
    const child = unaliased(operand(this));
    return new Column({ kind: 'alias', child, names: names.map((name) => text(name, 'a name')) });
  }

  alias<Alias extends string>(name: Alias): Column<T, Alias, Uses> {
    return this.as(name);
  }

  /** NULLs come first. */
  asc(): SortOrder<Uses> {
    return new SortOrder({ expression: operand(this), descending: false, nullsFirst: true });
  }

  ascNullsLast(): SortOrder<Uses> {
    return new SortOrder({ expression: operand(this), descending: false, nullsFirst: false });
  }

  /** NULLs come last. */
  desc(): SortOrder<Uses> {
    return new SortOrder({ expression: operand(this), descending: true, nullsFirst: false });
  }

  descNullsFirst(): SortOrder<Uses> {
    return new SortOrder({ expression: operand(this), descending: true, nullsFirst: true });
  }

  /** Computes an aggregate or a window function over a window, by default that of all rows. */
  over<Keys extends string = never>(window?: WindowSpec<Keys>): Column<T, Name, Uses | NoInfer<Keys>> {
    const spec = window ?? Window;
    if (!(spec instanceof WindowSpec)) throw wrongArgument('a window', window);
    return withClause(this, 'over', { over: spec.window });
  }

  /** SQL's FILTER: an aggregate sees only the rows that meet the condition. */
  where<X extends Typed>(condition: X): Column<T, Name, Uses | UsesOf<X>> {
    return withClause(this, 'where', { filter: operand(condition) });
  }

  /** An aggregate sees each value once. */
  distinct(): Column<T, Name, Uses> {
    return withClause(this, 'distinct', { distinct: true });
  }

  /** For `first`, `last`, `lag`, `lead` and `nthValue`. */
  ignoreNulls(): Column<T, Name, Uses> {
    return withClause(this, 'ignoreNulls', { ignoreNulls: true });
  }

  /** The order in which an aggregate such as `listagg` sees its rows. */
  withinGroup<const Keys extends readonly SortKey[]>(...keys: Keys): Column<T, Name, Uses | KeyUses<Keys[number]>> {
    return withClause(this, 'withinGroup', { withinGroup: keys.map(orderOf) });
  }

  /** Applies your own step in the middle of a chain. */
  transform<Result>(step: (column: this) => Result): Result {
    return step(this);
  }

  // Spark's other names for these.
  declare ascNullsFirst: this['asc'];
  declare descNullsLast: this['desc'];
  declare equalTo: this['eq'];
  declare notEqual: this['neq'];
  declare geq: this['gte'];
  declare leq: this['lte'];

  static {
    const { eq, neq, gte, lte, asc, desc } = Column.prototype;
    Object.assign(Column.prototype, {
      equalTo: eq,
      notEqual: neq,
      geq: gte,
      leq: lte,
      ascNullsFirst: asc,
      descNullsLast: desc,
    });
  }
}

/** The fields of a struct whose type is known, and otherwise any name. */
type FieldName<T> = unknown extends T
  ? string
  : T extends At<string> | Updated<unknown, string, unknown> | ReadonlyMap<unknown, unknown>
    ? string
    : T extends readonly (infer Element)[]
      ? FieldName<Element>
      : T extends object
        ? keyof T & string
        : never;

/** A call whose types the caller's signature states. */
const apply = <T, Name extends string, Uses extends string>(name: string, ...args: unknown[]) =>
  new Column<T, Name, Uses>(call(name, ...args.map(operand)));

const cast = (column: Typed, type: unknown, isTry: boolean): UnresolvedExpression => ({
  kind: 'cast',
  child: operand(column),
  type: parseDataType(typeDdlOf(type)),
  try: isTry,
});

function withClause<T, Name extends string, Uses extends string>(
  column: Typed,
  method: string,
  clause: Partial<UnresolvedCall>,
) {
  const node = operand(column);
  const target = unaliased(node);
  if (target.kind !== 'call')
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `${method}() must follow a function, such as sum().`);
  const child = { ...target, ...clause };
  return new Column<T, Name, Uses>(node.kind === 'alias' ? { ...node, child } : child);
}
