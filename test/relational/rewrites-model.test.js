// The rewrites that go by cost must not change a query's rows, and their order must not depend on the partitions.
import { describe, expect, test } from 'vitest';
import { planOf } from '../spark/differential/plans.js';
import { seeded } from '../spark/differential/random.js';
import { testSession } from '../sql-cases.js';
import { schemaOf, tableOf } from './random-tables.js';

const RUNS = Number(process.env.PARTWISE_RUNS ?? 60);
const SEED = Number(process.env.PARTWISE_SEED ?? 1);

const sessionFor = (rewrites, options, config) =>
  testSession({ ...options, config: { 'partwise.rewrites': rewrites, ...config } });
const SHUFFLING = { 'spark.sql.autoBroadcastJoinThreshold': '-1' };

const seeds = (count) => Array.from({ length: count }, (_, i) => SEED * 100_000 + i);

/** Fills the views in every session, and gives the seed's query. */
function prepare(seed, sessions, sizes) {
  const random = seeded(seed);
  for (const name of ['a', 'b', 'c']) {
    const shape = { rows: random.pick(sizes), keys: 9, skew: random.pick([0, 0.6]), nulls: random.pick([0, 0.2, 0.9]) };
    const rows = tableOf('int', { ...shape, seed: random.below(1e9) });
    for (const session of sessions) session.fromRows(rows, schemaOf('int')).createOrReplaceTempView(name);
  }
  return planOf(random, ['a', 'b', 'c']);
}

const answers = (sessions, sql) =>
  Promise.all(sessions.map(async (session) => JSON.stringify(await session.sql(sql).collect())));

/** The rows as a multiset, in one row. */
const digest = (sql) => `SELECT count(*), sum(hash(string(struct(k, o, v)))) FROM (${sql})`;

describe('small tables', () => {
  const plain = sessionFor('never');
  const broadcasting = [sessionFor('always'), sessionFor('always', { workers: 2, partitions: 3 })];
  const shuffling = [2, 5].map((partitions) => sessionFor('always', { workers: 2, partitions }, SHUFFLING));
  const sessions = [plain, ...broadcasting, ...shuffling];

  test.each(seeds(RUNS))('seed %i', { timeout: 60_000 }, async (seed) => {
    const sql = prepare(seed, sessions, [0, 1, 30, 60, 60, 90]);
    const [expected, ...others] = await answers(sessions, digest(sql));
    expect(others, sql).toEqual(others.map(() => expected));

    const showsOrder = seeded(seed).pick([
      `SELECT * FROM (${sql}) ORDER BY k LIMIT 500`,
      `SELECT * FROM (${sql}) LIMIT 40`,
      `SELECT k, first(o), last(v, true), max_by(o, v % 2) FROM (${sql}) GROUP BY k ORDER BY k`,
      `SELECT k, hash(collect_list(v)) FROM (${sql}) GROUP BY k ORDER BY k`,
      `SELECT o, lag(v) OVER (PARTITION BY k ORDER BY o % 3) FROM (${sql}) ORDER BY 1 LIMIT 500`,
    ]);
    for (const pair of [broadcasting, shuffling]) {
      const [one, other] = await answers(pair, showsOrder);
      expect(other, showsOrder).toBe(one);
    }
  });
});

describe('tables that do not fit in memory', () => {
  const sessions = [sessionFor('always'), sessionFor('always', { workers: 2, partitions: 2, memoryLimit: '1mb' })];

  test.each(seeds(Math.ceil(RUNS / 10)))('seed %i', { timeout: 120_000 }, async (seed) => {
    const sql = prepare(seed, sessions, [25_000, 30_000]);
    const [expected, spilled] = await answers(sessions, digest(sql));
    expect(spilled, sql).toBe(expected);
  });
});
