// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Casts to boolean. */
export const boolean = <A extends Operand>(value: A): Result<boolean | null, Named<A>> => invoke('boolean', [value]);

/** Casts to tinyint. */
export const tinyint = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('tinyint', [value]);

/** Casts to smallint. */
export const smallint = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('smallint', [value]);

/** Casts to int. */
export const int = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('int', [value]);

/** Casts to bigint. */
export const bigint = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('bigint', [value]);

/** Casts to float. */
export const float = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('float', [value]);

/** Casts to double. */
export const double = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('double', [value]);

/** Casts to decimal(10,0). */
export const decimal = <A extends Operand>(value: A): Result<string | null, Named<A>> => invoke('decimal', [value]);

/** Casts to string. */
export const string = <A extends Operand>(value: A): Result<string | null, Named<A>> => invoke('string', [value]);

/** Casts to binary. */
export const binary = <A extends Operand>(value: A): Result<Uint8Array | null, Named<A>> => invoke('binary', [value]);

/** Casts to date. */
export const date = <A extends Operand>(value: A): Result<string | null, Named<A>> => invoke('date', [value]);

/** Casts to timestamp. */
export const timestamp = <A extends Operand>(value: A): Result<Date | null, Named<A>> => invoke('timestamp', [value]);

/** The name of the argument's type. The argument is not evaluated. */
const typeof_ = <A extends Operand>(value: A): Result<string, Named<A>> => invoke('typeof', [value]);

export { typeof_ as typeof };

/**
 * Reads a decimal in a format made of 0 and 9 for digits, `,` or G, `.` or D, $, and S, MI or PR for the sign. A string
 * for `format` is a value.
 */
export const toNumber = <A extends Operand, B extends Operand>(text: A, format: B): Strict<string, Named<A> | B> =>
  invoke('to_number', [text, format], (i) => i === 1);

/** As `to_number`, but NULL for text that does not fit the format. A string for `format` is a value. */
export const tryToNumber = <A extends Operand, B extends Operand>(
  text: A,
  format: B,
): Result<string | null, Named<A> | B> => invoke('try_to_number', [text, format], (i) => i === 1);

/**
 * Writes a number in a format of `to_number`, a datetime in a pattern, or a binary as 'base64', 'hex' or 'utf-8'. A
 * string for `format` is a value.
 */
export const toChar = <A extends Operand, B extends Operand>(
  value: A,
  format: B,
): Result<string | null, Named<A> | B> => invoke('to_char', [value, format], (i) => i === 1);

/** Another name for `toChar`. */
export const toVarchar: typeof toChar = (value, format) => invoke('to_varchar', [value, format], (i) => i === 1);

/**
 * Writes a number with commas and so many places, or in a pattern of Java's DecimalFormat. A tie rounds to even. A
 * string for `format` is a value.
 */
export const formatNumber = <A extends Operand, B extends Operand>(
  value: A,
  format: B,
): Result<string | null, Named<A> | B> => invoke('format_number', [value, format], (i) => i === 1);
