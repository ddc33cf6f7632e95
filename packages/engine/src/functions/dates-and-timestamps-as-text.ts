// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Writes a timestamp in a pattern. A string for `pattern` is a value. */
export const dateFormat = <A extends Operand, B extends Operand>(
  timestamp: A,
  pattern: B,
): Strict<string, Named<A> | B> => invoke('date_format', [timestamp, pattern], (i) => i === 1);

/** Writes the time so many seconds after the start of 1970 in UTC, in a pattern. A string for `pattern` is a value. */
export const fromUnixtime = <A extends Operand, B extends Operand = never>(
  seconds: A,
  pattern?: B,
): Result<string | null, Named<A> | B> => invoke('from_unixtime', [seconds, pattern], (i) => i === 1);

/** Reads a date in a pattern, or else casts to one. A string for `pattern` is a value. */
export const toDate = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<string | null, Named<A> | B> => invoke('to_date', [value, pattern], (i) => i === 1);

/** As `to_date`, but NULL for text that is not a date. A string for `pattern` is a value. */
export const tryToDate = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<string | null, Named<A> | B> => invoke('try_to_date', [value, pattern], (i) => i === 1);

/** Reads a timestamp in a pattern, or else casts to one. A string for `pattern` is a value. */
export const toTimestamp = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<Date | null, Named<A> | B> => invoke('to_timestamp', [value, pattern], (i) => i === 1);

/** Another name for `toTimestamp`. */
export const toTimestampLtz: typeof toTimestamp = (value, pattern) =>
  invoke('to_timestamp_ltz', [value, pattern], (i) => i === 1);

/** As `to_timestamp`, but NULL for text that is not a timestamp. A string for `pattern` is a value. */
export const tryToTimestamp = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<Date | null, Named<A> | B> => invoke('try_to_timestamp', [value, pattern], (i) => i === 1);

/** Reads a timestamp without a zone in a pattern, or else casts to one. A string for `pattern` is a value. */
export const toTimestampNtz = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<string | null, Named<A> | B> => invoke('to_timestamp_ntz', [value, pattern], (i) => i === 1);

/**
 * The seconds since the start of 1970 in UTC of a date, a timestamp, or text in a pattern. A string for `pattern` is a
 * value.
 */
export const toUnixTimestamp = <A extends Operand, B extends Operand = never>(
  value: A,
  pattern?: B,
): Result<number | null, Named<A> | B> => invoke('to_unix_timestamp', [value, pattern], (i) => i === 1);

/**
 * As `to_unix_timestamp`, and of the start of the query when there is no argument. A string for `pattern` is a value.
 */
export const unixTimestamp = <A extends Operand = never, B extends Operand = never>(
  value?: A,
  pattern?: B,
): Result<number | null, Named<A> | B> => invoke('unix_timestamp', [value, pattern], (i) => i === 1);
