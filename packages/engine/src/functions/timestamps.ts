// Generated from the registry by `npm run generate`.
import type { ACondition, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** The instant when the query started. */
export const currentTimestamp = (): Result<Date> => invoke('current_timestamp', []);

/** Another name for `currentTimestamp`. */
export const now: typeof currentTimestamp = () => invoke('now', []);

/** The wall clock in the session's time zone when the query started. */
export const localtimestamp = (): Result<string> => invoke('localtimestamp', []);

/** The session's time zone. */
export const currentTimezone = (): Result<string> => invoke('current_timezone', []);

/** The timestamp with these fields, in a zone or else the session's. A string for `zone` is a value. */
export const makeTimestamp = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
  zone?: G,
): Result<Date | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | G> =>
  invoke('make_timestamp', [year, month, day, hour, minute, seconds, zone], (i) => i === 6);

/** The timestamp with these fields, in a zone or else the session's. A string for `zone` is a value. */
export const makeTimestampLtz = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
  zone?: G,
): Result<Date | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | G> =>
  invoke('make_timestamp_ltz', [year, month, day, hour, minute, seconds, zone], (i) => i === 6);

/** The timestamp_ntz with these fields. */
export const makeTimestampNtz = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
): Result<string | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F>> =>
  invoke('make_timestamp_ntz', [year, month, day, hour, minute, seconds]);

/** As `make_timestamp`, but NULL for fields that are not valid. A string for `zone` is a value. */
export const tryMakeTimestamp = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
  zone?: G,
): Result<Date | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | G> =>
  invoke('try_make_timestamp', [year, month, day, hour, minute, seconds, zone], (i) => i === 6);

/** As `make_timestamp_ltz`, but NULL for fields that are not valid. A string for `zone` is a value. */
export const tryMakeTimestampLtz = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
  zone?: G,
): Result<Date | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | G> =>
  invoke('try_make_timestamp_ltz', [year, month, day, hour, minute, seconds, zone], (i) => i === 6);

/** As `make_timestamp_ntz`, but NULL for fields that are not valid. */
export const tryMakeTimestampNtz = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
>(
  year: A,
  month?: B,
  day?: C,
  hour?: D,
  minute?: E,
  seconds?: F,
): Result<string | null, Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F>> =>
  invoke('try_make_timestamp_ntz', [year, month, day, hour, minute, seconds]);

/** A timestamp's hour. */
export const hour = <A extends Operand>(timestamp: A): Strict<number, Named<A>> => invoke('hour', [timestamp]);

/** A timestamp's minute. */
export const minute = <A extends Operand>(timestamp: A): Strict<number, Named<A>> => invoke('minute', [timestamp]);

/** A timestamp's second. */
export const second = <A extends Operand>(timestamp: A): Strict<number, Named<A>> => invoke('second', [timestamp]);

/** The whole seconds since the start of 1970 in UTC. */
export const unixSeconds = <A extends Operand>(timestamp: A): Strict<number, Named<A>> =>
  invoke('unix_seconds', [timestamp]);

/** The whole milliseconds since the start of 1970 in UTC. */
export const unixMillis = <A extends Operand>(timestamp: A): Strict<number, Named<A>> =>
  invoke('unix_millis', [timestamp]);

/** The whole microseconds since the start of 1970 in UTC. */
export const unixMicros = <A extends Operand>(timestamp: A): Strict<number, Named<A>> =>
  invoke('unix_micros', [timestamp]);

/** The timestamp so many seconds after the start of 1970 in UTC. */
export const timestampSeconds = <A extends Operand>(count: A): Result<Date | null, Named<A>> =>
  invoke('timestamp_seconds', [count]);

/** The timestamp so many milliseconds after the start of 1970 in UTC. */
export const timestampMillis = <A extends Operand>(count: A): Result<Date | null, Named<A>> =>
  invoke('timestamp_millis', [count]);

/** The timestamp so many microseconds after the start of 1970 in UTC. */
export const timestampMicros = <A extends Operand>(count: A): Result<Date | null, Named<A>> =>
  invoke('timestamp_micros', [count]);

/**
 * The start of the timestamp's YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND; NULL
 * for any other unit. A string for `unit` is a value.
 */
export const dateTrunc = <A extends Operand, B extends Operand>(
  unit: A,
  timestamp: B,
): Result<Date | null, A | Named<B>> => invoke('date_trunc', [unit, timestamp], (i) => i === 0);

/**
 * The timestamp moved by so many of YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND.
 * A string for `unit` is a value.
 */
export const timestampadd = <A extends Operand, B extends Operand, C extends Operand>(
  unit: A,
  count: B,
  timestamp: C,
): Strict<NotNull<TypeOf<Named<C>>>, A | Named<B> | Named<C>> =>
  invoke('timestampadd', [unit, count, timestamp], (i) => i === 0);

/**
 * The whole units from `start` to `end` by the wall clock, with the units of `timestampadd`. A string for `unit` is a
 * value.
 */
export const timestampdiff = <A extends Operand, B extends Operand, C extends Operand>(
  unit: A,
  start: B,
  end: C,
): Strict<number, A | Named<B> | Named<C>> => invoke('timestampdiff', [unit, start, end], (i) => i === 0);

/** The months from `start` to `end`, a part of one counting in 31sts, to 8 places unless `round` is false. */
export const monthsBetween = <A extends Operand, B extends Operand, C extends Operand = never>(
  end: A,
  start: B,
  round?: ACondition<C>,
): Strict<number, Named<A> | Named<B> | Named<C>> => invoke('months_between', [end, start, round]);

/** The timestamp moved by a zone's offset from UTC. A string for `zone` is a value. */
export const fromUtcTimestamp = <A extends Operand, B extends Operand>(
  timestamp: A,
  zone: B,
): Strict<Date, Named<A> | B> => invoke('from_utc_timestamp', [timestamp, zone], (i) => i === 1);

/** The timestamp moved back by a zone's offset from UTC. A string for `zone` is a value. */
export const toUtcTimestamp = <A extends Operand, B extends Operand>(
  timestamp: A,
  zone: B,
): Strict<Date, Named<A> | B> => invoke('to_utc_timestamp', [timestamp, zone], (i) => i === 1);

/**
 * What one zone's clock reads when another's reads this. With two arguments, the source is the session's zone. A string
 * for `source` or `target` is a value.
 */
export const convertTimezone = <A extends Operand, B extends Operand, C extends Operand = never>(
  source: A,
  target: B,
  timestamp?: C,
): Strict<string, A | B | Named<C>> =>
  invoke('convert_timezone', [source, target, timestamp], (i) => i === 0 || i === 1);
