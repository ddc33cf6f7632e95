import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { contest } from './contest.js';
import { installPeers } from './install-peers.js';
import { ms, scalingTables, throughputTable, times, timeTable } from './report.js';
import { scaling } from './scaling.js';
import { variations, workloads } from './workloads.js';

const USAGE = `npm run bench -- [options]
  --rows N       rows of data (4000000)
  --runs N       timed runs of each query, or more if they take under 2 s (5)
  --threads N    threads for every engine (all cores)
  --only 1,8,c   just these workloads and variations
  --variations   also other constants, operators, types and lengths
  --scaling      also two workers against one, and ten times the rows (writes about 20 GB)
  --all          also Python Polars and Spark, from PARTWISE_PYTHON or python3
  --no-peers     Partwise alone
  --json         print JSON in place of tables`;

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const { values: flags } = parseArgs({
  options: {
    rows: text,
    runs: text,
    threads: text,
    only: text,
    variations: flag,
    scaling: flag,
    all: flag,
    'no-peers': flag,
    json: flag,
    help: flag,
  },
});
if (flags.help) {
  console.log(USAGE);
  process.exit();
}

const options = {
  rows: Number(flags.rows ?? 4_000_000),
  runs: Number(flags.runs ?? 5),
  threads: Number(flags.threads ?? availableParallelism()),
};
const peers = flags['no-peers'] ? [] : ['duckdb', 'polars'];

async function runAll(list, byDefault, rivals) {
  const results = [];
  for (const workload of list.filter(({ id }) => flags.only?.split(',').includes(id) ?? byDefault)) {
    const result = await contest(workload, rivals, options);
    console.error(`${result.id}: ${ms(result.engines.partwise.ms)} ms, ${times(result.ratio)}`);
    results.push(result);
  }
  return results;
}

installPeers();
const results = {
  machine: `${cpus()[0].model}, ${options.threads} threads, Node ${process.version}`,
  ...options,
  workloads: await runAll(workloads, true, flags.all ? [...peers, 'python-polars', 'spark'] : peers),
  variations: await runAll(variations, flags.variations, peers),
  scaling: flags.scaling && (await scaling(options)),
};

const sections = () => [
  `${results.machine}. ${options.rows} rows; medians of ${options.runs} or more runs, in ms.`,
  ...(results.workloads.length > 0 ? [timeTable(results.workloads), throughputTable(results.workloads)] : []),
  ...(results.variations.length > 0 ? [timeTable(results.variations)] : []),
  ...(results.scaling ? scalingTables(results.scaling) : []),
];
console.log(flags.json ? JSON.stringify(results, null, 2) : sections().join('\n\n'));
