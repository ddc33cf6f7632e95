// What a lambda or a row does not change is computed once, and only if it is needed.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { queryCases, raises, testSession } from '../sql-cases.js';

describe('the work done', () => {
  const folder = mkdtempSync(join(tmpdir(), 'partwise-once-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const log = join(folder, 'calls');
  const session = testSession({ workers: 1, partitions: 1 });
  const module = new URL('../jobs/functions.js', import.meta.url);
  session.registerFunction('logged', { module, export: 'logged', returns: 'int', deterministic: true });

  /** How often `seen(x)` runs in a query over three rows, each with an array of `length` numbers. */
  async function calls(select, length) {
    const rows = [1, 2, 3].map((k) => ({ k, xs: Array.from({ length }, (_, i) => i + k) }));
    session.fromRows(rows, 'k int, xs array<int>').createOrReplaceTempView('t');
    writeFileSync(log, '');
    await session.sql(`SELECT ${select.replace(/seen\((\w+)\)/g, `logged($1, '${log}')`)} FROM t`).collect();
    return statSync(log).size;
  }

  test.each([
    'forall(xs, x -> x <= array_max(transform(xs, y -> seen(y))))',
    'transform(xs, x -> x / aggregate(xs, 0, (sum, y) -> sum + seen(y)))',
    "filter(xs, x -> array_contains(split(array_join(transform(xs, y -> seen(y)), ','), ','), string(x)))",
    'transform(xs, (x, i) -> sort_array(transform(xs, y -> seen(y)))[i])',
    'transform(array(1, 2), a -> transform(xs, x -> a + x + size(filter(xs, y -> seen(y) > 5))))',
    'array_sort(xs, (a, b) -> a - b + 0 * array_min(transform(xs, y -> seen(y))))',
    'aggregate(xs, 0, (sum, y) -> sum + seen(y)) * 2 + aggregate(xs, 0, (sum, z) -> sum + seen(z))',
    'transform(xs, x -> if(seen(x) > 5, seen(x), -seen(x)))',
    'transform(xs, x -> seen(x))[0], transform(xs, x -> seen(x))[1]',
    'max(transform(xs, x -> seen(x))[0]), min(transform(xs, x -> seen(x))[1])',
  ])('is one call for each element in %s', async (select) => {
    for (const length of [10, 100]) expect(await calls(select, length)).toBe(3 * length);
  });

  test('is one call for each row where a lambda reads only the row', async () =>
    expect(await calls('forall(xs, x -> x >= seen(k))', 50)).toBe(3));

  test('is none where no element needs it', async () => {
    expect(await calls('forall(xs, x -> x >= seen(k))', 0)).toBe(0);
    expect(await calls('forall(xs, x -> x > 0 OR seen(k) > 0)', 50)).toBe(0);
  });
});

describe.each(['never', 'always'])('with SIMD %s', (simd) => {
  const setup = [
    `SET partwise.simd = ${simd}`,
    `CREATE TEMP VIEW t AS FROM VALUES (0, array()), (0, NULL), (0, array(7)), (2, array(1, NULL, 7)) t(k, xs)`,
    'CREATE TEMP VIEW long AS SELECT sequence(1, 200000 + int(id)) AS xs, int(id) AS k FROM range(1)',
  ];
  const twenty = (last) => `array(${Array.from({ length: 20 }, (_, i) => `k + ${i}`)}, ${last})`;
  queryCases(
    [
      ['SELECT exists(xs, x -> x = 7 OR x > 4 / k) FROM t', [[false], [null], [true], [true]]],
      ['SELECT transform(xs, x -> x div size(xs) + 6 div size(xs)) FROM t', [[[]], [null], [[13]], [[2, null, 4]]]],
      ['SELECT exists(xs, x -> x > 4 / k) FROM t', raises('DIVIDE_BY_ZERO')],
      ['SELECT exists(xs, x -> x > 9 AND x > 1 / 0) FROM t WHERE k = 0', [[false], [null], [false]]],
      [
        'SELECT if(k > 0, 4 div k + 1, 0), if(k = 2, 4 div k + 1, 9) FROM t WHERE size(xs) > 0',
        [
          [0, 9],
          [3, 3],
        ],
      ],
      ['SELECT sum(4 div k + 1) FILTER (WHERE k > 0), max(4 div k + 1) FILTER (WHERE k = 2) FROM t', [[3, 3]]],
      ['SELECT count(DISTINCT r) FROM (SELECT explode(transform(sequence(1, 9), x -> rand() + k)) r FROM t)', [[36]]],
      // An array that is searched again and again is indexed.
      [
        `SELECT transform(array(2, 99, NULL), x -> array_contains(${twenty(5)}, x)) FROM t WHERE k = 2`,
        [[[true, false, null]]],
      ],
      [
        `SELECT transform(array(2L, 99), x -> array_contains(${twenty('NULL')}, x)) FROM t WHERE k = 2`,
        [[[true, null]]],
      ],
      [`SELECT transform(array(5, 99), x -> array_position(${twenty(5)}, x)) FROM t WHERE k = 2`, [[[4, 0]]]],
      [
        "SELECT array_contains(array(0D, double('NaN')), x) FROM VALUES (-0D), (double('NaN')), (1D) t(x)",
        [[true], [true], [false]],
      ],
      ['SELECT exists(array(int(NULL)), y -> y = 1 div k) FROM t WHERE size(xs) = 1', [[null]]],
      [
        "SELECT map(0, 'none', 1, 'one')[k], map(array(7), 1)[xs] FROM t WHERE size(xs) > 0",
        [
          ['none', 1],
          [null, null],
        ],
      ],
      // Each of these would take 4e10 steps if it were quadratic.
      [
        'SELECT forall(xs, x -> x <= array_max(xs)), size(filter(xs, x -> array_contains(xs, 2 * x))) FROM long',
        [[true, 100000]],
      ],
      ["SELECT size(filter(xs, x -> x > size(split(array_join(xs, ','), ',')) - 3)) FROM long", [[3]]],
      ['SELECT forall(xs, x -> map_from_arrays(xs, xs)[x] = x) FROM long', [[true]]],
      ['SELECT count_if(array_contains(sequence(1, 400000, 2), id)) FROM range(200000)', [[100000]]],
      ['SELECT count_if(arrays_overlap(sequence(1L, 400000, 2), array(id))) FROM range(200000)', [[100000]]],
      ['SELECT count_if(array_contains((SELECT xs FROM long), id * 2)) FROM range(200000)', [[100000]]],
      ['SELECT count_if(id < array_max((SELECT xs FROM long)) / 2) FROM range(200000)', [[100000]]],
      ['SELECT sum((SELECT map_from_arrays(xs, xs) FROM long)[int(id)]) FROM range(200000)', [[19999900000]]],
    ],
    { setup },
  );
});
