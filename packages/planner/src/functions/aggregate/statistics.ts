import { PartwiseError } from '../../errors.js';
import { type Expression, literal } from '../../plan/expression.js';
import { arrayType, BIGINT, DOUBLE, field, INT, structType } from '../../types/data-type.js';
import { share } from '../share.js';
import { aggregate, type CallSite, lowered } from '../signature.js';

const doubles = (...names: string[]) => structType(names.map((name) => field(name, DOUBLE, false)));

const spread = { parameters: { value: DOUBLE }, returns: DOUBLE, state: () => doubles('n', 'mean', 'm2') };
const shape = { ...spread, state: () => doubles('n', 'mean', 'm2', 'm3', 'm4') };
const pair = {
  parameters: { x: DOUBLE, y: DOUBLE },
  returns: DOUBLE,
  state: () => doubles('n', 'xMean', 'yMean', 'xy', 'xx', 'yy'),
};
const regression = { ...pair, parameters: { y: DOUBLE, x: DOUBLE } };

const overValues = (call: string, result: string) =>
  [`SELECT ${call} FROM VALUES (1), (1), (1), (5) AS t(x)`, result] as const;
const overPoints = (call: string, result: string) =>
  [`SELECT ${call} FROM VALUES (0, 1), (2, 5), (9, NULL) AS t(x, y)`, result] as const;

const averageOfPaired = (value: Expression, other: Expression, site: CallSite) =>
  site.call('avg', site.call('when', site.call('isnotnull', other), value));

/** A register and a rank must fit one word together. */
const MAX_SKETCH_PRECISION = 25;

function sketchPrecision([, deviation]: readonly Expression[], site: CallSite): number {
  const relativeError = deviation ? Number(site.constant(deviation, 'relativeError')) : 0.05;
  const precision = Math.ceil((2 * Math.log(1.106 / relativeError)) / Math.log(2));
  if (precision >= 4 && precision <= MAX_SKETCH_PRECISION) return precision;
  const reason = `The relative error of ${site.name} must be between 0.0002 and 0.39, not ${relativeError}.`;
  throw new PartwiseError('FAILED_FUNCTION_CALL', reason);
}

export const statisticalFunctions = {
  var_samp: aggregate({
    aliases: ['variance'],
    doc: 'The variance of a sample. NULL for fewer than two values.',
    example: overValues('var_samp(x)', '4.0'),
    ...spread,
  }),
  var_pop: aggregate({
    doc: 'The variance of a whole population.',
    example: overValues('var_pop(x)', '3.0'),
    ...spread,
  }),
  stddev_samp: aggregate({
    aliases: ['stddev', 'std'],
    doc: 'The standard deviation of a sample. NULL for fewer than two values.',
    example: overValues('stddev(x)', '2.0'),
    ...spread,
  }),
  stddev_pop: aggregate({
    doc: 'The standard deviation of a whole population.',
    example: overValues('round(stddev_pop(x), 3)', '1.732'),
    ...spread,
  }),
  skewness: aggregate({
    doc: 'How lopsided the values are: positive for a long tail of high ones. NULL when all are equal.',
    example: overValues('round(skewness(x), 3)', '1.155'),
    ...shape,
  }),
  kurtosis: aggregate({
    doc: "How much heavier the values' tails are than a normal distribution's. NULL when all are equal.",
    example: overValues('round(kurtosis(x), 3)', '-0.667'),
    ...shape,
  }),
  covar_samp: aggregate({
    doc: 'The covariance of a sample, over the rows in which neither value is NULL.',
    example: overPoints('covar_samp(x, y)', '4.0'),
    ...pair,
  }),
  covar_pop: aggregate({
    doc: 'The covariance of a whole population, over the rows in which neither value is NULL.',
    example: overPoints('covar_pop(x, y)', '2.0'),
    ...pair,
  }),
  corr: aggregate({
    doc: "Pearson's correlation, over the rows in which neither value is NULL.",
    example: overPoints('corr(x, y)', '1.0'),
    ...pair,
  }),
  regr_count: lowered({
    to: 'aggregate',
    doc: 'The number of points: the rows in which neither `y` nor `x` is NULL.',
    example: overPoints('regr_count(y, x)', '2'),
    parameters: { y: 'numeric', x: 'numeric' },
    lower: (args, site) => site.call('count', ...args),
  }),
  regr_avgx: lowered({
    to: 'aggregate',
    doc: 'The mean of `x` over the points.',
    example: overPoints('regr_avgx(y, x)', '1.0'),
    parameters: { y: 'numeric', x: 'numeric' },
    lower: ([y, x], site) => averageOfPaired(x, y, site),
  }),
  regr_avgy: lowered({
    to: 'aggregate',
    doc: 'The mean of `y` over the points.',
    example: overPoints('regr_avgy(y, x)', '3.0'),
    parameters: { y: 'numeric', x: 'numeric' },
    lower: ([y, x], site) => averageOfPaired(y, x, site),
  }),
  regr_sxx: aggregate({
    doc: 'The sum, over the points, of the squared distances of `x` from its mean.',
    example: overPoints('regr_sxx(y, x)', '2.0'),
    ...regression,
  }),
  regr_syy: aggregate({
    doc: 'The sum, over the points, of the squared distances of `y` from its mean.',
    example: overPoints('regr_syy(y, x)', '8.0'),
    ...regression,
  }),
  regr_sxy: aggregate({
    doc: 'The sum, over the points, of the products of the distances of `x` and `y` from their means.',
    example: overPoints('regr_sxy(y, x)', '4.0'),
    ...regression,
  }),
  regr_slope: aggregate({
    doc: 'The slope of the least-squares line through the points. NULL when `x` does not vary.',
    example: overPoints('regr_slope(y, x)', '2.0'),
    ...regression,
  }),
  regr_intercept: aggregate({
    doc: 'Where the least-squares line through the points meets `x = 0`. NULL when `x` does not vary.',
    example: overPoints('regr_intercept(y, x)', '1.0'),
    ...regression,
  }),
  regr_r2: aggregate({
    doc: 'The share of the variance of `y` that the least-squares line explains. NULL when `x` does not vary.',
    example: overPoints('regr_r2(y, x)', '1.0'),
    ...regression,
  }),
  approx_count_distinct: aggregate({
    doc: 'An estimate of the number of distinct values, with a relative standard error of 5% unless one is given.',
    example: overValues('approx_count_distinct(x)', '2'),
    parameters: { value: 'any', 'relativeError?': DOUBLE },
    coerce: ([value, ...rest], site) => [
      share(value, site, (x) =>
        site.call('when', site.call('isnull', x), literal(null, BIGINT), site.call('xxhash64', x)),
      ),
      ...rest,
    ],
    options: (args, site) => ({ precision: sketchPrecision(args, site) }),
    returns: BIGINT,
    nullable: false,
    state: () => arrayType(INT, false),
    distinct: 'ignored',
  }),
};
