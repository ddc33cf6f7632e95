// The operators that search instead of trying every row must give what plain loops give.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { queryCases, testSession } from '../sql-cases.js';
import { compare, groupsOf, join, orderSql, sorted } from './model.js';
import { schemaOf, shapes, tableOf } from './random-tables.js';

const RUNS = Number(process.env.PARTWISE_RUNS ?? 30);
const SEED = Number(process.env.PARTWISE_SEED ?? 1);

const TESTS = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};
const inequalities = fc.array(
  fc.record({
    columns: fc.constantFrom(['k', 'k'], ['o', 'o'], ['o', 'v'], ['v', 'v'], ['v', 'o'], ['s', 's']),
    operator: fc.constantFrom(...Object.keys(TESTS)),
  }),
  { minLength: 1, maxLength: 3 },
);
const sortKey = fc.record({
  column: fc.constantFrom('k', 'o', 'v', 's'),
  descending: fc.boolean(),
  nullsFirst: fc.boolean(),
});

describe.each([
  { scale: 'in memory', runs: RUNS, rows: fc.nat(150), options: { workers: 2, partitions: 3 } },
  {
    scale: 'beyond memory',
    runs: Math.ceil(RUNS / 10),
    rows: fc.constant(20_000),
    options: { workers: 2, partitions: 2, memoryLimit: '1mb' },
  },
])('$scale', ({ runs, rows, options }) => {
  const session = testSession(options);
  session.sql('SET partwise.rewrites = always');

  /** `queryOf` is given the choices and the rows of the views `a` and `b`, and returns a query and its rows. */
  function property(name, choices, queryOf) {
    const scenarios = fc.record({
      type: fc.constantFrom('int', 'bigint', 'double', 'string', 'array<double>'),
      shapes: fc.tuple(shapes(rows, fc.constantFrom(3, 40, 5000)), shapes(fc.nat(40), fc.constantFrom(3, 40))),
      broadcast: fc.boolean(),
      ...choices,
    });
    async function holds(scenario) {
      const [a, b] = scenario.shapes.map((shape) => tableOf(scenario.type, shape));
      session.fromRows(a, schemaOf(scenario.type)).createOrReplaceTempView('a');
      session.fromRows(b, schemaOf(scenario.type)).createOrReplaceTempView('b');
      session.sql(`SET spark.sql.autoBroadcastJoinThreshold = ${scenario.broadcast ? '1g' : -1}`);
      const [sql, expected] = queryOf(scenario, a, b);
      expect(JSON.stringify((await session.sql(sql).collect()).map(Object.values)), sql).toBe(JSON.stringify(expected));
    }
    test(name, () => fc.assert(fc.asyncProperty(scenarios, holds), { numRuns: runs, seed: SEED, endOnFailure: true }));
  }

  property(
    'joins on inequalities',
    {
      join: fc.constantFrom('INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'),
      inequalities,
      hasKey: fc.boolean(),
      flip: fc.boolean(),
    },
    ({ join: type, inequalities, hasKey, flip }, a, b) => {
      const terms = inequalities.map(({ columns: [x, y], operator }) => `x.${x} ${operator} y.${y}`);
      const withKey = (table) => table.map((row) => ({ ...row, k: hasKey ? row.id % 2 : 0, own: row }));
      const residual = ({ own: left }, { own: right }) =>
        inequalities.every(
          ({ columns: [x, y], operator }) =>
            left[x] !== null && right[y] !== null && TESTS[operator](compare(left[x], right[y])),
        );
      const pairs = join(type, withKey(flip ? b : a), withKey(flip ? a : b), { nullSafe: false, residual });
      const [x, y] = [0, 1].map((side) => pairs.map((pair) => pair[side] ?? -1));
      const isPairs = !/SEMI|ANTI/.test(type);
      return [
        `SELECT count(*), nvl(sum((nvl(x.id, -1) + 2) * (${isPairs ? 'nvl(y.id, -1)' : -1} + 2)), 0)
         FROM ${flip ? 'b' : 'a'} x ${type} JOIN ${flip ? 'a' : 'b'} y
         ON ${[...terms, ...(hasKey ? ['x.id % 2 = y.id % 2'] : [])].join(' AND ')}`,
        [[pairs.length, x.reduce((sum, id, i) => sum + (id + 2) * (y[i] + 2), 0)]],
      ];
    },
  );

  property(
    'the first rows of each group',
    {
      order: fc.array(sortKey, { minLength: 1, maxLength: 2 }),
      count: fc.constantFrom(1, 2, 30),
      call: fc.constantFrom('row_number', 'rank', 'dense_rank'),
      partitioned: fc.boolean(),
    },
    ({ order, count, call, partitioned }, a) => {
      const keyOf = (row) => order.map(({ column }) => row[column]);
      const placesIn = (group) => {
        let place = 0;
        return sorted(group, order).map((row, i, all) => {
          if (call === 'row_number' || i === 0 || compare(keyOf(row), keyOf(all[i - 1])) !== 0)
            place = call === 'dense_rank' ? place + 1 : i + 1;
          return [row.id, place];
        });
      };
      const window = `${partitioned ? 'PARTITION BY k' : ''} ORDER BY ${order.map(orderSql)}`;
      return [
        `SELECT * FROM (SELECT id, ${call}() OVER (${window}) AS place FROM a)
         WHERE place <= ${count} ORDER BY id`,
        (partitioned ? [...groupsOf(a).values()] : [a])
          .flatMap(placesIn)
          .filter(([, place]) => place <= count)
          .sort(compare),
      ];
    },
  );

  property('aggregates over whole partitions', { partitioned: fc.boolean() }, ({ partitioned }, a) => {
    const over = `OVER (${partitioned ? 'PARTITION BY k' : ''})`;
    const resultsOf = (group) => {
      const values = group.map(({ v }) => v).filter((v) => v !== null);
      const shared = [values.length > 0 ? values.reduce((x, y) => x + y) : null, new Set(values).size, group[0].s];
      return group.map(({ id }) => [id, ...shared]);
    };
    return [
      `SELECT id, sum(v) ${over}, size(collect_set(v) ${over}), first(s) ${over} FROM a ORDER BY id`,
      (partitioned || a.length === 0 ? [...groupsOf(a).values()] : [a]).flatMap(resultsOf).sort(compare),
    ];
  });

  property(
    'sliding percentiles and distinct counts',
    { from: fc.integer({ min: -40, max: 3 }), width: fc.nat(50) },
    ({ from, width }, a) => {
      const over = `OVER (PARTITION BY k ORDER BY id ROWS BETWEEN ${Math.abs(from)} ${from < 0 ? 'PRECEDING' : 'FOLLOWING'}
      AND ${Math.abs(from + width)} ${from + width < 0 ? 'PRECEDING' : 'FOLLOWING'})`;
      const resultOf = ({ id }, i, group) => {
        const frame = group.slice(Math.max(0, i + from), Math.max(0, i + from + width + 1));
        const values = frame
          .map(({ v }) => v)
          .filter((v) => v !== null)
          .sort(compare);
        const median = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
        return [id, values.length > 0 ? median : null, new Set(values).size];
      };
      return [
        `SELECT id, percentile(v, 0.5) ${over}, size(collect_set(v) ${over}) FROM a ORDER BY id`,
        [...groupsOf(a).values()].flatMap((group) => group.map(resultOf)).sort(compare),
      ];
    },
  );
});

