// The figures that come from a path's sample, which is in ascending order.
import type { PathProfile } from '../api/profile-report.js';
import { valueText } from '../display/value-text.js';

const PERCENTS = [5, 25, 50, 75, 95];
const BINS = 20;
const COMMONEST = 10;
/** A value that a sample has fewer times than this may be there by chance. */
const SURELY_COMMON = 10;

export const quantilesOf = (sample: readonly unknown[]) =>
  Object.fromEntries(
    PERCENTS.map((percent) => [`${percent}%`, sample[Math.ceil((percent * sample.length) / 100) - 1]]),
  ) as PathProfile['quantiles'];

export function runsOf(sample: readonly unknown[]) {
  const runs: { value: unknown; count: number }[] = [];
  let previous: unknown;
  for (const value of sample) {
    const key = value instanceof Uint8Array ? valueText(value) : value?.valueOf();
    if (key === previous || Object.is(key, previous)) runs[runs.length - 1].count++;
    else runs.push({ value, count: 1 });
    previous = key;
  }
  return runs;
}

/** Each value of the sample stands for `weight` values. */
export const commonestOf = (runs: ReturnType<typeof runsOf>, weight: number) =>
  runs
    .filter(({ count }) => count >= (weight > 1 ? SURELY_COMMON : 2))
    .sort((a, b) => b.count - a.count)
    .slice(0, COMMONEST)
    .map(({ value, count }) => ({ value, count: Math.round(count * weight) }));

/** Undefined where an end is NaN or infinite. Whole numbers get bins of a whole width, so that each has as many. */
export function histogramOf(numbers: readonly number[], low: number, high: number, weight: number) {
  if (!Number.isFinite(high - low)) return undefined;
  const isWhole = low === high || (Number.isInteger(low) && numbers.every(Number.isInteger));
  const width = isWhole ? Math.ceil((high - low + 1) / BINS) : (high - low) / BINS;
  const counts = new Array<number>(isWhole ? Math.floor((high - low) / width) + 1 : BINS).fill(0);
  for (const number of numbers) counts[Math.min(Math.floor((number - low) / width), counts.length - 1)]++;
  return counts.map((count) => Math.round(count * weight));
}
