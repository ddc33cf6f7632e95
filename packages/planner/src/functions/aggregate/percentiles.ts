import { type Call, type Expression, literal } from '../../plan/expression.js';
import {
  arrayType,
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  field,
  INT,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_MONTH_INTERVAL,
} from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { aggregate, type CallSite, lowered } from '../signature.js';
import { onlySortKey } from './within-group.js';

export interface PercentileOptions {
  readonly percentages: readonly number[];
  readonly descending?: boolean;
  /** Picks a value instead of interpolating. */
  readonly discrete?: boolean;
  readonly accuracy?: number;
}

const MEASURE = ['numeric', 'ansiInterval'] as const;
const MEASURE_OR_TIME = [...MEASURE, DATE, TIMESTAMP, TIMESTAMP_NTZ] as const;
const PERCENTAGES = [DOUBLE, arrayType(DOUBLE, false)];
const MAX_INT = 2 ** 31 - 1;

const listOfDoubles = () => arrayType(DOUBLE, false);

function presentConstant(expression: Expression, parameter: string, site: CallSite) {
  const value = site.constant(expression, parameter);
  if (value === null) throw site.mismatch('UNEXPECTED_NULL', `${parameter} must not be NULL`);
  return value;
}

function inRange(value: number, least: number, greatest: number, parameter: string, site: CallSite): number {
  if (value >= least && value <= greatest) return value;
  throw site.mismatch('VALUE_OUT_OF_RANGE', `${parameter} must be from ${least} to ${greatest}, not ${value}`);
}

const countFrom = (least: number, expression: Expression, parameter: string, site: CallSite) =>
  inRange(Number(presentConstant(expression, parameter, site)), least, MAX_INT, parameter, site);

function percentagesOf(expression: Expression, site: CallSite): number[] {
  const given = presentConstant(expression, 'the percentage', site);
  return (Array.isArray(given) ? given : [given]).map((each) => {
    if (each === null) throw site.mismatch('UNEXPECTED_INPUT_TYPE', 'no percentage may be NULL');
    return inRange(each, 0, 1, 'the percentage', site);
  });
}

const oneForEach = (percentage: Expression, type: DataType) =>
  percentage.type.kind === 'array' ? arrayType(type, false) : type;

function interpolatedType([{ type }, percentage]: readonly Expression[]): DataType {
  const interval = type.kind === 'yearMonthInterval' ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL;
  return oneForEach(percentage, type.kind === interval.kind ? interval : DOUBLE);
}

const withinGroup = (discrete: boolean) =>
  ({
    parameters: { percentage: PERCENTAGES },
    clauses: ['withinGroup'],
    coerce: ([percentage]: readonly Expression[], site: CallSite) => [
      castFor(onlySortKey(site).expression, MEASURE, 'the sort key', site),
      percentage,
    ],
    options: ([, percentage]: readonly Expression[], site: CallSite): PercentileOptions => ({
      percentages: percentagesOf(percentage, site),
      descending: onlySortKey(site).descending,
      discrete,
    }),
    returns: interpolatedType,
    state: listOfDoubles,
  }) as const;

const overValues = (call: string, result: string) =>
  [`SELECT ${call} FROM VALUES (10), (20), (40), (80) AS t(x)`, result] as const;

export const percentileFunctions = {
  percentile: aggregate({
    doc: 'The exact percentile, interpolated, for a fraction from 0 to 1 or an array of them. A value counts `frequency` times.',
    example: overValues('percentile(x, array(0.25, 1))', '[17.5, 80.0]'),
    parameters: { value: MEASURE, percentage: PERCENTAGES, 'frequency?': 'integral' },
    options: ([, percentage], site): PercentileOptions => ({ percentages: percentagesOf(percentage, site) }),
    returns: interpolatedType,
    state: ({ args }: Call) =>
      args.length > 2 ? arrayType(structType([field('value', DOUBLE), field('frequency', DOUBLE)])) : listOfDoubles(),
  }),
  median: lowered({
    to: 'aggregate',
    doc: 'The middle value, or the mean of the two middle ones.',
    example: overValues('median(x)', '30.0'),
    parameters: { value: MEASURE },
    lower: ([value], site) => site.call('percentile', value, literal(0.5, DOUBLE)),
  }),
  percentile_cont: aggregate({
    doc: 'The exact percentile of the values in the order of WITHIN GROUP, interpolated between the two nearest.',
    example: overValues('percentile_cont(0.25) WITHIN GROUP (ORDER BY x DESC)', '50.0'),
    ...withinGroup(false),
  }),
  percentile_disc: aggregate({
    doc: 'The first value, in the order of WITHIN GROUP, by which this fraction of the values has been reached.',
    example: overValues('percentile_disc(0.5) WITHIN GROUP (ORDER BY x)', '20.0'),
    ...withinGroup(true),
  }),
  percentile_approx: aggregate({
    aliases: ['approx_percentile'],
    doc: "A value whose rank is within `1 / accuracy` of the percentile's. The accuracy is 10,000 unless it is given.",
    example: overValues('percentile_approx(x, array(0.5, 0.75))', '[20, 40]'),
    parameters: { value: MEASURE_OR_TIME, percentage: PERCENTAGES, 'accuracy?': 'integral' },
    options: ([, percentage, accuracy], site): PercentileOptions => ({
      percentages: percentagesOf(percentage, site),
      discrete: true,
      accuracy: accuracy ? countFrom(1, accuracy, 'the accuracy', site) : 10_000,
    }),
    returns: ([value, percentage]) => oneForEach(percentage, value.type),
    state: listOfDoubles,
  }),
  histogram_numeric: aggregate({
    doc: 'A histogram with up to this many bins of uneven width, as structs of a centre `x` and a height `y`.',
    example: overValues('histogram_numeric(x, 3)', '[{15, 2.0}, {40, 1.0}, {80, 1.0}]'),
    parameters: { value: MEASURE_OR_TIME, bins: INT },
    options: ([, bins], site) => ({ bins: countFrom(2, bins, 'the number of bins', site) }),
    returns: ([value]) => arrayType(structType([field('x', value.type), field('y', DOUBLE)])),
    state: listOfDoubles,
    seesOrder: true,
  }),
};
