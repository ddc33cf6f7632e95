// `sequence`, over integers, dates and timestamps.
import { PartwiseError } from '#planner/errors';
import { quotientLong } from '#planner/literals/long-math';
import { daysOf, localOf, MICROS_PER_DAY } from '#planner/literals/time/calendar';
import type { CalendarInterval } from '#planner/literals/time/format-interval';
import { zoneOf } from '#planner/literals/time/zone';
import type { Call } from '#planner/plan/expression';
import { type DataType, isIntegral } from '#planner/types/data-type';
import { addLong, type Long, multiplyLong, subtractLong } from '#planner/types/value';
import { shiftTimestamp } from '../../../values/time/shift.js';
import { checkArrayLength } from '../size-limits.js';

const illegal = (reason: string) =>
  new PartwiseError('_LEGACY_ERROR_TEMP_3243', `Illegal sequence boundaries: ${reason}.`);

function lengthOf(start: Long, stop: Long, step: Long): Long {
  if (start === stop) return 1;
  if (step === 0 || step > 0 !== stop > start) throw illegal('the step does not lead from the start to the stop');
  return addLong(quotientLong(subtractLong(stop, start), step), 1);
}

function integers(start: Long, stop: Long, step: Long = start <= stop ? 1 : -1): Long[] {
  const values = new Array<Long>(checkArrayLength(lengthOf(start, stop, step), 'sequence'));
  for (let i = 0, value = start; i < values.length; i++, value = addLong(value, step)) values[i] = value;
  return values;
}

function asInterval(step: Long | CalendarInterval, type: DataType): CalendarInterval {
  if (typeof step === 'object') return step;
  if (type.kind === 'yearMonthInterval') return [Number(step), 0, 0];
  const days = Number(quotientLong(step, MICROS_PER_DAY));
  return [0, days, subtractLong(step, multiplyLong(days, MICROS_PER_DAY))];
}

function moments({ args: [{ type }, , stepArgument], timeZone }: Call) {
  const isDate = type.kind === 'date';
  const zone = zoneOf(type.kind === 'timestamp_ntz' ? 'UTC' : timeZone);
  return (start: Long, stop: Long, step?: Long | CalendarInterval) => {
    const [months, days, micros] =
      step === undefined ? [0, start <= stop ? 1 : -1, 0] : asInterval(step, stepArgument.type);
    if (isDate && months === 0 && days === 0) throw illegal('between dates, the step must be at least a day');
    if (months === 0 && (isDate ? micros : days) === 0) return integers(start, stop, isDate ? days : micros);

    const [first, last] = [start, stop].map((bound) => (isDate ? zone.toInstant(localOf(Number(bound))) : bound));
    const roughStep = addLong(multiplyLong(31 * months + days, MICROS_PER_DAY), micros);
    checkArrayLength(lengthOf(first, last, roughStep), 'sequence');
    const values: Long[] = [];
    // Each element is counted from the start, so that a short month does not pull the later ones back.
    for (let i = 0; ; i++) {
      const instant = shiftTimestamp(first, i * months, i * days, multiplyLong(i, micros), zone);
      if (roughStep > 0 ? instant > last : instant < last) return values;
      checkArrayLength(values.push(isDate ? daysOf(zone.toLocal(instant)) : instant), 'sequence');
      if (roughStep === 0) return values;
    }
  };
}

export const arraySequence = (call: Call) => (isIntegral(call.args[0].type) ? integers : moments(call));
