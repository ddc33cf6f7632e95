// How each verb changes the type of the rows. A row with an index signature is open: any name passes.
import type { Named, NameOf, Typed, TypeOf } from '../column/column-types.js';
import type { Missing, Resolved } from '../column/value-types.js';
import type { KeyUses, SortKey } from '../column/window.js';

export type AnyRow = Record<string, unknown>;

/** Any string, but an editor offers the row's columns. */
export type ColumnName<Row> = (keyof Row & string) | (string & {});
export type Columns<Row> = readonly (ColumnName<Row> | Typed)[];
export type SortKeys<Row> = readonly (ColumnName<Row> | SortKey)[];

/** The argument, or a sentence for the compiler to show if it reads a column that the row lacks. */
export type Checked<Row, X> = [Missing<Row, KeyUses<X>>] extends [never]
  ? X
  : `There is no column named '${Missing<Row, KeyUses<X>>}'`;

export type AllChecked<Row, List> = { [I in keyof List]: Checked<Row, List[I]> };

/** A name that is taken as it is, without dots or backquotes being special. */
export type ExactName<Row, Name> = string extends Name | keyof Row
  ? Name
  : unknown extends Row
    ? Name
    : Name extends keyof Row
      ? Name
      : `There is no column named '${Name & string}'`;

export type ValueIn<Row, X> = Resolved<TypeOf<X>, Row>;

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

export type Without<Row, Name> = {
  [Key in keyof Row as Key extends Name ? (string extends Name ? Key : never) : Key]: Row[Key];
};

type Entry<Row, X> =
  NameOf<X> extends '*' ? Row : string extends NameOf<X> ? AnyRow : { [Name in NameOf<X>]: ValueIn<Row, X> };

type Entries<Row, List> = List extends readonly [infer First, ...infer Rest]
  ? Entry<Row, Named<First>> & Entries<Row, Rest>
  : List extends readonly []
    ? unknown
    : AnyRow;

export type Selected<Row, List> = Flat<Entries<Row, List> & (string extends keyof Row ? AnyRow : unknown)>;

export type With<Row, Added> = string extends keyof Added ? AnyRow : Flat<Without<Row, keyof Added> & Added>;

export type Computed<Row, Values> = { -readonly [Name in keyof Values]: ValueIn<Row, Values[Name]> };

export type Renamed<Row, Names> = string extends keyof Names
  ? AnyRow
  : Flat<{
      [Key in keyof Row as Key extends keyof Names ? Names[Key] & string : Key]: Row[Key];
    }>;

export type OrNull<Row> = { [Key in keyof Row]: Row[Key] | null };

export type JoinKind =
  'inner' | 'cross' | LeftJoin | RightJoin | 'full' | 'outer' | 'fullouter' | 'full_outer' | FilteringJoin;

type LeftJoin = 'left' | 'leftouter' | 'left_outer';
type RightJoin = 'right' | 'rightouter' | 'right_outer';
type FilteringJoin = `${'' | 'left' | 'left_'}${'semi' | 'anti'}`;

/** Of two columns with one name, the left one has it. */
export type Both<Left, Right> = Flat<Left & Without<Right, keyof Left>>;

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
