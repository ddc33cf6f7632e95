// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

/** The variance of a sample. NULL for fewer than two values. */
export const varSamp = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('var_samp', [value]);

/** Another name for `varSamp`. */
export const variance: typeof varSamp = (value) => invoke('variance', [value]);

/** The variance of a whole population. */
export const varPop = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('var_pop', [value]);

/** The standard deviation of a sample. NULL for fewer than two values. */
export const stddevSamp = <A extends Operand>(value: A): Result<number | null, Named<A>> =>
  invoke('stddev_samp', [value]);

/** Another name for `stddevSamp`. */
export const stddev: typeof stddevSamp = (value) => invoke('stddev', [value]);

/** Another name for `stddevSamp`. */
export const std: typeof stddevSamp = (value) => invoke('std', [value]);

/** The standard deviation of a whole population. */
export const stddevPop = <A extends Operand>(value: A): Result<number | null, Named<A>> =>
  invoke('stddev_pop', [value]);

/** How lopsided the values are: positive for a long tail of high ones. NULL when all are equal. */
export const skewness = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('skewness', [value]);

/** How much heavier the values' tails are than a normal distribution's. NULL when all are equal. */
export const kurtosis = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('kurtosis', [value]);

/** The covariance of a sample, over the rows in which neither value is NULL. */
export const covarSamp = <A extends Operand, B extends Operand>(
  x: A,
  y: B,
): Result<number | null, Named<A> | Named<B>> => invoke('covar_samp', [x, y]);

/** The covariance of a whole population, over the rows in which neither value is NULL. */
export const covarPop = <A extends Operand, B extends Operand>(
  x: A,
  y: B,
): Result<number | null, Named<A> | Named<B>> => invoke('covar_pop', [x, y]);

/** Pearson's correlation, over the rows in which neither value is NULL. */
export const corr = <A extends Operand, B extends Operand>(x: A, y: B): Result<number | null, Named<A> | Named<B>> =>
  invoke('corr', [x, y]);

/** The number of points: the rows in which neither `y` nor `x` is NULL. */
export const regrCount = <A extends Operand, B extends Operand>(y: A, x: B): Result<number, Named<A> | Named<B>> =>
  invoke('regr_count', [y, x]);

/** The mean of `x` over the points. */
export const regrAvgx = <A extends Operand, B extends Operand>(
  y: A,
  x: B,
): Result<number | null, Named<A> | Named<B>> => invoke('regr_avgx', [y, x]);

/** The mean of `y` over the points. */
export const regrAvgy = <A extends Operand, B extends Operand>(
  y: A,
  x: B,
): Result<number | null, Named<A> | Named<B>> => invoke('regr_avgy', [y, x]);

/** The sum, over the points, of the squared distances of `x` from its mean. */
export const regrSxx = <A extends Operand, B extends Operand>(y: A, x: B): Result<number | null, Named<A> | Named<B>> =>
  invoke('regr_sxx', [y, x]);

/** The sum, over the points, of the squared distances of `y` from its mean. */
export const regrSyy = <A extends Operand, B extends Operand>(y: A, x: B): Result<number | null, Named<A> | Named<B>> =>
  invoke('regr_syy', [y, x]);

/** The sum, over the points, of the products of the distances of `x` and `y` from their means. */
export const regrSxy = <A extends Operand, B extends Operand>(y: A, x: B): Result<number | null, Named<A> | Named<B>> =>
  invoke('regr_sxy', [y, x]);

/** The slope of the least-squares line through the points. NULL when `x` does not vary. */
export const regrSlope = <A extends Operand, B extends Operand>(
  y: A,
  x: B,
): Result<number | null, Named<A> | Named<B>> => invoke('regr_slope', [y, x]);

/** Where the least-squares line through the points meets `x = 0`. NULL when `x` does not vary. */
export const regrIntercept = <A extends Operand, B extends Operand>(
  y: A,
  x: B,
): Result<number | null, Named<A> | Named<B>> => invoke('regr_intercept', [y, x]);

/** The share of the variance of `y` that the least-squares line explains. NULL when `x` does not vary. */
export const regrR2 = <A extends Operand, B extends Operand>(y: A, x: B): Result<number | null, Named<A> | Named<B>> =>
  invoke('regr_r2', [y, x]);

/** An estimate of the number of distinct values, with a relative standard error of 5% unless one is given. */
export const approxCountDistinct = <A extends Operand, B extends Operand = never>(
  value: A,
  relativeError?: B,
): Result<number, Named<A> | Named<B>> => invoke('approx_count_distinct', [value, relativeError]);
