import { broadcast, col, lit } from 'partwise/functions';
import { expect, test } from 'vitest';
import { failure } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { CASES, outcomeOf, TABLE } from './verb-cases.js';

const session = testSession();
const pooled = testSession({ workers: 2, partitions: 3 });
const t = session.sql(TABLE);

test.each(CASES.map(([verb, python]) => [python, verb]))('%s', async (_, verb) => {
  const outcome = await outcomeOf(verb(t));
  expect(outcome).toMatchSnapshot();
  expect(await outcomeOf(verb(pooled.sql(TABLE)))).toEqual(outcome);
});

test.each([
  [() => t.na.fill(0, 'nn').collect(), 'UNRESOLVED_COLUMN.WITH_SUGGESTION'],
  [() => t.na.fill(null), 'INVALID_PARAMETER_VALUE'],
  [() => t.na.drop({ subsets: ['n'] }), 'INVALID_PARAMETER_VALUE'],
  [() => t.na.replace(1, 'a'), 'INVALID_PARAMETER_VALUE'],
  [() => t.summary('median'), 'INVALID_PARAMETER_VALUE'],
  [() => t.stat.corr('id', 's'), 'INVALID_PARAMETER_VALUE'],
  [() => t.randomSplit([1, -1]), 'INVALID_PARAMETER_VALUE'],
  [() => t.select(col('r').dropFields('x', 'in')).collect(), 'DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS'],
  [() => t.select(col('id').withField('x', lit(1))).collect(), 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE'],
  [() => t.select(col('r').withField('no.x', lit(1))).collect(), 'FIELD_NOT_FOUND'],
  [() => session.range(10_001).groupBy().pivot('id').count().collect(), '_LEGACY_ERROR_TEMP_1324'],
])('%s is refused', async (attempt, code) => {
  expect((await failure((async () => attempt())())).code).toBe(code);
});

test('a verb that waits for its input works in views, subqueries, joins and jobs at once', async () => {
  const filled = t.as('t').na.fill(0);
  filled.createOrReplaceTempView('filled');
  const results = await Promise.all([
    session.sql('SELECT min(n) AS n FROM filled').first(),
    t.select(filled.filter('t.id = 2').select('n').scalar().as('n')).first(),
  ]);
  expect(results).toEqual([{ n: 0 }, { n: 0 }]);
  const keys = session.range(1);
  expect(await filled.join(keys, filled.col('n').eq(keys.col('id'))).count()).toBe(1);
});

test('randomSplit puts each row in one part, whatever the partitions, and splits equal rows too', async () => {
  const counts = (each) =>
    Promise.all(
      each
        .sql('SELECT id % 2 AS n FROM range(4000)')
        .randomSplit([3, 0, 1], 5)
        .map((part) => part.count()),
    );
  const [large, none, small] = await counts(session);
  expect([large + small, none]).toEqual([4000, 0]);
  expect(Math.abs(small - 1000)).toBeLessThan(120);
  expect(await counts(pooled)).toEqual([large, none, small]);
  const ids = await Promise.all(
    pooled
      .range(500)
      .randomSplit([1, 1])
      .map((part) => part.collect()),
  );
  expect(new Set(ids.flat().map(({ id }) => id)).size).toBe(500);
});

test('head and tail', async () => {
  const rows = pooled.range(30_000);
  expect(await rows.head()).toEqual({ id: 0 });
  expect(await rows.tail(0)).toEqual([]);
  expect((await rows.tail(12_345)).map(({ id }) => id)).toEqual(Array.from({ length: 12_345 }, (_, i) => 17_655 + i));
  expect(await pooled.range(2).tail(5)).toEqual([{ id: 0 }, { id: 1 }]);
});

test('a hint decides how a join is planned, and not its rows', async () => {
  const [large, small] = [pooled.range(20_000_000), pooled.range(10)];
  const copied = async (frame) => /broadcast/i.test(await frame.explain());
  expect(await copied(large.join(large.as('other'), 'id'))).toBe(false);
  expect(await copied(large.join(broadcast(large.filter('id > 0')), 'id'))).toBe(true);
  expect(await copied(broadcast(large).join(large.as('other'), 'id', 'left'))).toBe(false);
  expect(await copied(large.join(small, 'id'))).toBe(true);
  expect(await copied(large.join(small.hint('SHUFFLE_HASH'), 'id'))).toBe(false);
  const some = pooled.range(5, 3000);
  for (const hint of ['broadcast', 'merge'])
    for (const kind of ['inner', 'left', 'right', 'full', 'semi', 'anti'])
      expect(await some.hint(hint).join(small.hint(hint), 'id', kind).collect()).toHaveLength(
        await some.join(small, 'id', kind).count(),
      );
  expect(() => small.hint('skew')).toThrow('broadcast');
});
