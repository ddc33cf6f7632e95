export async function timed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A few short runs would all fall within one spell of noise. */
const LEAST_MS = 2000;

/** The median time of `runs` runs, or of as many more as fill two seconds. */
export async function medianTime(runs, run) {
  const times = [];
  for (const start = performance.now(); times.length < runs || performance.now() - start < LEAST_MS; )
    times.push(await timed(run));
  return median(times);
}
