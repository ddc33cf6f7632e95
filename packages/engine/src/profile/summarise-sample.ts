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
  const keyOf = (value: unknown) => (value instanceof Uint8Array ? valueText(value) : value?.valueOf());
  const runs = new Map<unknown, { value: unknown; count: number }>();
  for (const value of sample) {
    const run = runs.get(keyOf(value));
    if (run) run.count++;
    else runs.set(keyOf(value), { value, count: 1 });
  }
  return [...runs.values()];
}

/** Each value of the sample stands for `weight` values. */
export const commonestOf = (runs: ReturnType<typeof runsOf>, weight: number) =>
  runs
    .filter(({ count }) => count >= (weight > 1 ? SURELY_COMMON : 2))
    .sort((a, b) => b.count - a.count)
    .slice(0, COMMONEST)
    .map(({ value, count }) => ({ value, count: Math.round(count * weight) }));

/** Undefined where an end is NaN or infinite. A few whole numbers get a bin each. */
export function histogramOf(numbers: readonly number[], low: number, high: number, weight: number) {
  if (!Number.isFinite(high - low)) return undefined;
  const isStepped = low === high || (high - low < BINS && numbers.every(Number.isInteger));
  const counts = new Array<number>(isStepped ? Math.floor(high - low) + 1 : BINS).fill(0);
  const width = isStepped ? 1 : (high - low) / BINS;
  for (const number of numbers) counts[Math.min(Math.floor((number - low) / width), counts.length - 1)]++;
  return counts.map((count) => Math.round(count * weight));
}
