// Whole jobs over nested files that DuckDB wrote.
import { meanRatio, ms, times, timeTable } from '../report.js';
import { checkJobs } from './check-jobs.js';
import { nestedJobs } from './jobs.js';
import { variantJobs } from './variant-jobs.js';

const TARGET_MEAN = 2.5;

export async function run({ flags, runAll }) {
  const rows = Number(flags.rows ?? 2_000_000);
  const jobs = await runAll(nestedJobs, flags.all ? ['duckdb', 'python-polars'] : ['duckdb'], { rows });
  const checks = await runAll(checkJobs, ['duckdb'], { rows });
  const variants = await runAll(variantJobs, ['duckdb'], { rows });
  return { rows, jobs, mean: meanRatio(jobs), checks, variants };
}

export function sections({ jobs, mean, checks, variants }) {
  const [check, read, profile] = checkJobs.map((job) => checks.find(({ id }) => id === job.id));
  const [checkMs, readMs] = [check, read].map((result) => result?.engines.partwise.ms);
  return [
    jobs.length > 0 && timeTable(jobs),
    jobs.length > 0 && `Geometric mean: ${times(mean)} DuckDB; the target is ${TARGET_MEAN}×.`,
    check &&
      read &&
      `Twenty rules take ${ms(checkMs)} ms, ${times(checkMs / readMs)} the ${ms(readMs)} ms of reading their columns; the target is at most 2×.`,
    profile && timeTable([profile]),
    variants.length > 0 && timeTable(variants),
  ].filter(Boolean);
}
