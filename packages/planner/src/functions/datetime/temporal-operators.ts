// What + - * and / mean for dates, timestamps and intervals. Each gives undefined for a plain operation.
import type { Expression } from '../../plan/expression.js';
import {
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  isAnsiInterval,
  isDatetime,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../types/data-type.js';
import { castInMode } from '../resolve-cast.js';
import type { CallSite } from '../signature.js';

export const isInterval = (type: DataType) => isAnsiInterval(type) || type.kind === 'calendarInterval';

const isTimestamp = (type: DataType) => isDatetime(type) && type.kind !== 'date';

/** `start + interval`, where `start` is no interval itself. */
function moved(start: Expression, interval: Expression, site: CallSite): Expression | undefined {
  const { type } = interval;
  if (start.type.kind === 'date') {
    if (type.kind === 'yearMonthInterval' || type.kind === 'calendarInterval')
      return site.call('date_plus_interval', start, interval);
    if (type.kind === 'dayTimeInterval' && type.end === 'day')
      return site.call('date_add', start, site.call('interval_day', interval));
    return site.call('timestamp_plus_interval', site.cast(start, TIMESTAMP), interval);
  }
  if (isTimestamp(start.type)) return site.call('timestamp_plus_interval', start, interval);
  if (type.kind === 'yearMonthInterval' || start.type.kind === 'void') return undefined;
  // A string is read as a timestamp, and the result is written back as a string.
  const isText = start.type.kind === 'string';
  const result = site.call('timestamp_plus_interval', isText ? castInMode(start, TIMESTAMP, site) : start, interval);
  return isText ? site.cast(result, start.type) : result;
}

export function temporalSum([left, right]: readonly Expression[], site: CallSite): Expression | undefined {
  if (left.type.kind === right.type.kind && isInterval(left.type)) return undefined;
  for (const [start, amount] of [
    [left, right],
    [right, left],
  ]) {
    if (isInterval(amount.type)) return moved(start, amount, site);
    if (isDatetime(start.type) && amount.type.kind === 'void')
      return moved(start, site.cast(amount, DAY_TIME_INTERVAL), site);
    if (start.type.kind === 'date' && amount.type.kind !== 'string' && !isInterval(amount.type))
      return site.call('date_add', start, amount);
  }
  return undefined;
}

export function temporalDifference([left, right]: readonly Expression[], site: CallSite): Expression | undefined {
  const types = [left.type, right.type];
  if (isInterval(right.type))
    return left.type.kind === right.type.kind ? undefined : moved(left, site.call('negative', right), site);
  if (types.some(isTimestamp)) {
    const type = types.some(({ kind }) => kind === 'timestamp_ntz') ? TIMESTAMP_NTZ : TIMESTAMP;
    const local = (side: Expression) => {
      if (side.type.kind === 'string' && !site.settings.ansi)
        throw site.mismatch('UNEXPECTED_INPUT_TYPE', 'outside ANSI mode a string must be cast to a timestamp first');
      const isCast = isDatetime(side.type) || side.type.kind === 'string';
      return isCast ? site.cast(castInMode(side, type, site), TIMESTAMP_NTZ) : side;
    };
    return site.call('timestamp_minus_timestamp', local(left), local(right));
  }
  if (right.type.kind === 'date') return site.call('date_minus_date', left, right);
  if (left.type.kind !== 'date') return undefined;
  if (right.type.kind === 'void') return site.call('date_minus_date', left, right);
  if (right.type.kind !== 'string') return site.call('date_sub', left, right);
  return site.settings.ansi ? site.call('date_minus_date', left, castInMode(right, DATE, site)) : undefined;
}

export function temporalProduct([left, right]: readonly Expression[], site: CallSite): Expression | undefined {
  if (isInterval(left.type)) return site.call('interval_times', left, right);
  return isInterval(right.type) ? site.call('interval_times', right, left) : undefined;
}

export const temporalQuotient = ([left, right]: readonly Expression[], site: CallSite) =>
  isInterval(left.type) ? site.call('interval_over', left, right) : undefined;
