import { PartwiseError } from '../../errors.js';
import { type Call, type Expression, literal } from '../../plan/expression.js';
import type { AggregateCall } from '../../plan/logical-plan.js';
import {
  BIGINT,
  BOOLEAN,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  decimalType,
  field,
  isAnsiInterval,
  isIntegral,
  MAX_PRECISION,
  structType,
  typeName,
  YEAR_MONTH_INTERVAL,
} from '../../types/data-type.js';
import { aggregate, type CallSite, lowered } from '../signature.js';

const firstType = ([first]: readonly Expression[]) => first.type;
const structOfArguments = ({ args }: Call) => structType(args.map(({ type }, i) => field(`_${i}`, type)));

/** Spark adds timestamps as seconds. */
const summand = {
  parameters: { value: 'any' },
  coerce([value]: readonly Expression[], site: CallSite) {
    const { type } = value;
    if (type.kind === 'void' || type.kind === 'string' || type.kind === 'timestamp') return [site.cast(value, DOUBLE)];
    if (isIntegral(type) || isAnsiInterval(type) || ['float', 'double', 'decimal'].includes(type.kind)) return [value];
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the value must be a number or an interval, not ${typeName(type)}`);
  },
} as const;

/** Exact totals travel as 128-bit integers. */
const totalType = ({ type }: Call) => (type.kind === 'double' ? DOUBLE : decimalType(MAX_PRECISION, 0));

function sumType([{ type }]: readonly Expression[]): DataType {
  if (type.kind === 'decimal') return decimalType(Math.min(type.precision + 10, MAX_PRECISION), type.scale);
  return isAnsiInterval(type) ? type : isIntegral(type) ? BIGINT : DOUBLE;
}

function averageType([{ type }]: readonly Expression[]): DataType {
  if (type.kind === 'decimal')
    return decimalType(Math.min(type.precision + 4, MAX_PRECISION), Math.min(type.scale + 4, MAX_PRECISION));
  if (type.kind === 'yearMonthInterval') return YEAR_MONTH_INTERVAL;
  return type.kind === 'dayTimeInterval' ? DAY_TIME_INTERVAL : DOUBLE;
}

const keyOf = (keys: readonly Expression[], site: CallSite) =>
  keys.length === 1 && !keys[0].nullable ? keys[0] : site.call('struct', ...keys);

/** The aggregate's FILTER, narrowed to the rows that have a value. */
function withValue({ filter }: AggregateCall, value: Expression, site: CallSite): Expression | undefined {
  if (!value.nullable) return filter;
  const hasValue = site.call('isnotnull', value);
  return filter ? site.call('if', filter, hasValue, literal(false, BOOLEAN)) : hasValue;
}

const asExtreme =
  (name: 'min_by' | 'max_by') =>
  (aggregate: AggregateCall, keys: readonly Expression[], site: CallSite): AggregateCall => {
    const { call } = aggregate;
    const [value] = call.args;
    const { ignoreNulls } = call.options as { ignoreNulls: boolean };
    return {
      call: { ...call, name, args: [value, keyOf(keys, site)], options: { keepsFirst: name === 'min_by' } },
      distinct: false,
      filter: ignoreNulls ? withValue(aggregate, value, site) : aggregate.filter,
    };
  };

const firstOrLast = {
  parameters: { value: 'any', 'ignoreNulls?': 'any' },
  clauses: ['ignoreNulls'],
  options([, flag]: readonly Expression[], site: CallSite) {
    if (flag && flag.type.kind !== 'boolean')
      throw site.mismatch('UNEXPECTED_INPUT_TYPE', `ignoreNulls must be boolean, not ${typeName(flag.type)}`);
    return { ignoreNulls: site.ignoreNulls === true || (flag !== undefined && site.constant(flag, 'ignoreNulls')) };
  },
  returns: firstType,
  state: ({ type }: Call) => structType([field('value', type)]),
  distinct: 'ignored',
  seesOrder: true,
} as const;

const extremeBy = (withCount: 'min_k_by' | 'max_k_by') =>
  ({
    parameters: { value: 'any', order: 'orderable', 'k?': 'any' },
    redirect: (args: readonly Expression[], site: CallSite) =>
      args.length > 2 ? site.call(withCount, ...args) : undefined,
    returns: firstType,
    state: structOfArguments,
    distinct: 'ignored',
    seesOrder: true,
    inOrderOf(aggregate: AggregateCall, keys: readonly Expression[], site: CallSite): AggregateCall {
      const [value, order] = aggregate.call.args;
      const call = { ...aggregate.call, args: [value, keyOf([order, ...keys], site)] };
      return { call, distinct: false, filter: withValue(aggregate, order, site) };
    },
  }) as const;

const bitwise = {
  parameters: { value: 'any' },
  coerce([value]: readonly Expression[], site: CallSite) {
    if (isIntegral(value.type)) return [value];
    if (value.type.kind === 'void') return [site.cast(value, { kind: 'int' })];
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the value must be integral, not ${typeName(value.type)}`);
  },
  returns: firstType,
} as const;

