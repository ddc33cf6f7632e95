/**
 * Up to this many values, Spark builds its summary from all of them in order, so that its answer can be matched. Beyond,
 * that answer depends on how Spark's input was partitioned.
 */
export const MAX_SUMMARISED_VALUES = 50_000;

/** A value that stands for `weight` values, and whose rank might be higher by `slack`. */
interface Sample {
  readonly value: number;
  weight: number;
  readonly slack: number;
}

/** Greenwald and Khanna's summary of sorted values, with Spark's parameters, as a function from a percentage to a value. */
export function approximateQuantiles(values: Float64Array, relativeError: number): (percentage: number) => number {
  const samples = samplesOf(values, relativeError);
  const tolerance = Math.floor(samples.reduce((widest, { weight, slack }) => Math.max(widest, weight + slack), 0) / 2);
  return (percentage) => {
    if (percentage <= relativeError) return values[0];
    const rank = Math.ceil(percentage * values.length);
    for (let i = 0, leastRank = 0; i < samples.length && percentage < 1 - relativeError; i++) {
      const { value, weight, slack } = samples[i];
      leastRank += weight;
      if (leastRank + slack - tolerance <= rank && rank <= leastRank + tolerance) return value;
    }
    return values[values.length - 1];
  };
}

/** From the top down, folds each value into the sample above it while the error allows. The least always stays. */
function samplesOf(values: Float64Array, relativeError: number): Sample[] {
  const threshold = 2 * relativeError * values.length;
  const samples: Sample[] = [{ value: values[values.length - 1], weight: 1, slack: 0 }];
  for (let i = values.length - 2; i >= 0; i--) {
    const above = samples[samples.length - 1];
    if (i > 0 && 1 + above.weight + above.slack < threshold) above.weight++;
    else samples.push({ value: values[i], weight: 1, slack: i === 0 ? 0 : Math.floor(2 * relativeError * (i + 1)) });
  }
  return samples.reverse();
}
