// Lambdas and scans over flat files: the default suite.
import { scalingTables, throughputTable, timeTable } from './report.js';
import { scaling } from './scaling.js';
import { variations, workloads } from './workloads.js';

export async function run({ flags, options, runAll }) {
  const rows = Number(flags.rows ?? 4_000_000);
  const peers = ['duckdb', 'polars'];
  return {
    rows,
    workloads: await runAll(workloads, flags.all ? [...peers, 'python-polars', 'spark'] : peers, { rows }),
    variations: await runAll(variations, peers, { rows }, flags.variations ?? false),
    scaling: flags.scaling && (await scaling({ ...options, rows })),
  };
}

export const sections = (results) => [
  ...(results.workloads.length > 0 ? [timeTable(results.workloads), throughputTable(results.workloads)] : []),
  ...(results.variations.length > 0 ? [timeTable(results.variations)] : []),
  ...(results.scaling ? scalingTables(results.scaling) : []),
];