export const aggregateFunctions = {
  count: aggregate({
    doc: 'The number of rows in which no argument is NULL. `count(*)` counts every row.',
    example: ['SELECT count(x) FROM VALUES (7), (NULL), (9) AS t(x)', '2'],
    parameters: { '...values': 'any' },
    coerce(args, { origin }) {
      if (args.length > 0) return args;
      const reason = 'count takes at least 1 argument. Write count(*) to count rows.';
      throw new PartwiseError('WRONG_NUM_ARGS.WITH_SUGGESTION', reason, { origin });
    },
    returns: BIGINT,
    nullable: false,
  }),
  count_if: aggregate({
    doc: 'The number of rows for which the condition is true.',
    example: ['SELECT count_if(x > 7) FROM VALUES (7), (NULL), (9) AS t(x)', '1'],
    parameters: { condition: BOOLEAN },
    nullIsFalse: true,
    returns: BIGINT,
    nullable: false,
  }),
  sum: aggregate({
    doc: 'The total of the values that are not NULL. It is exact for integers, decimals and intervals.',
    example: ['SELECT sum(x) FROM VALUES (7), (NULL), (9) AS t(x)', '16'],
    ...summand,
    returns: sumType,
    state: totalType,
  }),
  try_sum: lowered({
    to: 'aggregate',
    doc: 'As `sum`, but NULL when the total overflows.',
    example: ['SELECT try_sum(x) IS NULL FROM VALUES (9000000000000000000), (9000000000000000000) AS t(x)', 'true'],
    parameters: { value: 'any' },
    lower: (args, site) => site.inMode('try').call('sum', ...args),
  }),
  avg: aggregate({
    aliases: ['mean'],
    doc: 'The arithmetic mean of the values that are not NULL.',
    example: ['SELECT avg(x) FROM VALUES (7), (NULL), (10) AS t(x)', '8.5'],
    ...summand,
    returns: averageType,
    state: (call) => structType([field('total', totalType(call)), field('count', BIGINT)]),
  }),
  try_avg: lowered({
    to: 'aggregate',
    doc: 'As `avg`, but NULL when the total or the mean overflows.',
    example: ['SELECT try_avg(x) FROM VALUES (1.5), (2.0) AS t(x)', '1.75000'],
    parameters: { value: 'any' },
    lower: (args, site) => site.inMode('try').call('avg', ...args),
  }),
  min: aggregate({
    doc: 'The least value that is not NULL.',
    example: ["SELECT min(x) FROM VALUES ('pear'), ('fig') AS t(x)", 'fig'],
    parameters: { value: 'orderable' },
    returns: firstType,
    distinct: 'ignored',
  }),
  max: aggregate({
    doc: 'The greatest value that is not NULL.',
    example: ["SELECT max(x) FROM VALUES ('pear'), ('fig') AS t(x)", 'pear'],
    parameters: { value: 'orderable' },
    returns: firstType,
    distinct: 'ignored',
  }),
  bool_and: lowered({
    to: 'aggregate',
    aliases: ['every'],
    doc: 'Whether every value that is not NULL is true. NULL when there is no such value.',
    example: ['SELECT bool_and(x > 0) FROM VALUES (7), (NULL), (9) AS t(x)', 'true'],
    parameters: { condition: BOOLEAN },
    lower: (args, site) => site.call('min', ...args),
  }),
  bool_or: lowered({
    to: 'aggregate',
    aliases: ['some', 'any'],
    doc: 'Whether any value is true. NULL when there are only NULLs, or no rows.',
    example: ['SELECT bool_or(x > 9) FROM VALUES (7), (NULL), (9) AS t(x)', 'false'],
    parameters: { condition: BOOLEAN },
    lower: (args, site) => site.call('max', ...args),
  }),
  min_by: aggregate({
    doc: 'The value in the row with the least `order` that is not NULL. Of rows that tie, the last wins. With `k`, an array of the values in the `k` least rows.',
    example: ["SELECT min_by(fruit, price) FROM VALUES ('pear', 3), ('fig', 8) AS t(fruit, price)", 'pear'],
    ...extremeBy('min_k_by'),
  }),
  max_by: aggregate({
    doc: 'The value in the row with the greatest `order`. Of rows that tie, the last wins. With `k`, an array of the values in the `k` greatest rows.',
    example: ["SELECT max_by(fruit, price) FROM VALUES ('pear', 3), ('fig', 8) AS t(fruit, price)", 'fig'],
    ...extremeBy('max_k_by'),
  }),
  first: aggregate({
    aliases: ['first_value', 'any_value'],
    doc: "The value in the group's first row or, with IGNORE NULLS, its first value that is not NULL.",
    example: ['SELECT first(x) IGNORE NULLS FROM VALUES (NULL), (7), (9) AS t(x)', '7'],
    ...firstOrLast,
    inOrderOf: asExtreme('min_by'),
  }),
  last: aggregate({
    aliases: ['last_value'],
    doc: "The value in the group's last row or, with IGNORE NULLS, its last value that is not NULL.",
    example: ['SELECT last(x, true) FROM VALUES (7), (9), (NULL) AS t(x)', '9'],
    ...firstOrLast,
    inOrderOf: asExtreme('max_by'),
  }),
  bit_and: aggregate({
    doc: 'The bits that are set in every value that is not NULL.',
    example: ['SELECT bit_and(x) FROM VALUES (12), (10) AS t(x)', '8'],
    ...bitwise,
    distinct: 'ignored',
  }),
  bit_or: aggregate({
    doc: 'The bits that are set in any value.',
    example: ['SELECT bit_or(x) FROM VALUES (12), (10) AS t(x)', '14'],
    ...bitwise,
    distinct: 'ignored',
  }),
  bit_xor: aggregate({
    doc: 'The bits that are set in an odd number of the values.',
    example: ['SELECT bit_xor(x) FROM VALUES (12), (10) AS t(x)', '6'],
    ...bitwise,
  }),
};