// Trying every pair, or every row of every frame, would take hours for these.
const N = 200_000;
queryCases([
  [`SELECT count(*) FROM range(${N}) a JOIN range(${N}) b ON a.id * 2 BETWEEN b.id AND b.id + 2`, [[300_000]]],
  [`SELECT count(*) FROM range(${N}) a JOIN range(${N}) b ON a.id <= b.id + 1 AND b.id <= a.id + 1`, [[3 * N - 2]]],
  [
    `SELECT count(*) FROM range(${N}) a SEMI JOIN range(${2 * N}) b ON a.id % 2 = b.id % 2 AND a.id % 3 <> b.id % 3`,
    [[N]],
  ],
  [`SELECT count(*) FROM range(${N}) a ANTI JOIN range(${2 * N}) b ON a.id > b.id`, [[1]]],
  [`SELECT sum(n) FROM (SELECT size(collect_set(id) OVER (ORDER BY id)) AS n FROM range(${N}))`, [[(N * (N + 1)) / 2]]],
  [
    `SELECT max(p) FROM (SELECT percentile(id, 0.5) OVER (ORDER BY id ROWS 90000 PRECEDING) AS p FROM range(${N}))`,
    [[154_999]],
  ],
]);

queryCases([
  [
    `SELECT count(*), count_if(xs = filter(sequence(k, k + 1), x -> x % 3 > 0)) FROM (SELECT id div 2 * 2 AS k,
      collect_list(if(id % 3 > 0, id, NULL)) AS xs FROM (SELECT (id % 100000) * 2 + id div 100000 AS id FROM range(200000)) GROUP BY 1)`,
    [[100_000, 100_000]],
  ],
  // The division by 0 is in a row that the condition never meets.
  [
    'SELECT count(*) FROM range(900) a JOIN range(100) b ON a.id % 2 = sign(b.id) * 2 - 1 AND a.id < 100 / b.id',
    [[272]],
  ],
  [
    "SELECT percentile(if(id % 4 = 0, double('NaN'), id % 7), array(0, 0.4, 1)) FROM range(2800)",
    [[[0, 3, Number.NaN]]],
  ],
]);
