// The compiler's own reading of DDL, after the grammar of planner/src/sql/data-types.ts. Each step gives what it read and
// the rest of the text, or else a sentence that says what is wrong.

type Space = ' ' | '\n' | '\r' | '\t';
type Punctuation = ',' | ':' | '<' | '>' | '(' | ')' | "'" | '"';

type Trim<S> = S extends `${Space}${infer Rest}`
  ? Trim<Rest>
  : S extends `--${string}\n${infer Rest}` | `/*${string}*/${infer Rest}`
    ? Trim<Rest>
    : S extends `--${string}`
      ? ''
      : S;

type Letters<S, Word extends string = ''> = S extends `${infer Letter}${infer Rest}`
  ? Letter extends Space | Punctuation
    ? [Word, S]
    : Letters<Rest, `${Word}${Letter}`>
  : [Word, ''];

type Word<S> = Letters<Trim<S>>;

/** The text after a keyword in any letter case, or false. */
type After<S, Keyword> = S extends false
  ? false
  : Word<S> extends [infer Found extends string, infer Rest]
    ? Lowercase<Found> extends Keyword
      ? Rest
      : false
    : never;

type Found<S> = Trim<S> extends '' ? 'the end' : Word<S>[0] extends '' ? Initial<Trim<S>> : `'${Word<S>[0] & string}'`;
type Initial<S> = S extends `${infer Letter}${string}` ? `'${Letter}'` : never;
type Expected<What extends string, S> = `Expected ${What}, not ${Found<S>}`;

type Quoted<S, Before extends string = ''> = S extends `${infer Name}\`${infer Rest}`
  ? Rest extends `\`${infer More}`
    ? Quoted<More, `${Before}${Name}\``>
    : [`${Before}${Name}`, Rest]
  : 'A backquote is not closed';

type Name<S> =
  Trim<S> extends `\`${infer Rest}` ? Quoted<Rest> : Word<S>[0] extends '' ? Expected<'a name', S> : Word<S>;

type Numbers =
  'tinyint' | 'byte' | 'smallint' | 'short' | 'int' | 'integer' | 'bigint' | 'long' | 'float' | 'real' | 'double';

type Simple = Record<Numbers, number> &
  Record<'string' | 'date' | 'timestamp_ntz', string> & {
    void: null;
    boolean: boolean;
    binary: Uint8Array;
    timestamp_ltz: Date;
    variant: unknown;
  };

type Type<S> =
  Word<S> extends [infer Found extends string, infer Rest]
    ? Found extends ''
      ? Expected<'a type', S>
      : Known<Found, Rest>
    : never;

type Known<Written extends string, S, Kind = Lowercase<Written>> = Kind extends keyof Simple
  ? [Simple[Kind], S]
  : Kind extends 'decimal' | 'dec' | 'numeric'
    ? Sized<S, [string, S]>
    : Kind extends 'char' | 'character' | 'varchar'
      ? Sized<S, `${Written} needs a length`>
      : Kind extends 'timestamp'
        ? Timestamp<S>
        : Kind extends 'interval'
          ? Interval<S>
          : Kind extends 'array' | 'map' | 'struct'
            ? Trim<S> extends `<${infer Inside}`
              ? Nested<Kind, Inside>
              : Expected<`'<' after ${Written}`, S>
            : `There is no type '${Written}'`;

type Sized<S, Otherwise> =
  Trim<S> extends `(${infer Sizes})${infer Rest}`
    ? Sizes extends `${number}` | `${number},${number}`
      ? [string, Rest]
      : `'(${Sizes})' is not a size`
    : Otherwise;

type Timestamp<S> =
  After<After<After<S, 'without'>, 'time'>, 'zone'> extends infer Rest extends string ? [string, Rest] : [Date, S];

type Unit = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

type Interval<S> =
  After<S, Unit> extends infer Rest extends string
    ? [string, After<After<Rest, 'to'>, Unit> extends infer Last extends string ? Last : Rest]
    : [{ months: number; days: number; microseconds: number }, S];

