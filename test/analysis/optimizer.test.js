import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { queryCases, testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-optimizer-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, 'rows.jsonl');
const rows = [
  { id: 1, n: 0, text: '7', st: { a: 1, b: { c: 2, d: 3 } }, items: [{ p: 1, q: 'u' }] },
  { id: 2, n: 5, text: 'x', st: null, items: [{ p: 4, q: 'v' }, null] },
];
writeFileSync(path, rows.map((row) => JSON.stringify(row)).join('\n'));
const view = `CREATE TEMP VIEW t AS FROM '${path}'`;

describe('what reaches the scans', () => {
  const session = testSession();
  session.sql(view);
  const scansOf = async (sql) =>
    [...(await session.sql(sql).explain()).matchAll(/Scan json ".*" (.*)/g)].map(([, read]) => read).sort();

  test.each([
    ['SELECT id FROM (SELECT *, n + 1 m FROM t ORDER BY m) WHERE id > 1 ORDER BY 1', ['id filters=[id > 1]']],
    ['SELECT id, count(*) FROM t GROUP BY id HAVING id = 2', ['id filters=[id = 2]']],
    [
      'SELECT * FROM (SELECT id FROM t UNION ALL SELECT n FROM t) WHERE id < 2',
      ['id filters=[id < 2]', 'n filters=[n < 2]'],
    ],
    ["SELECT v FROM (SELECT id v, 'a' kind FROM t UNION ALL SELECT n, 'b' FROM t) WHERE kind = 'b'", ['n']],
    ['SELECT 1 FROM t a JOIN t b ON a.id = b.n WHERE a.id = 5', ['id filters=[id = 5]', 'n filters=[n = 5]']],
    ['SELECT 1 FROM t a LEFT JOIN t b ON a.id = b.n WHERE a.id = 5', ['id filters=[id = 5]', 'n filters=[n = 5]']],
    ['SELECT 1 FROM t a FULL JOIN t b ON a.id = b.n WHERE a.id IS NULL', ['id', 'n']],
    [
      'SELECT 1 FROM t a, t b WHERE a.id = 1 AND b.n = 2 OR a.id = 3 AND b.n = 4',
      ['id filters=[(id = 1) OR (id = 3)]', 'n filters=[(n = 2) OR (n = 4)]'],
    ],
    ['SELECT * FROM (SELECT id FROM t LIMIT 1) WHERE id = 2', ['id']],
    ['SELECT st.b.c FROM t', ['st: struct<b:struct<c:bigint>>']],
    ['SELECT exists(items, x -> x.p > 1) FROM t', ['items: array<struct<p:bigint>>']],
    ['SELECT x.q FROM t LATERAL VIEW explode(items) e AS x', ['items: array<struct<q:string>>']],
  ])('%s', async (sql, expected) => expect(await scansOf(sql)).toEqual(expected));
});

describe('answers that a rule must not change', () => {
  const cases = [
    ['SELECT id FROM (SELECT * FROM t WHERE n <> 0) WHERE 10 / n = 2', [[2]]],
    ['SELECT id FROM (SELECT id, 10 / n ratio FROM t WHERE n <> 0) WHERE ratio > 1', [[2]]],
    ['SELECT CASE WHEN id > 5 THEN 1 / 0 END FROM t', [[null], [null]]],
    ['SELECT CAST(text AS int) FROM t LIMIT 1', [[7]]],
    [
      'SELECT st IS NULL, st.b.d, items.q FROM t',
      [
        [false, 3, ['u']],
        [true, null, ['v', null]],
      ],
    ],
    ['SELECT b.id FROM t a LEFT JOIN t b ON a.id = b.id AND b.n > 0 WHERE coalesce(b.n, 0) = 0', [[null]]],
    ['SELECT * FROM (SELECT id, count(*) OVER () c FROM t) WHERE id = 1', [[1, 2]]],
    [
      'SELECT z IS NULL FROM range(2) LATERAL VIEW explode(if(id = 0, array(id), array(nullif(id, id)))) e AS z',
      [[false], [true]],
    ],
  ];
  queryCases(cases, { setup: [view] });
});
