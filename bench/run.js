import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { contest } from './contest.js';
import { installPeers } from './install-peers.js';
import { ms, times } from './report.js';

const USAGE = `npm run bench -- [options]
  --suite NAME         lambdas (the default), nested or tpch
  --rows N             rows of data (4000000, or 2000000 for nested)
  --runs N             timed runs of each query, or more if they take under 2 s (5)
  --threads N          threads for every engine (all cores)
  --memory-limit SIZE  Partwise's memoryLimit, such as 512mb
  --only 1,8,c         just these workloads
  --all                also the peers that run in Python, from PARTWISE_PYTHON or python3
  --without spark,sail leave these peers out
  --no-peers           Partwise alone
  --json               print JSON in place of tables
With --suite lambdas:
  --variations         also other constants, operators, types and lengths
  --scaling            also two workers against one, and ten times the rows (writes about 20 GB)
With --suite tpch:
  --queries DIR        the folder with q1.sql to q22.sql
  --data DIR           the folder with lineitem.parquet and the rest, which tpcgen-cli makes if it is not there`;

/**
 * A suite's module exports `run({ flags, options, runAll })`, which gives its results as data, and
 * `sections(results)`, which gives them as Markdown.
 */
const SUITES = {
  lambdas: './lambdas-suite.js',
  nested: './nested/suite.js',
  tpch: './tpch/suite.js',
};

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const { values: flags } = parseArgs({
  options: {
    suite: { ...text, default: 'lambdas' },
    rows: text,
    runs: text,
    threads: text,
    'memory-limit': text,
    only: text,
    without: text,
    queries: text,
    data: text,
    variations: flag,
    scaling: flag,
    all: flag,
    'no-peers': flag,
    json: flag,
    help: flag,
  },
});
if (flags.help || !Object.hasOwn(SUITES, flags.suite)) {
  console.log(USAGE);
  process.exit(flags.help ? 0 : 2);
}

const options = {
  runs: Number(flags.runs ?? 5),
  threads: Number(flags.threads ?? availableParallelism()),
  memoryLimit: flags['memory-limit'],
};

/** Runs the workloads that `--only` names, or else all of them if `byDefault`. `more` adds to the options. */
async function runAll(workloads, peers, more = {}, byDefault = true) {
  const chosen = flags['no-peers'] ? [] : peers.filter((peer) => !flags.without?.split(',').includes(peer));
  const results = [];
  for (const workload of workloads.filter(({ id }) => flags.only?.split(',').includes(id) ?? byDefault)) {
    const result = await contest(workload, chosen, { ...options, ...more });
    console.error(`${result.id}: ${ms(result.engines.partwise.ms)} ms, ${times(result.ratio)}`);
    results.push(result);
  }
  return results;
}

installPeers();
const suite = await import(SUITES[flags.suite]);
const machine = `${cpus()[0].model}, ${options.threads} threads, Node ${process.version}`;
const results = { machine, ...options, ...(await suite.run({ flags, options, runAll })) };
const heading = `${machine}${results.rows ? `, ${results.rows} rows` : ''}. Medians of ${options.runs} or more runs, in ms.`;
console.log(flags.json ? JSON.stringify(results, null, 2) : [heading, ...suite.sections(results)].join('\n\n'));
