// How each verb changes the type of the rows. A row with an index signature is open: any name passes.

import type { Named, NameOf, Typed, TypeOf } from '../column/column-types.js';
import type { IsLiteral } from '../column/ddl-types.js';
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

/** Names as verbs take them: one, or a list. */
export type NameList = string | readonly string[];

/** `Given`, or a sentence if one of its `Names` is no column in any letter case, as at run time. */
export type KnownNames<Row, Given, Names = NamesIn<Given>> = Parameter<Given, Knows<Row, Given, Names>>;

export type NamesIn<Given> = Given extends readonly (infer Each)[] ? Each : Given;

type Knows<Row, Given, Names> = Row extends unknown
  ? { wanted: [Unknown<Row, Names>] extends [never] ? Given : NoColumn<Unknown<Row, Names>> }
  : never;

type Unknown<Row, Name> = unknown extends Row
  ? never
  : Name extends string
    ? IsLiteral<Name> extends false
      ? never
      : Lowercase<Name> extends Lowercase<`${Exclude<keyof Row, symbol>}`>
        ? never
        : Name
    : never;

export type ValueIn<Row, X> = Resolved<TypeOf<X>, Row>;

export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

// A type keeps the arguments of the alias that it is the whole of, and the compiler walks them again and again. So nothing
// that goes into a new row may be the whole of an alias over the old one: unions are made inside a branch.

/** A column's name, its type, and whether the property may be absent. */
type Entry<Name = PropertyKey, T = unknown, IsOptional = boolean> = [Name, T, IsOptional];

type IsOptional<Row, Key extends keyof Row> = undefined extends Row[Key]
  ? Record<never, never> extends Pick<Row, Key>
    ? true
    : false
  : false;

/** An index signature would hide the names beside it. */
type Listed<Row> = { [Key in keyof Row as string extends Key ? never : Key]-?: Entry<Key, Row[Key], false> };

type EntriesOf<Row, Key extends keyof Row = keyof Row> = string extends keyof Row
  ? Listed<Row>[keyof Listed<Row>] | Entry<string, Row[string & keyof Row], false>
  : Key extends unknown
    ? Entry<Key, Row[Key], IsOptional<Row, Key>>
    : never;

type Except<Entries, Name> = Entries extends [Name, unknown, boolean]
  ? string extends Name
    ? Entries
    : never
  : Entries;

/**
 * Verbs take a row apart and build it anew. A mapped type over the last row would keep it, and after some thirty verbs the
 * way back to the first would be deeper than the compiler goes.
 */
type RowFrom<Entries, Optional = Extract<Entries, [unknown, unknown, true]>> = [Optional] extends [never]
  ? Properties<Entries>
  : Flat<Properties<Exclude<Entries, Optional>> & Partial<Properties<Optional>>>;

/** A condition in the `as` clause would be evaluated for every column, at each look-up of one. */
type Properties<Entries> = [Entries] extends [infer All extends Entry] ? { [Each in All as Each[0]]: Each[1] } : never;

export type Settled<Row> = RowFrom<EntriesOf<Row>>;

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

type Items<Row, List> = List extends readonly [infer First, ...infer Rest]
  ? Item<Row, Named<First>> & Items<Row, Rest>
  : List extends readonly []
    ? unknown
    : AnyRow;

export type Selected<Row, List> = Row extends unknown
  ? Settled<Items<Row, List> & (string extends keyof Row ? AnyRow : unknown)>
  : never;

/** `Values` are the expressions of the columns that are added or replaced. */
export type With<Row, Values> = string extends keyof Values
  ? AnyRow
  : Row extends unknown
    ? RowFrom<
        | Except<EntriesOf<Row>, keyof Values>
        | { [Name in keyof Values]-?: Entry<Name, ValueIn<Row, Values[Name]>, false> }[keyof Values]
      >
    : never;

export type Dropped<Row, Name> = Row extends unknown ? RowFrom<Except<EntriesOf<Row>, Name>> : never;

export type Renamed<Row, Names> = string extends keyof Names
  ? AnyRow
  : Row extends unknown
    ? RowFrom<Rename<EntriesOf<Row>, Names>>
    : never;

type Rename<Entries, Names> = Entries extends [infer Name extends keyof Names, infer T, infer IsOptional]
  ? Entry<Names[Name] & string, T, IsOptional>
  : Entries;

export type Summary = { summary: string; [column: string]: string | null };

export type OrNull<Row> = { [Key in keyof Row]: Row[Key] | null };

export type JoinKind =
  'inner' | 'cross' | LeftJoin | RightJoin | 'full' | 'outer' | 'fullouter' | 'full_outer' | FilteringJoin;

type LeftJoin = 'left' | 'leftouter' | 'left_outer';
type RightJoin = 'right' | 'rightouter' | 'right_outer';
type FilteringJoin = `${'' | 'left' | 'left_'}${'semi' | 'anti'}`;

/** Of two columns with one name, the left one has it. */
export type Both<Left, Right> = Left extends unknown
  ? RowFrom<EntriesOf<Left> | (Right extends unknown ? Except<EntriesOf<Right>, keyof Left> : never)>
  : never;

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
