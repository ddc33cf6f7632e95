// Whole jobs over nested files that DuckDB wrote.
import { meanRatio, times, timeTable } from '../report.js';
import { nestedJobs } from './jobs.js';

const TARGET_MEAN = 2.5;

export async function run({ flags, runAll }) {
  const rows = Number(flags.rows ?? 2_000_000);
  const jobs = await runAll(nestedJobs, flags.all ? ['duckdb', 'python-polars'] : ['duckdb'], { rows });
  return { rows, jobs, mean: meanRatio(jobs) };
}

export const sections = ({ jobs, mean }) =>
  jobs.length > 0 ? [timeTable(jobs), `Geometric mean: ${times(mean)} DuckDB; the target is ${TARGET_MEAN}×.`] : [];
