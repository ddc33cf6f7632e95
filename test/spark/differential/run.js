// Runs seeded random queries here and on Spark, and shrinks each difference.
//   node test/spark/differential/run.js --remote sc://127.0.0.1:15002 [--from 1] [--count 300] [--shrink 40]
// With --plans, every query is one of those that the optimizer rewrites.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import PQueue from 'p-queue';
import { createSession } from 'partwise';
import { describeOutcome, outcomeOf, resultOf, verdictOf } from './compare.js';
import { sqlOf } from './expressions.js';
import { queryOf } from './queries.js';
import { shrink } from './shrink.js';
import { registerTables, writeTables } from './tables.js';

const IN_FLIGHT = 3;
/** Each run of so many seeds has tables of its own. */
const SEEDS_PER_TABLES = 500;
const ITEMS_PER_REQUEST = 16;

const number = (fallback) => ({ type: 'string', default: String(fallback) });
const { values: flags } = parseArgs({
  options: {
    remote: { type: 'string' },
    from: number(0),
    count: number(300),
    shrink: number(40),
    plans: { type: 'boolean' },
  },
});
const end = Number(flags.from) + Number(flags.count);
const verdicts = {};

const sides = [false, true].map((ansi) => {
  const config = { 'spark.sql.ansi.enabled': ansi };
  // Over so few rows neither SIMD nor the rewrites that go by cost would start by themselves.
  const locals = ['never', 'always'].map((when) =>
    createSession({ config: { ...config, 'partwise.simd': when, 'partwise.rewrites': when } }),
  );
  return { locals, spark: createSession({ config, remote: flags.remote }) };
});
const sessions = sides.flatMap(({ locals, spark }) => [...locals, spark]);

const localOutcomes = (sql, ansi) =>
  Promise.all(sides[Number(ansi)].locals.map(async (session) => outcomeOf(await resultOf(session, sql))));
const sparkResult = (sql, ansi) => resultOf(sides[Number(ansi)].spark, sql);

function judge(locals, theirs) {
  const judged = locals.map((ours) => ({ verdict: verdictOf(ours, theirs), ours, theirs }));
  return judged.find(({ verdict }) => !verdict.startsWith('same')) ?? judged[0];
}

const judgeSql = async (sql, ansi) => judge(await localOutcomes(sql, ansi), outcomeOf(await sparkResult(sql, ansi)));

function tally(verdict) {
  verdicts[verdict] = (verdicts[verdict] ?? 0) + 1;
}

async function testAlone({ seed, tree, ansi, locals }) {
  let found = judge(locals, outcomeOf(await sparkResult(sqlOf(tree), ansi)));
  const { verdict } = found;
  tally(verdict);
  if (verdict.startsWith('same')) return;
  process.exitCode = 1;
  const differs = async (sql) => {
    const judged = await judgeSql(sql, ansi);
    if (judged.verdict === verdict) found = judged;
    return judged.verdict === verdict;
  };
  const sql = sqlOf(await shrink(tree, differs, Number(flags.shrink)));
  const { ours, theirs } = found;
  console.log(`Seed ${seed}, ANSI ${ansi ? 'on' : 'off'}: ${verdict}\n  ${sql}`);
  console.log(`  here:  ${describeOutcome(ours, theirs)}\n  Spark: ${describeOutcome(theirs, ours)}`);
}

/** Asks Spark for all the items at once. Only agreement counts: any query that differs is then tested alone. */
async function testTogether(queries) {
  if (queries.length === 1) return testAlone(queries[0]);
  const [{ ansi, shared }] = queries;
  const items = queries.map((query, i) => `${sqlOf(query.shared.item)} AS c${i}`);
  const result = await sparkResult(`SELECT ${shared.head}, ${items.join(', ')}${shared.tail}`, ansi);
  if (result.code) {
    const half = queries.length >> 1;
    for (const part of [queries.slice(0, half), queries.slice(half)]) await testTogether(part);
    return;
  }
  for (const [i, query] of queries.entries()) {
    if (judge(query.locals, outcomeOf(result, [0, i + 1])).verdict === 'same') tally('same');
    else await testAlone(query);
  }
}

async function testSeeds(first, last) {
  const requests = new PQueue({ concurrency: IN_FLIGHT });
  const sent = [];
  const send = (queries) => sent.push(requests.add(() => testTogether(queries)));
  const waiting = new Map();
  for (let seed = first; seed < last; seed++) {
    const query = { seed, ...queryOf(seed, flags.plans) };
    const { ansi, shared, tree } = query;
    query.locals = await localOutcomes(sqlOf(tree), ansi);
    // An error would hide the other items of its request.
    const key = shared && !query.locals[0].code ? ansi + shared.head + shared.tail : seed;
    waiting.set(key, [...(waiting.get(key) ?? []), query]);
    if (key === seed || waiting.get(key).length === ITEMS_PER_REQUEST) {
      send(waiting.get(key));
      waiting.delete(key);
    }
    await setImmediate();
  }
  for (const queries of waiting.values()) send(queries);
  await Promise.all(sent);
}

for (let next = Number(flags.from); next < end; ) {
  const round = Math.floor(next / SEEDS_PER_TABLES);
  const last = Math.min(end, (round + 1) * SEEDS_PER_TABLES);
  const folder = mkdtempSync(join(tmpdir(), 'partwise-differential-'));
  try {
    await writeTables(sessions[0], folder, round);
    for (const session of sessions) registerTables(session, folder);
    await testSeeds(next, last);
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.log(`Up to seed ${last}:`, JSON.stringify(verdicts));
  next = last;
}
await Promise.all(sessions.map((session) => session.close()));
