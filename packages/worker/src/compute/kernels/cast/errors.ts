import { PartwiseError } from '#planner/errors';
import { type DataType, typeName } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueFormatter } from '../../../values/value-text.js';

const ADVICE = 'Use try_cast to get NULL instead.';
const SHOWN_LENGTH = 200;

export function invalidInput(text: string, to: DataType): PartwiseError {
  const shown = text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text;
  return new PartwiseError('CAST_INVALID_INPUT', `'${shown}' is not a valid ${typeName(to)}. ${ADVICE}`);
}

export function castOverflow(value: Value, from: DataType, to: DataType): PartwiseError {
  const text = valueFormatter(from, 'UTC')(value);
  return new PartwiseError('CAST_OVERFLOW', `The ${typeName(from)} ${text} does not fit in ${typeName(to)}. ${ADVICE}`);
}
