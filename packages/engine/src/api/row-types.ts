// How each verb changes the type of the rows. A row with an index signature is open: any name passes.
import type { Named, NameOf, Typed, TypeOf } from '../column/column-types.js';
import type { At, FieldOf, Missing, Resolved } from '../column/value-types.js';
import type { KeyUses, SortKey } from '../column/window.js';

export type AnyRow = Record<string, unknown>;

/** Any string, but an editor offers the row's columns. */
export type ColumnName<Row> = (keyof Row & string) | (string & {});
export type Columns<Row> = readonly (ColumnName<Row> | Typed)[];
export type SortKeys<Row> = readonly (ColumnName<Row> | SortKey)[];

/**
 * The parameter for an argument `X`, from a conditional type over the row. The compiler cannot work that out for a generic
 * row, but it does look a property up in what the row's constraint gives. The last part only lets it infer `X`.
 */
type Parameter<X, Verdict extends { wanted: unknown }> = Verdict['wanted'] | ([X] extends [never] ? X : never);

type NoColumn<Name> = `There is no column named '${Name & string}'`;

/** The argument, or a sentence for the compiler to show if it reads a column that the row lacks. */
export type Checked<Row, X> = Parameter<X, Reads<Row, X>>;

type Reads<Row, X> = Row extends unknown
  ? { wanted: [Missing<Row, KeyUses<X>>] extends [never] ? X : NoColumn<Missing<Row, KeyUses<X>>> }
  : never;

export type AllChecked<Row, List> = { [I in keyof List]: Checked<Row, List[I]> };

/** A name that is taken as it is, without dots or backquotes being special. */
export type ExactName<Row, Name> = Parameter<Name, Has<Row, Name>>;

type Has<Row, Name> = Row extends unknown
  ? {
      wanted: string extends Name | keyof Row
        ? Name
        : unknown extends Row
          ? Name
          : Name extends keyof Row
            ? Name
            : NoColumn<Name>;
    }
  : never;

/** The same in any letter case, as at run time. */
export type AnyCaseName<Row, Name extends string> = Parameter<Name, HasAnyCase<Row, Name>>;

type HasAnyCase<Row, Name extends string> = Row extends unknown
  ? {
      wanted: string extends Name | keyof Row
        ? Name
        : unknown extends Row
          ? Name
          : Name extends unknown
            ? Lowercase<Name> extends Lowercase<keyof Row & string>
              ? Name
              : NoColumn<Name>
            : never;
    }
  : never;

export type ValueIn<Row, X> = Resolved<TypeOf<X>, Row>;

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

type Entry<Row, Key extends keyof Row = keyof Row> = Key extends unknown ? [Key, Row[Key]] : never;
type OptionalKey<Row> = { [Key in keyof Row]-?: Record<never, never> extends Pick<Row, Key> ? Key : never }[keyof Row];
type Rebuilt<Required extends [PropertyKey, unknown], Optional extends [PropertyKey, unknown]> = Flat<
  { [Each in Required as Each[0]]: Each[1] } & { [Each in Optional as Each[0]]?: Each[1] }
>;

/**
 * The same row, built anew from its names and types. A mapped type looks its properties up only when asked, so after
 * some thirty verbs the way back to the first row would be deeper than the compiler goes.
 */
export type Settled<Row> = Row extends unknown
  ? string extends keyof Row
    ? Flat<AnyRow & Closed<{ [Key in keyof Row as string extends Key ? never : Key]: Row[Key] }>>
    : Closed<Row>
  : never;

type Closed<Row> = Rebuilt<Entry<Row, Exclude<keyof Row, OptionalKey<Row>>>, Entry<Row, OptionalKey<Row>>>;

export type Without<Row, Name> = {
  [Key in keyof Row as Key extends Name ? (string extends Name ? Key : never) : Key]: Row[Key];
};

type Item<Row, X> =
  NameOf<X> extends '*'
    ? Row
    : string extends NameOf<X>
      ? Starred<Row, TypeOf<X>>
      : { [Name in NameOf<X>]: ValueIn<Row, X> };

/** The fields of the struct in `'item.*'`, which are NULL where it is. Of any other unnamed column nothing is known. */
type Starred<Row, T> = [T] extends [At<`${infer Path}.*`>] ? Spread<Resolved<At<Path>, Row>> : AnyRow;

type Spread<Struct> = unknown extends Struct
  ? AnyRow
  : [NonNullable<Struct>] extends [never]
    ? AnyRow
    : { [Key in keyof NonNullable<Struct>]-?: FieldOf<Struct, Key & string> };

type Entries<Row, List> = List extends readonly [infer First, ...infer Rest]
  ? Item<Row, Named<First>> & Entries<Row, Rest>
  : List extends readonly []
    ? unknown
    : AnyRow;

export type Selected<Row, List> = Row extends unknown
  ? Settled<Entries<Row, List> & (string extends keyof Row ? AnyRow : unknown)>
  : never;

/** `Values` are the expressions of the columns that are added or replaced. */
export type With<Row, Values> = string extends keyof Values
  ? AnyRow
  : Row extends unknown
    ? Settled<Without<Row, keyof Values> & { -readonly [Name in keyof Values]: ValueIn<Row, Values[Name]> }>
    : never;

export type Dropped<Row, Name> = Row extends unknown ? Settled<Without<Row, Name>> : never;

export type Renamed<Row, Names> = string extends keyof Names
  ? AnyRow
  : Row extends unknown
    ? Settled<{ [Key in keyof Row as Key extends keyof Names ? Names[Key] & string : Key]: Row[Key] }>
    : never;

export type OrNull<Row> = { [Key in keyof Row]: Row[Key] | null };

export type JoinKind =
  'inner' | 'cross' | LeftJoin | RightJoin | 'full' | 'outer' | 'fullouter' | 'full_outer' | FilteringJoin;

type LeftJoin = 'left' | 'leftouter' | 'left_outer';
type RightJoin = 'right' | 'rightouter' | 'right_outer';
type FilteringJoin = `${'' | 'left' | 'left_'}${'semi' | 'anti'}`;

/** Of two columns with one name, the left one has it. */
export type Both<Left, Right> = Left extends unknown ? Settled<Left & Without<Right, keyof Left>> : never;

export type Joined<Left, Right, Kind> = Kind extends FilteringJoin
  ? Left
  : Kind extends 'inner' | 'cross'
    ? Both<Left, Right>
    : Both<Kind extends LeftJoin ? Left : OrNull<Left>, Kind extends RightJoin ? Right : OrNull<Right>>;

/** A column that one side lacks is NULL in that side's rows. */
export type UnitedByName<Left, Right> = Flat<{
  [Key in keyof Both<Left, Right>]:
    | (Key extends keyof Left ? Left[Key] : null)
    | (Key extends keyof Right ? Right[Key] : null);
}>;
