import { internalError, PartwiseError } from '#planner/errors';
import { decimalOutOfRange, digitCount, fitDecimal, parseScaledNumber } from '#planner/literals/decimal';
import { parseCalendarInterval, parseDayTimeInterval, parseYearMonthInterval } from '#planner/literals/interval-text';
import { parseBoolean, parseDouble, parseFloat32, parseInteger } from '#planner/literals/number-text';
import { parseDate, parseTimestamp, parseTimestampNtz } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import type { Cast } from '#planner/plan/expression';
import { type DecimalType, MAX_PRECISION } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { decodeUtf8 } from '../../../columns/utf8.js';
import type { Emitter } from '../../emit/emitter.js';
import { invoke } from '../../emit/kernel.js';
import { type Operand, spanOf, valueCode } from '../../emit/operand.js';
import { bitsOf, fail } from '../checked.js';
import { invalidInput } from './errors.js';
import { plainReader } from './plain-text.js';

export function castFromString(g: Emitter, text: Operand, cast: Cast): Operand {
  const parse = parserOf(cast);
  const readPlain = text.form === 'slot' || text.form === 'span' ? plainReader(cast) : undefined;
  if (!readPlain) return invoke(g, cast, parse, [valueCode(g, text)]);
  const read = (bytes: Uint8Array, start: number, end: number) =>
    readPlain(bytes, start, end) ?? parse(decodeUtf8(bytes, start, end));
  const { bytes, start, end } = spanOf(g, text);
  return invoke(g, cast, read, [bytes, start, end]);
}

function parserOf(cast: Cast): (text: string) => Value {
  const { type, mode } = cast;
  const orInvalid = (parse: (text: string) => Value) => (text: string) =>
    parse(text) ?? fail(cast, () => invalidInput(text, type));
  switch (type.kind) {
    case 'boolean':
      return orInvalid(parseBoolean);
    case 'tinyint':
    case 'smallint':
    case 'int': {
      const bound = 2 ** (bitsOf(type) - 1);
      return orInvalid((text) => {
        const value = parseInteger(text, mode === 'legacy');
        return value !== null && value >= -bound && value < bound ? value : null;
      });
    }
    case 'bigint':
      return orInvalid((text) => parseInteger(text, mode === 'legacy'));
    case 'float':
      return orInvalid(parseFloat32);
    case 'double':
      return orInvalid(parseDouble);
    case 'decimal':
      return (text) => readDecimal(text, type, cast);
    case 'date':
      return orInvalid(parseDate);
    case 'timestamp': {
      const zone = zoneOf(cast.timeZone);
      return orInvalid((text) => parseTimestamp(text, zone));
    }
    case 'timestamp_ntz':
      return orInvalid(parseTimestampNtz);
    // These two raise outside ANSI mode too, and a calendar interval never does.
    case 'yearMonthInterval':
      return (text) => parseYearMonthInterval(text, type);
    case 'dayTimeInterval':
      return (text) => parseDayTimeInterval(text, type);
    case 'calendarInterval':
      return readCalendarInterval;
    case 'void':
    case 'unreadable':
    case 'variant':
    case 'string':
    case 'binary':
    case 'array':
    case 'map':
    case 'struct':
      throw internalError(`A string cannot be cast to ${type.kind}.`);
  }
}

function readDecimal(text: string, type: DecimalType, cast: Cast): Value {
  const number = parseScaledNumber(text);
  if (!number) return fail(cast, () => invalidInput(text, type));
  return (
    fitDecimal(number, type) ??
    fail(cast, () =>
      digitCount(number.digits) - number.scale > MAX_PRECISION
        ? new PartwiseError('NUMERIC_OUT_OF_SUPPORTED_RANGE', `${text} has more than ${MAX_PRECISION} digits.`)
        : decimalOutOfRange(text, type),
    )
  );
}

function readCalendarInterval(text: string): Value {
  try {
    return parseCalendarInterval(text).value;
  } catch (error) {
    if (error instanceof PartwiseError) return null;
    throw error;
  }
}
