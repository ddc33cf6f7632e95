import { measure } from './contest.js';
import { workloads } from './workloads.js';

const partwise = (id, options) =>
  measure(
    workloads.find((workload) => workload.id === id),
    'partwise',
    options,
  );

/** Partwise against itself: two workers against one, and ten times the rows. */
export async function scaling(options) {
  const byWorkers = [];
  for (const id of ['3', '8']) {
    const [one, two] = [await partwise(id, { ...options, threads: 1 }), await partwise(id, { ...options, threads: 2 })];
    byWorkers.push({ id, oneMs: one.ms, twoMs: two.ms, speedUp: one.ms / two.ms });
  }
  const byRows = [];
  for (const id of ['1', '6', '8']) {
    const [base, large] = [await partwise(id, options), await partwise(id, { ...options, repeats: 10 })];
    const [baseMs, largeMs, basePeak, largePeak] = [base.ms, large.ms, base.peakBytes, large.peakBytes];
    byRows.push({
      id,
      baseMs,
      largeMs,
      timeRatio: largeMs / baseMs,
      basePeak,
      largePeak,
      memoryRatio: largePeak / basePeak,
    });
  }
  return { byWorkers, byRows };
}
