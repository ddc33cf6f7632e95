// Jobs several times larger than their memory limit, each against itself with memory to spare, and then the
// peaks of those in memory-hogs.js.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { createSession } from '../dist/index.js';
import { DATA_FOLDER } from './data-folder.js';
import { HOGS } from './memory-hogs.js';
import { peakMemory } from './peak-memory.js';
import { megabytes, ms, table, times } from './report.js';
import { median, timed } from './timing.js';

const { values: flags } = parseArgs({
  options: {
    rows: { type: 'string', default: '20000000' },
    'memory-limit': { type: 'string', default: '256mb' },
    runs: { type: 'string', default: '3' },
    only: { type: 'string' },
    /** Set in the process that runs one job. */
    job: { type: 'string' },
  },
});
const rows = Number(flags.rows);
const [input, output] = [`${DATA_FOLDER}/keys-${rows}.arrow`, `${DATA_FOLDER}/sorted.arrow`];
const UNCONSTRAINED = '16gb';
const REFUSALS = ['UNABLE_TO_ACQUIRE_MEMORY', 'RESULT_TOO_LARGE'];
/** A prime, so that multiplying by it shuffles the row numbers. */
const STRIDE = 7_368_787;

/** 104 bytes to a row. `key` spells out `rank`, and `label` spells out `id`. Dots sort before digits. */
const KEYS = `SELECT id, rank, lpad(string(rank), 40, '.') AS key, lpad(string(id), 40, '.') AS label
  FROM (SELECT id, id * ${STRIDE} % ${rows} AS rank FROM range(${rows}))`;

const everyRow = (sql) => async (session) => {
  const [counts] = await session.sql(sql).collect();
  return () => Object.values(counts).every((count) => count === rows);
};

async function isSorted(session) {
  let next = 0n;
  for await (const batch of session.read.arrow(output).select('rank').batches())
    for (const rank of batch.getChild('rank').toArray()) if (rank !== next++) return false;
  return next === BigInt(rows);
}

/** Each runs a job, and returns the check of its answer. */
const JOBS = {
  group: everyRow(`SELECT count(*), count_if(n = 1 AND total = bigint(trim(LEADING '.' FROM key)))
    FROM (SELECT key, count(*) AS n, sum(rank) AS total FROM keys GROUP BY key)`),
  async sort(session) {
    await session.sql('SELECT * FROM keys ORDER BY key').write.arrow(output);
    return () => isSorted(session);
  },
  join: everyRow('SELECT count(*), count_if(a.rank = b.id) FROM keys a JOIN keys b ON a.key = b.label'),
};

async function runJob(name) {
  const session = createSession({ memoryLimit: flags['memory-limit'] });
  session.read.arrow(input).createOrReplaceTempView('keys');
  rmSync(output, { force: true });
  let isRight;
  const time = await timed(async () => {
    isRight = await JOBS[name](session);
  });
  const peakBytes = peakMemory();
  if (!(await isRight())) throw new Error(`The ${name} job gave a wrong answer.`);
  rmSync(output, { force: true });
  await session.close();
  console.log(JSON.stringify({ time, peakBytes }));
}

async function runHog({ options, run }) {
  const session = createSession({ memoryLimit: flags['memory-limit'], ...options });
  let outcome;
  const time = await timed(async () => {
    outcome = await run(session).catch((error) => (REFUSALS.includes(error.code) ? error.code : Promise.reject(error)));
  });
  if (outcome === false) throw new Error('The job gave a wrong answer.');
  await session.close();
  console.log(JSON.stringify({ time, peakBytes: peakMemory(), outcome: outcome === true ? 'finished' : outcome }));
}

function measure(name, limit) {
  const args = [fileURLToPath(import.meta.url), '--job', name, '--rows', flags.rows, '--memory-limit', limit];
  const runs = Array.from({ length: Number(flags.runs) }, () =>
    JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 2] })),
  );
  const peak = Math.max(...runs.map(({ peakBytes }) => peakBytes));
  const time = median(runs.map(({ time }) => time));
  return { time, peak: megabytes(peak), outcome: runs[0].outcome };
}

const chosen = (jobs) => Object.keys(jobs).filter((name) => flags.only?.split(',').includes(name) ?? true);

async function compare() {
  if (!existsSync(input)) {
    const session = createSession();
    await session.sql(KEYS).write.arrow(input);
    await session.close();
  }
  const limit = flags['memory-limit'];
  const lines = chosen(JOBS).map((name) => {
    const [free, bound] = [measure(name, UNCONSTRAINED), measure(name, limit)];
    return [name, ms(free.time), free.peak, ms(bound.time), bound.peak, times(bound.time / free.time)];
  });
  console.log(`${rows} rows; median time and highest peak of ${flags.runs} runs, each in a new process.\n`);
  console.log(table(['Job', `${UNCONSTRAINED}: ms`, 'peak MB', `${limit}: ms`, 'peak MB', 'Slowdown'], lines));
}

function listHogs() {
  const limit = flags['memory-limit'];
  const lines = chosen(HOGS).map((name) => {
    const { time, peak, outcome } = measure(name, limit);
    return [`${name}: ${HOGS[name].title}`, outcome, ms(time), peak];
  });
  console.log(`\n${table([`Under ${limit}`, 'Outcome', 'ms', 'peak MB'], lines)}`);
}

mkdirSync(DATA_FOLDER, { recursive: true });
if (flags.job) await (flags.job in HOGS ? runHog(HOGS[flags.job]) : runJob(flags.job));
else {
  if (chosen(JOBS).length > 0) await compare();
  if (chosen(HOGS).length > 0) listHogs();
}
