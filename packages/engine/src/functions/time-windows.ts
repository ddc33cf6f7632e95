// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

/**
 * A row for each span `{start, end}` of that length that holds the time, to group by. A span starts every `slide` (by
 * default its length), counted from `offset` after the start of 1970. A string for `length` or `slide` or `offset` is a
 * value.
 */
export const window = <A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(
  time: A,
  length: B,
  slide?: C,
  offset?: D,
): Result<{ start: Date; end: Date } | null, Named<A> | B | C | D> =>
  invoke('window', [time, length, slide, offset], (i) => i === 1 || i === 2 || i === 3);

/**
 * The span `{start, end}` from the time until `gap` after it. In GROUP BY, a group's spans that touch are merged. A
 * string for `gap` is a value.
 */
export const sessionWindow = <A extends Operand, B extends Operand>(
  time: A,
  gap: B,
): Result<{ start: Date; end: Date } | null, Named<A> | B> => invoke('session_window', [time, gap], (i) => i === 1);

/** The last microsecond of a span from `window` or `session_window`. */
export const windowTime = <A extends Operand>(window: A): Result<Date | null, Named<A>> =>
  invoke('window_time', [window]);
