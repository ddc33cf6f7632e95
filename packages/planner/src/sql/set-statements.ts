import type { Statement } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { atInterval, interval } from './intervals.js';
import { stringText } from './literals.js';

export function setStatement(cursor: Cursor): Statement {
  if (cursor.accept('TIME', 'ZONE')) return { kind: 'set', key: 'spark.sql.session.timeZone', value: timeZone(cursor) };
  if (['CATALOG', 'ROLE'].includes(cursor.key()) && !['.', '='].includes(cursor.key(1))) {
    throw cursor.unsupported(`SET ${cursor.key()}`);
  }
  if (cursor.accept('-', 'V') || cursor.atStatementEnd()) return { kind: 'set' };
  const key = settingKey(cursor, 'INVALID_SET_SYNTAX', 'SET, SET key or SET key = value');
  if (!cursor.at('=')) return { kind: 'set', key };
  cursor.next();
  return { kind: 'set', key, value: rawText(cursor, () => false) };
}

export const resetStatement = (cursor: Cursor): Statement =>
  cursor.atStatementEnd()
    ? { kind: 'reset' }
    : { kind: 'reset', key: settingKey(cursor, 'INVALID_RESET_COMMAND_FORMAT', 'RESET or RESET key') };

function settingKey(cursor: Cursor, code: string, forms: string): string {
  const first = cursor.peek();
  const key = rawText(cursor, () => cursor.at('='));
  if (first.kind === 'backquoted' || /^[\w.:\\]+$/.test(key)) return key;
  throw cursor.error(code, `Expected ${forms}. A key with special characters needs backquotes.`, first);
}

/** The text as written, up to the statement's end or to `stop`. Only backquotes around the whole of it are taken off. */
function rawText(cursor: Cursor, stop: () => boolean): string {
  const first = cursor.peek();
  while (!cursor.atStatementEnd() && !stop()) cursor.next();
  const { source, start, end } = cursor.from(first);
  if (first.kind === 'backquoted' && end === first.end) return first.text.slice(1, -1).replaceAll('``', '`');
  return source.text.slice(start, end).trim();
}

function timeZone(cursor: Cursor): string {
  if (cursor.accept('LOCAL')) return new Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (!atInterval(cursor)) return stringText(cursor);
  const first = cursor.peek();
  const { type, value } = interval(cursor);
  const seconds = Math.abs(Number(value)) / 1e6;
  if (type.kind !== 'dayTimeInterval' || !Number.isInteger(seconds) || seconds > 18 * 3600) {
    const reason = 'The offset of a time zone must be whole seconds, and at most 18 hours.';
    throw cursor.error('INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE', reason, first);
  }
  const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
  return (value < 0 ? '-' : '+') + clock.replace(/:00$/, '');
}
