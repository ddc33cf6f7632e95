// `col('a')` is written before its DataFrame is known, so its type is a path, which a verb then looks up in the row.

declare const path: unique symbol;
declare const update: unique symbol;
declare const absent: unique symbol;

/** The type found along a path such as `items.[].qty`: a column's name, and then steps. */
export interface At<Path extends string> {
  readonly [path]: Path;
}

interface Absent {
  readonly [absent]: true;
}

/** A struct whose type is still to be looked up, with a field to set. Without a `Value`, the field is to be dropped. */
export interface Updated<Struct, Field extends string, Value> {
  readonly [update]: [Struct, Field, Value];
}

export type WithField<T, Field extends string, Value> = unknown extends T
  ? unknown
  : T extends At<string> | Updated<unknown, string, unknown>
    ? Updated<T, Field, Value>
    : Update<T, Field, Value>;

export type WithoutFields<T, Field extends string> = WithField<T, Field, never>;

type Update<T, Field extends string, Value> = unknown extends T
  ? unknown
  : T extends Nothing
    ? null
    : [string extends Field ? true : Extract<Field, `${string}\`${string}`>] extends [never]
      ? { [Name in keyof Changed<T, Field, Value>]: Changed<T, Field, Value>[Name] }
      : unknown;

type Changed<T, Field extends string, Value> = {
  [Name in keyof T as Exclude<Name, Field>]: [Below<Field, Name>] extends [never]
    ? T[Name]
    : Update<T[Name], Below<Field, Name>, Value>;
} & ([Value] extends [never] ? unknown : Record<Exclude<Field, `${string}.${string}`>, Value>);

type Below<Field, Name> = Field extends `${Name & string}.${infer Rest}` ? Rest : never;

/** Takes a step from a type, at once or, from a path, later. */
type Step<T, Name extends string> =
  T extends At<infer Path>
    ? At<`${Path}.${Name}`>
    : T extends Updated<infer Struct, string, unknown>
      ? Name extends '[null]'
        ? Step<Struct, Name>
        : unknown
      : Apply<T, Name>;

export type ElementOf<T> = Step<T, '[]'>;
export type KeyOf<T> = Step<T, '[key]'>;
export type ValueOf<T> = Step<T, '[value]'>;
export type FieldOf<T, Name extends string> = Step<T, Name>;
/** `null` if the type allows it, else nothing. */
export type NullOf<T> = Step<T, '[null]'>;
export type NotNull<T> = Step<T, '[present]'>;
/** What arithmetic makes of the type. Decimals and intervals are strings in JavaScript. */
export type Arithmetic<T> = Step<T, '[arithmetic]'>;
export type PathOf<T> = T extends At<infer Path> ? Path : never;

type Nothing = null | undefined;

type Apply<T, Name extends string> = unknown extends T
  ? Name extends '[null]'
    ? null
    : unknown
  : T extends Absent
    ? T
    : T extends Nothing
      ? Name extends '[]' | '[key]' | '[value]' | '[present]'
        ? never
        : null
      : Name extends keyof Steps<T>
        ? Steps<T>[Name]
        : Field<T, Name>;

interface Steps<T> {
  '[]': T extends readonly (infer Element)[] ? Element : T extends ReadonlyMap<unknown, infer Value> ? Value : unknown;
  '[key]': T extends ReadonlyMap<infer Key, unknown> ? Key : unknown;
  '[value]': T extends ReadonlyMap<unknown, infer Value> ? Value : unknown;
  '[null]': never;
  '[present]': T;
  '[arithmetic]': T extends number | bigint ? number : T extends Date ? Date | string : number | string;
}

type Field<T, Name extends string> = string extends Name
  ? unknown
  : T extends readonly (infer Element)[]
    ? Apply<Element, Name> extends infer Found
      ? Absent extends (unknown extends Found ? never : Found)
        ? Absent
        : Found[]
      : never
    : T extends ReadonlyMap<unknown, infer Value>
      ? Value | null
      : T extends Scalar
        ? Absent
        : Name extends keyof T
          ? undefined extends T[Name]
            ? Exclude<T[Name], undefined> | null
            : T[Name]
          : Absent;

type Scalar = string | number | bigint | boolean | Date | Uint8Array;

type Walk<T, Path extends string> = Path extends `${infer Name}.${infer Rest}`
  ? Walk<Apply<T, Name>, Rest>
  : Apply<T, Path>;

/** A first part that is no column is taken for a DataFrame's alias. */
type LookUp<Row, Path extends string> = Path extends `${string}${'`' | '*'}${string}`
  ? unknown
  : Path extends `${infer First}.${infer Rest}`
    ? First extends keyof Row
      ? Walk<Row, Path>
      : Walk<Row, Rest>
    : Walk<Row, Path>;

/** Those of the paths that the row does not have. */
export type Missing<Row, Path extends string> = Path extends unknown
  ? [Extract<LookUp<Row, Path>, Absent>] extends [never]
    ? never
    : Path
  : never;

/** The type with every path in it looked up. */
export type Resolved<T, Row> = unknown extends T
  ? unknown
  : T extends At<infer Path>
    ? Exclude<LookUp<Row, Path>, Absent>
    : T extends Updated<infer Struct, infer Field, infer Value>
      ? Update<Resolved<Struct, Row>, Field, [Value] extends [never] ? never : Resolved<Value, Row>>
      : T extends Scalar | Nothing
        ? T
        : T extends readonly (infer Element)[]
          ? Resolved<Element, Row>[]
          : T extends ReadonlyMap<infer Key, infer Value>
            ? Map<Resolved<Key, Row>, Resolved<Value, Row>>
            : { -readonly [Name in keyof T]: Resolved<T[Name], Row> };
