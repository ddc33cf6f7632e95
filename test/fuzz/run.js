// npm run fuzz -- [--target NAME]... [--seed N] [--from N] [--count N] [--seconds N] [--patience SECONDS]
// Cases run on a thread, so that this one can report a hang or a crash with its input, and go on with the next case.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { fuzz, TARGETS } from './fuzz.js';

/** Runs cases until they end, or one hangs or takes the thread down. Gives the number of the next case. */
function watch(range, patience, report) {
  // The stack is as small as the main thread's, where a user's queries are planned.
  const resourceLimits = { stackSizeMb: 1, maxOldGenerationSizeMb: 2048 };
  const thread = new Worker(new URL(import.meta.url), { workerData: range, resourceLimits });
  return new Promise((resolve, reject) => {
    let [current, watchdog] = [];
    const stop = (outcome, fault) => {
      if (!current) return reject(new Error(fault));
      report({ ...current, outcome, fault });
      thread.removeAllListeners('message').terminate();
    };
    thread.on('message', (message) => {
      clearTimeout(watchdog);
      if (message.outcome) return report({ ...current, ...message });
      current = message;
      watchdog = setTimeout(stop, patience * 1000, 'hang', `No answer in ${patience} s`);
    });
    thread.on('error', (error) => stop('crash', error.stack));
    thread.on('exit', () => {
      clearTimeout(watchdog);
      resolve((current?.index ?? range.from) + 1);
    });
  });
}

const describe = ({ bytes, ...input }) =>
  JSON.stringify({ ...input, base64: bytes && Buffer.from(bytes).toString('base64') });

/** Prints the first case of each kind of fault, then a tally. Gives whether there was none. */
async function runTarget({ target, seed, from, count, seconds, patience }, folder) {
  const [outcomes, kinds] = [new Map(), new Set()];
  const deadline = Date.now() + seconds * 1000;
  let [cases, faults] = [0, 0];
  const report = ({ index, input, outcome, fault }) => {
    cases++;
    const family = outcome.split('.')[0];
    outcomes.set(family, (outcomes.get(family) ?? 0) + 1);
    if (outcome === 'JOB_TIMEOUT') console.log(`SLOW --from ${index} ${describe(input)}\n`);
    if (!fault) return;
    faults++;
    const lines = fault.split('\n').slice(0, 4);
    const kind = outcome === 'hang' ? index : lines[0].replace(/\S*\d+/g, '') + lines[1];
    if (kinds.has(kind)) return;
    kinds.add(kind);
    console.log(
      `FAULT --target ${target} --seed ${seed} --from ${index} --count 1\n${describe(input)}\n${lines.join('\n')}\n`,
    );
  };
  for (let next = from; next < from + count && Date.now() < deadline; ) {
    next = await watch({ target, seed, from: next, count: from + count - next, deadline, folder }, patience, report);
  }
  const tally = [...outcomes].sort((a, b) => b[1] - a[1]).map((entry) => entry.join(' '));
  console.log(`${target}, seed ${seed}: ${cases} cases, ${faults} faults. ${tally.slice(0, 12).join(', ')}`);
  return faults === 0;
}

async function main() {
  const defaults = { seed: Date.now() % 1e9, from: 0, count: 20_000, seconds: 3600, patience: 30 };
  const options = Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: String(value) }]),
  );
  const all = Object.keys(TARGETS);
  const { target: targets, ...flags } = parseArgs({
    options: { ...options, target: { type: 'string', multiple: true, default: all } },
  }).values;
  if (!targets.every((target) => all.includes(target))) throw new Error(`--target is one of ${all.join(', ')}.`);
  for (const [name, text] of Object.entries(flags)) {
    if (!/^\d+$/.test(text)) throw new Error(`--${name} is a whole number.`);
    flags[name] = Number(text);
  }
  const folder = mkdtempSync(join(tmpdir(), 'partwise-fuzz-'));
  try {
    for (const target of targets) if (!(await runTarget({ ...flags, target }, folder))) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (isMainThread) await main();
else {
  const onStart = (started) => parentPort.postMessage(started);
  for await (const { outcome, fault } of fuzz({ ...workerData, onStart })) {
    parentPort.postMessage({ outcome, fault });
    if (Date.now() > workerData.deadline) break;
  }
}
