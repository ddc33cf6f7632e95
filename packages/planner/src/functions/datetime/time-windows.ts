// Spans of time to group by. analysis/grouping/expand-time-window.ts makes them usable as keys.
import { PartwiseError } from '../../errors.js';
import { localOf } from '../../literals/time/calendar.js';
import type { CalendarInterval } from '../../literals/time/format-interval.js';
import { type Expression, getField, literal } from '../../plan/expression.js';
import {
  arrayType,
  BIGINT,
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  type DataType,
  field,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  typeName,
} from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { type CallSite, generator, lowered, scalar } from '../signature.js';

/** The most windows that one row may fall in. */
const MAX_OVERLAP = 1_000_000;

const isSpan = (type: DataType) => type.kind === 'struct' && type.fields.map(({ name }) => name).join() === 'start,end';

/** A window stands for its last instant, so that windows can be gathered into longer ones. */
const eventTime = (time: Expression, site: CallSite) =>
  isSpan(time.type) ? site.call('window_time', time) : castFor(time, [TIMESTAMP, TIMESTAMP_NTZ], 'the time', site);

function durationOf(duration: Expression, site: CallSite): number {
  const { kind } = duration.type;
  const value = site.constant(kind === 'string' ? site.cast(duration, CALENDAR_INTERVAL) : duration, 'a duration');
  if (value !== null && ['int', 'bigint', 'dayTimeInterval'].includes(kind)) return Number(value);
  if (value !== null && kind === 'string') {
    const [months, days, micros] = value as CalendarInterval;
    if (months === 0) return Number(localOf(days)) + Number(micros);
  }
  const reason = "A window's durations must be such as '10 minutes' or '2 weeks', with no months or years.";
  throw new PartwiseError('CANNOT_PARSE_INTERVAL', reason);
}

function windowsOf([time, ...durations]: readonly Expression[], site: CallSite): Expression {
  const [length, slide = length, offset = 0] = durations.map((duration) => durationOf(duration, site));
  if (length <= 0 || slide <= 0 || length / slide > MAX_OVERLAP)
    throw site.mismatch('VALUE_OUT_OF_RANGE', `the length must be from 1 to ${MAX_OVERLAP} slides, both positive`);
  if (slide > length || Math.abs(offset) >= slide)
    throw site.mismatch('PARAMETER_CONSTRAINT_VIOLATION', 'it needs abs(offset) < slide <= length');
  const sizes = [length, slide, offset].map((micros) => literal(micros, BIGINT));
  return site.call('windows_around', eventTime(time, site), ...sizes);
}

export const timeWindowFunctions = {
  window: generator({
    doc:
      'A row for each span `{start, end}` of that length that holds the time, to group by. A span starts every ' +
      '`slide` (by default its length), counted from `offset` after the start of 1970.',
    example: ["window(TIMESTAMP '2024-02-10 08:32:00', '5 minutes').start", '2024-02-10 08:30:00'],
    parameters: { time: 'any', length: 'any', 'slide?': 'any', 'offset?': 'any' },
    generate: (args, site) => ({
      collection: windowsOf(args, site),
      position: false,
      spread: false,
      outer: false,
      names: ['window'],
    }),
  }),
  windows_around: scalar({
    parameters: { time: 'any', length: BIGINT, slide: BIGINT, offset: BIGINT },
    returns: ([{ type }]) => arrayType(structType([field('start', type), field('end', type)]), false),
  }),
  session_window: lowered({
    doc: "The span `{start, end}` from the time until `gap` after it. In GROUP BY, a group's spans that touch are merged.",
    example: ["session_window(TIMESTAMP '2024-02-10 08:32:00', '5 minutes').end", '2024-02-10 08:37:00'],
    parameters: { time: 'any', gap: [CALENDAR_INTERVAL, 'ansiInterval', STRING] },
    lower([time, gap], site) {
      const start = eventTime(time, site);
      const end = site.call('+', start, gap.type.kind === 'string' ? site.cast(gap, CALENDAR_INTERVAL) : gap);
      return site.call('named_struct', literal('start', STRING), start, literal('end', STRING), end);
    },
  }),
  window_time: lowered({
    doc: 'The last microsecond of a span from `window` or `session_window`.',
    example: ["window_time(window(TIMESTAMP '2024-02-10 08:32:00', '1 hour'))", '2024-02-10 08:59:59.999999'],
    parameters: { window: 'any' },
    lower([span], site) {
      if (isSpan(span.type)) return site.call('-', getField(span, 1), literal(1, DAY_TIME_INTERVAL));
      throw site.mismatch('UNEXPECTED_INPUT_TYPE', `it takes a window, not ${typeName(span.type)}`);
    },
  }),
};
