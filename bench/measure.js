// Runs one workload on one engine in a process of its own, so that its peak memory is its own, and prints the result.
import { checkJobs } from './nested/check-jobs.js';
import { nestedJobs } from './nested/jobs.js';
import { variantJobs } from './nested/variant-jobs.js';
import { peakMemory } from './peak-memory.js';
import { medianTime, timed } from './timing.js';
import { variations, workloads } from './workloads.js';

/** Long enough for V8 and the WebAssembly compiler to optimise a query that takes a few milliseconds. */
const WARM_UP_MS = 1000;

const job = JSON.parse(process.argv[2]);
// Spellings that are functions do not survive JSON.
const workload = job.workload.isRelational
  ? job.workload
  : [...workloads, ...variations, ...nestedJobs, ...checkJobs, ...variantJobs].find(({ id }) => id === job.workload.id);
const { open } = await import(`./engines/${job.engine}.js`);
const engine = await open({ ...job, workload });

async function fastest(spellings) {
  if (spellings.length === 1) return spellings[0];
  const times = [];
  for (const run of spellings) times.push(Math.min(await timed(run), await timed(run)));
  return spellings[times.indexOf(Math.min(...times))];
}

async function warmMeasurement() {
  const run = await fastest(engine.spellings);
  for (let spent = 0; spent < WARM_UP_MS; ) spent += await timed(run);
  const ms = await medianTime(job.runs, run);
  const peakBytes = peakMemory();
  return { ms, peakBytes, answer: await engine.answer(await run()), bytesRead: await engine.bytesRead?.() };
}

/** The parent times the whole process. */
async function coldMeasurement() {
  const answer = await engine.answer(await engine.spellings[job.spelling]());
  return { answer, spellings: engine.spellings.length, peakBytes: peakMemory() };
}

const result = await (workload.cold ? coldMeasurement() : warmMeasurement());
await engine.close();
console.log(JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? Number(value) : value)));
