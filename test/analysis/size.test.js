import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const session = testSession();
const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, i) => item(i)).join(separator);
const firstValue = async (sql) => Object.values((await session.sql(sql).collect())[0])[0];

const WIDTH = 5000;
session
  .fromRows(
    [Array.from({ length: WIDTH }, (_, i) => i)],
    list(WIDTH, (i) => `c${i} int`),
  )
  .createOrReplaceTempView('wide');
const countWhere = (condition) => `SELECT count(*) FROM range(100) WHERE ${condition}`;
const doubling = (count, first) =>
  `WITH t0 AS (${first}), ${list(count, (i) => `t${i + 1} AS (SELECT a.* FROM t${i} a JOIN t${i} b USING (x))`)}`;

test('a time-out ends the planning', async () => {
  const query = session.sql(`${doubling(12, 'SELECT id x FROM range(5)')} TABLE t12`);
  await expect(query.explain({ timeoutMs: 1 })).rejects.toMatchObject({ code: 'JOB_TIMEOUT' });
});

describe('a large query runs', { timeout: 60_000 }, () => {
  test.each([
    ['an IN list of 10,000', countWhere(`id IN (${list(10_000, (i) => 2 * i)})`), 50],
    ['2,000 ANDs', countWhere(list(2000, (i) => `id <> ${i + 40}`, ' AND ')), 40],
    ['2,000 ORs', countWhere(list(2000, (i) => `id = ${i + 40}`, ' OR ')), 60],
    ['2,000 UNION ALLs', `SELECT sum(x) FROM (${list(2000, (i) => `SELECT ${i} x`, ' UNION ALL ')})`, 1_999_000],
    ['400 additions', `SELECT ${list(400, (i) => `c${i}`, ' + ')} FROM wide`, 79_800],
    ['5,000 computed columns', `SELECT ${list(WIDTH, (i) => `c${i} + 1 d${i}`)} FROM wide`, 1],
    ['300 distinct counts', `SELECT ${list(300, (i) => `count(DISTINCT id % ${i + 7})`)} FROM range(100)`, 7],
    ['5,000 keys', 'SELECT DISTINCT * FROM wide', 0],
    [
      'a chain of 300 CTEs',
      `WITH t0 AS (SELECT 0 x), ${list(300, (i) => `t${i + 1} AS (SELECT x + 1 x FROM t${i})`)} TABLE t300`,
      300,
    ],
    [
      '12 CTEs that each join the last to itself',
      `${doubling(12, 'SELECT id x FROM range(5)')} SELECT sum(x) FROM t12`,
      10,
    ],
    [
      '30 correlated subqueries',
      `SELECT max(${list(30, (i) => `(SELECT count(*) FROM range(3) b WHERE b.id < a.id + ${i})`, ' + ')}) FROM range(2) a`,
      87,
    ],
  ])('%s', async (_, sql, expected) => expect(await firstValue(sql)).toBe(expected));
});

describe('a query beyond the limits is refused', { timeout: 60_000 }, () => {
  test.each([
    ['5,000 additions', `SELECT ${list(WIDTH, (i) => `c${i}`, ' + ')} FROM wide`],
    ['a struct that doubles 40 times', `SELECT 1 s0, ${list(40, (i) => `struct(s${i} a, s${i} b) s${i + 1}`)}`],
    [
      '20,000 terms that pass through 400 CTEs',
      `WITH t0 AS (SELECT id x FROM range(5)), ${list(400, (i) => `t${i + 1} AS (SELECT x FROM t${i} ORDER BY x)`)}
      SELECT x FROM t400 WHERE ${list(20_000, (i) => `x <> ${i}L`, ' AND ')}`,
    ],
    ['5,000 columns that double 9 times', `${doubling(9, 'SELECT c0 x, * FROM wide')} TABLE t9`],
    [
      'CTEs that double 40 times',
      `WITH t0 AS (SELECT 0 x), ${list(40, (i) => `t${i + 1} AS (SELECT a.x FROM t${i} a, t${i} b)`)} TABLE t40`,
    ],
  ])('%s', (_, sql) => expect(firstValue(sql)).rejects.toMatchObject({ code: 'FAILED_TO_PARSE_TOO_COMPLEX' }));
});
