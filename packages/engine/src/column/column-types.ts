import type { At, NullOf } from './value-types.js';

declare const typing: unique symbol;

/** What the compiler knows of an expression: its values' type, its name, and the columns that it reads. */
export declare class Typed<out T = unknown, out Name extends string = string, out Uses extends string = string> {
  readonly [typing]: { readonly type: T; readonly name: Name; readonly uses: Uses };
}

/** A JavaScript value that stands for a constant. An object is a struct. */
export type Literal =
  | string
  | number
  | bigint
  | boolean
  | null
  | Date
  | Uint8Array
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | { readonly [field: string]: unknown };

export type Operand = Typed | Literal;

export type TypeOf<X> = X extends Typed<infer T> ? T : Widened<X>;
export type NameOf<X> = X extends Typed<unknown, infer Name> ? Name : string;
export type UsesOf<X> = X extends Typed<unknown, string, infer Uses> ? Uses : never;
export type Nulls<X> = NullOf<TypeOf<X>>;

/** The operand, where a string is a column's name. */
export type Named<X> = X extends string ? Typed<At<X>, LastPart<X>, X> : X;

export type LastPart<Path extends string> = Path extends `\`${infer Name}\``
  ? Name extends `${string}\`${string}`
    ? string
    : Name
  : Path extends `${string}\`${string}` | `${string}.*`
    ? string
    : Path extends `${string}.${infer Rest}`
      ? LastPart<Rest>
      : Path;

type Widened<X> = X extends string
  ? string
  : X extends number | bigint
    ? number
    : X extends boolean
      ? boolean
      : X extends readonly (infer Element)[]
        ? Widened<Element>[]
        : X;

/** The constants that values of a type can be compared with. Decimals and dates are strings in JavaScript. */
export type Comparable<T> =
  | Typed
  | null
  | (T extends null
      ? never
      : T extends number | bigint
        ? number | bigint
        : T extends boolean
          ? boolean
          : T extends string | Date
            ? string | number | bigint | Date
            : Literal);

/** The operand, or a sentence for the compiler to show if its type is known and is not `Wanted`. */
export type Expect<X, Wanted, What extends string> =
  unknown extends TypeOf<Named<X>>
    ? X
    : TypeOf<Named<X>> extends Wanted | At<string> | null
      ? X
      : `This must be ${What}`;

export type AnArray<X> = Expect<X, readonly unknown[], 'an array'>;
export type AMap<X> = Expect<X, ReadonlyMap<unknown, unknown>, 'a map'>;
export type ACondition<X> = Expect<X, boolean, 'a boolean'>;

interface SimpleTypes {
  boolean: boolean;
  tinyint: number;
  byte: number;
  smallint: number;
  short: number;
  int: number;
  integer: number;
  bigint: number;
  long: number;
  float: number;
  double: number;
  string: string;
  date: string;
  timestamp: Date;
  timestamp_ntz: string;
  binary: Uint8Array;
}

/** The values of a type given as DDL. */
export type TypeNamed<Ddl extends string> =
  Lowercase<Ddl> extends keyof SimpleTypes
    ? SimpleTypes[Lowercase<Ddl>]
    : Lowercase<Ddl> extends `decimal${string}`
      ? string
      : Lowercase<Ddl> extends `array<${infer Element}>`
        ? (TypeNamed<Element> | null)[]
        : unknown;

export type TypeName = keyof SimpleTypes | (string & {});
