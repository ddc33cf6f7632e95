import { Column } from './column.js';
import type { Nulls, UsesOf } from './column-types.js';
import { call, named, operand } from './expressions.js';

/** A function's result, given its arguments. */
export type Result<T, Args = never> = Column<T, string, UsesOf<Args>>;

/** The same, of a function that is NULL only when an argument is. */
export type Strict<T, Args = never> = Column<T | Nulls<Args>, string, UsesOf<Args>>;

/** Calls a SQL function. A string names a column, except at the positions that `isValue` picks. */
export function invoke<T, Uses extends string>(
  name: string,
  args: readonly unknown[],
  isValue?: (position: number) => boolean,
): Column<T, string, Uses> {
  const given = args.slice(0, args.findLastIndex((argument) => argument !== undefined) + 1);
  return new Column({
    ...call(name),
    args: given.map((argument, i) => (isValue?.(i) ? operand(argument) : named(argument))),
  });
}
