import { PartwiseError } from '#planner/errors';
import type { Call } from '#planner/plan/expression';
import { isAnsiInterval, typeName } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueFormatter } from '../../../values/value-text.js';

const TRY_FORMS: Readonly<Record<string, string>> = {
  '+': 'try_add',
  '-': 'try_subtract',
  '*': 'try_multiply',
  '/': 'try_divide',
  '%': 'try_mod',
};

const adviceFor = (name: string) => (name in TRY_FORMS ? ` Use ${TRY_FORMS[name]} to get NULL instead.` : '');

export function divisionByZero({ name }: Call): PartwiseError {
  const code = name === '%' || name === 'pmod' ? 'REMAINDER_BY_ZERO' : 'DIVIDE_BY_ZERO';
  return new PartwiseError(code, `The divisor is zero.${adviceFor(name)}`);
}

export function overflow({ name, type, args }: Call, ...values: Value[]): PartwiseError {
  const [a, b] = values.map((value, i) => valueFormatter(args[i].type, 'UTC')(value));
  const reason = `${b === undefined ? `${name}(${a})` : `${a} ${name} ${b}`} overflows ${typeName(type)}.`;
  const isNarrow = b !== undefined && (type.kind === 'tinyint' || type.kind === 'smallint');
  const code =
    isAnsiInterval(type) && name !== 'abs'
      ? `INTERVAL_ARITHMETIC_OVERFLOW.${b === undefined ? 'WITHOUT' : 'WITH'}_SUGGESTION`
      : `${isNarrow ? 'BINARY_' : ''}ARITHMETIC_OVERFLOW`;
  return new PartwiseError(code, reason + adviceFor(name));
}
