export async function timed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of `runs` runs. */
export async function medianTime(runs, run) {
  const times = [];
  for (let i = 0; i < runs; i++) times.push(await timed(run));
  return median(times);
}
