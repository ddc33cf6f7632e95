import { PartwiseError } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { type DataType, DOUBLE, INT, typeName } from '../../types/data-type.js';
import type { CallSite } from '../signature.js';
import { isInterval } from './temporal-operators.js';

/** The function behind each field, and the field's spellings. */
const FIELDS = {
  year: 'year y years yr yrs',
  year_of_week: 'yearofweek',
  quarter: 'quarter qtr',
  month: 'month mon mons months',
  weekofyear: 'week w weeks',
  day: 'day d days',
  dayofweek: 'dayofweek dow',
  weekday: 'dayofweek_iso dow_iso',
  dayofyear: 'doy',
  hour: 'hour h hours hr hrs',
  minute: 'minute m min mins minutes',
  second: 'second s sec seconds secs',
};

const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

const intervalHas = (type: DataType, unit: string) =>
  ('start' in type ? UNITS.slice(UNITS.indexOf(type.start), UNITS.indexOf(type.end) + 1) : UNITS).includes(unit);

export function lowerExtract([field, source]: readonly Expression[], site: CallSite): Expression {
  if (!isConstant(field) || (field.type.kind !== 'string' && field.type.kind !== 'void'))
    throw new PartwiseError('NON_FOLDABLE_ARGUMENT', `The field of ${site.name} must be a constant string.`);
  const written = site.evaluate(field);
  if (written === null) return literal(null, DOUBLE);
  const spelling = String(written).toLowerCase();
  const [name] = Object.entries(FIELDS).find(([, spellings]) => spellings.split(' ').includes(spelling)) ?? [];
  if (name === undefined || (isInterval(source.type) && !intervalHas(source.type, name)))
    throw new PartwiseError('INVALID_EXTRACT_FIELD', `Cannot extract '${written}' from ${typeName(source.type)}.`);
  if (isInterval(source.type)) return site.call(`interval_${name}`, source);
  if (name === 'weekday') return site.call('+', site.call(name, source), literal(1, INT));
  return site.call(name === 'second' ? 'second_with_fraction' : name, source);
}
