// Runs a workload on each engine in turn, and checks that they agree.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dataFile } from './data.js';
import { readTime } from './read-time.js';
import { medianTime } from './timing.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const PYTHON_ENGINES = ['python-polars', 'sail', 'spark'];

function launch(job) {
  const [command, script] = PYTHON_ENGINES.includes(job.engine)
    ? [process.env.PARTWISE_PYTHON ?? 'python3', here('engines/python.py')]
    : [process.execPath, here('measure.js')];
  const env = { ...process.env, POLARS_MAX_THREADS: String(job.threads), SPARK_LOCAL_IP: '127.0.0.1' };
  const output = execFileSync(command, [script, JSON.stringify(job)], {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  return JSON.parse(output.trim().split('\n').at(-1));
}

async function coldRuns(job) {
  const first = launch({ ...job, spelling: 0 });
  const times = [];
  for (let spelling = 0; spelling < first.spellings; spelling++)
    times.push(await medianTime(job.runs, () => launch({ ...job, spelling })));
  return { ...first, ms: Math.min(...times) };
}

async function pathsOf(workload, format, rows, repeats) {
  const paths = {};
  for (const table of workload.tables ?? ['orders'])
    paths[table] = await (workload.dataFile ?? dataFile)(table, format, rows, repeats);
  return paths;
}

/** For a workload that writes a file, whose answer is what DuckDB finds there. */
async function writingRuns(job) {
  const { queryFile } = await import('./engines/duckdb.js');
  const folder = mkdtempSync(join(tmpdir(), 'partwise-bench-'));
  const output = join(folder, `written.${job.workload.writes}`);
  try {
    return { ...launch({ ...job, output }), answer: await queryFile(output, job.workload.check) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `{ ms, peakBytes, answer }` for one engine. */
export async function measure(workload, engine, { rows, repeats, threads, runs, memoryLimit }) {
  const files = await pathsOf(workload, workload.format, workload.rows ?? rows, repeats);
  const needsTwins = workload.format === 'arrow' && (engine === 'duckdb' || engine === 'spark');
  const twins = needsTwins ? await pathsOf(workload, 'parquet', rows) : undefined;
  const job = { workload, engine, files, twins, threads, runs, memoryLimit };
  return { files, ...(await (workload.cold ? coldRuns : workload.writes ? writingRuns : launch)(job)) };
}

/** Partwise gives a decimal as text and a date without a time. The peers give numbers, and midnight. */
const comparable = (value) =>
  typeof value !== 'string' ? value : /^-?\d+\.\d+$/.test(value) ? Number(value) : value.replace('T00:00:00.000Z', '');

function checkAgreement(workload, engine, answer, expected) {
  const inOrder = (rows) =>
    workload.isRelational ? rows : rows.toSorted((a, b) => String(a[0]).localeCompare(String(b[0])));
  const [got, want] = [answer, expected].map((rows) => inOrder(rows).flat().map(comparable));
  // Spark rounds a decimal average or quotient to six places, and DuckDB does not.
  const rounding = workload.isRelational ? 1e-6 : 0;
  const close = (a, b) =>
    a === b || (!(Number.isInteger(a) && Number.isInteger(b)) && Math.abs(a - b) <= rounding + 1e-9 * Math.abs(b));
  if (got.length === want.length && got.every((value, i) => close(value, want[i]))) return;
  throw new Error(`Workload ${workload.id}: ${engine} gives ${got.slice(0, 9)} and Partwise ${want.slice(0, 9)}`);
}

export async function contest(workload, peers, options) {
  const { answer, files, bytesRead, ms, peakBytes } = await measure(workload, 'partwise', options);
  const engines = { partwise: { ms, peakBytes } };
  for (const peer of peers) {
    if (
      !workload[{ 'python-polars': 'python', sail: 'sql', spark: 'sql' }[peer] ?? peer] ||
      (workload.cold && PYTHON_ENGINES.includes(peer))
    )
      continue;
    const result = await measure(workload, peer, options);
    checkAgreement(workload, peer, result.answer, answer);
    engines[peer] = { ms: result.ms, peakBytes: result.peakBytes };
  }
  const { id, title, format, target } = workload;
  const ratio = Math.min(engines.duckdb?.ms ?? Infinity, engines.polars?.ms ?? Infinity) / ms;
  const readMs =
    bytesRead && !workload.isRelational ? await readTime(Object.values(files)[0], bytesRead, options) : undefined;
  return { id, title, format, rows: workload.rows ?? options.rows, bytesRead, readMs, engines, ratio, target };
}