type Closed<Value, S> = Trim<S> extends `>${infer Rest}` ? [Value, Rest] : Expected<"'>'", S>;

type Nested<Kind, S> = Kind extends 'struct'
  ? Trim<S> extends `>${infer Rest}`
    ? [Record<string, never>, Rest]
    : Struct<Fields<S>>
  : Kind extends 'array'
    ? List<Type<S>>
    : Keyed<Type<S>>;

type Struct<Read> = Read extends [infer Row, infer Rest] ? Closed<Row, Rest> : Read;
type List<Read> = Read extends [infer Element, infer Rest] ? Closed<(Element | null)[], Rest> : Read;
type Keyed<Read> = Read extends [infer Key, infer Rest]
  ? Trim<Rest> extends `,${infer More}`
    ? Valued<Key, Type<More>>
    : Expected<"',' and the type of the map's values", Rest>
  : Read;
type Valued<Key, Read> = Read extends [infer Value, infer Rest] ? Closed<Map<Key, Value | null>, Rest> : Read;

/** The rest of a string, in which a backslash escapes a letter and a doubled quote opens the next string. */
type AfterString<S, Quote extends string> = S extends `${infer Text}${Quote}${infer Rest}`
  ? Text extends `${string}\\`
    ? AfterString<Rest, Quote>
    : AfterStrings<Rest>
  : S;
type AfterStrings<S> = Trim<S> extends `${infer Quote extends "'" | '"'}${infer Rest}` ? AfterString<Rest, Quote> : S;
type Uncommented<S> = After<S, 'comment'> extends infer Rest extends string ? AfterStrings<Rest> : S;

type Constrained<Key, Read> = Read extends [infer Value, infer S]
  ? After<After<S, 'not'>, 'null'> extends infer Rest extends string
    ? [[Key, Value], Uncommented<Rest>]
    : [[Key, Value | null], Uncommented<S>]
  : `${Read & string}, in ${Key & string}`;

type Field<Read> = Read extends [infer Key, infer S]
  ? Constrained<Key, Type<Trim<S> extends `:${infer Rest}` ? Rest : S>>
  : Read;

/** The loop over fields is a tail call, so a schema may have hundreds. */
type Fields<S, Entries extends [string, unknown] = never> =
  Field<Name<S>> extends infer Read
    ? Read extends [infer Entry extends [string, unknown], infer Rest]
      ? Entry[0] extends Entries[0]
        ? `There are two fields named '${Entry[0]}'`
        : Trim<Rest> extends `,${infer More}`
          ? Fields<More, Entries | Entry>
          : [{ [Each in Entries | Entry as Each[0]]: Each[1] }, Rest]
      : Read
    : never;

type Whole<Read> = Read extends [infer Value, infer Rest]
  ? Trim<Rest> extends ''
    ? [Value]
    : Expected<"',' or the end", Rest>
  : Read;

/** `[Row]` for a list of columns or a struct type, or a sentence. */
export type ParsedSchema<Ddl extends string> = Whole<
  Trim<After<Ddl, 'struct'>> extends `<${string}` ? Type<Ddl> : Fields<Ddl>
>;

/** `[Value]`, or a sentence. */
export type ParsedType<Ddl extends string> = Whole<Type<Ddl>>;

/** Whether the compiler knows all of the text: it is no `string`, and no template with a hole. */
export type IsLiteral<Ddl extends string> = Record<never, never> extends Record<Ddl, 1> ? false : true;

/** The text itself, or the sentence for the compiler to show. */
export type CheckedDdl<Ddl extends string, Parsed> =
  IsLiteral<Ddl> extends false ? Ddl : Parsed extends string ? Parsed : Ddl;

/** What the text was read as, or `Otherwise` where it is not known. */
export type DdlValue<Ddl extends string, Parsed, Otherwise> =
  IsLiteral<Ddl> extends false ? Otherwise : Parsed extends [infer Value] ? Value : Otherwise;
