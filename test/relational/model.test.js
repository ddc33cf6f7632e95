// Random queries over random tables must give what the model gives, however the work is cut and whether or not it spills.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import {
  AGGREGATES,
  COLLECTING_AGGREGATES,
  compare,
  GROUP_AGGREGATES,
  groupsOf,
  join,
  orderSql,
  SET_OPERATIONS,
  sorted,
  textOf,
} from './model.js';
import { KEYS, schemaOf, shapes, tableOf } from './random-tables.js';
import { FRAME_FUNCTIONS, frameOf, frameSql, POSITION_FUNCTIONS } from './window-model.js';

const RUNS = Number(process.env.PARTWISE_RUNS ?? 30);
const SEED = Number(process.env.PARTWISE_SEED ?? 1);

const SCALES = [
  {
    scale: 'small tables',
    runs: RUNS,
    sessions: [testSession(), testSession({ workers: 2, partitions: 2 }), testSession({ workers: 2, partitions: 7 })],
    tables: shapes(fc.nat(300), fc.integer({ min: 1, max: 40 })),
  },
  {
    scale: 'tables that do not fit in memory',
    runs: Math.ceil(RUNS / 5),
    sessions: [testSession({ workers: 2, partitions: 2, memoryLimit: '1mb' })],
    tables: shapes(fc.integer({ min: 25_000, max: 40_000 }), fc.constantFrom(12, 3000, 30_000)),
  },
];

const someOf = (calls) => fc.shuffledSubarray(Object.keys(calls), { minLength: 1, maxLength: 4 });
const sortKey = (...columns) =>
  fc.record({ column: fc.constantFrom(...columns), descending: fc.boolean(), nullsFirst: fc.boolean() });
const offsets = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer({ min: -60, max: 60 }),
  fc.constantFrom(-9000, 9000),
);
const frames = fc.record({
  unit: fc.constantFrom('ROWS', 'RANGE'),
  bounds: fc
    .tuple(fc.oneof(fc.constant(-Infinity), offsets), fc.oneof(fc.constant(Infinity), offsets))
    .map((bounds) => bounds.sort(compare)),
});

/** Compares row by row, since a diff of thousands of rows would hide the first wrong one. */
function expectRows(actual, expected, sql) {
  expect(actual.length, sql).toBe(expected.length);
  const wrong = expected.findIndex((row, i) => textOf(row) !== textOf(actual[i]));
  expect(actual[wrong], `row ${wrong} of ${sql}`).toEqual(expected[wrong]);
}

describe.each(SCALES)('$scale', ({ runs, sessions, tables }) => {
  /** `check` is given the choices, the rows of the views `a` and `b`, and a function that checks a query. */
  function property(name, choices, check) {
    const scenarios = fc.record({
      type: fc.constantFrom(...Object.keys(KEYS)),
      shapes: fc.tuple(tables, tables),
      shufflePartitions: fc.integer({ min: 1, max: 9 }),
      broadcast: fc.boolean(),
      ...choices,
    });
    async function holds(scenario) {
      const { type, shufflePartitions, broadcast } = scenario;
      const [a, b] = scenario.shapes.map((shape) => tableOf(type, shape));
      for (const session of sessions) {
        session.fromRows(a, schemaOf(type)).createOrReplaceTempView('a');
        session.fromRows(b, schemaOf(type)).createOrReplaceTempView('b');
        session.sql(`SET spark.sql.shuffle.partitions = ${shufflePartitions}`);
        session.sql(`SET spark.sql.autoBroadcastJoinThreshold = ${broadcast ? '1g' : -1}`);
      }
      await check(scenario, { a, b }, async (sql, expected) => {
        for (const session of sessions)
          expectRows((await session.sql(sql).collect({ int64: 'bigint' })).map(Object.values), expected, sql);
      });
    }
    test(name, () =>
      fc.assert(fc.asyncProperty(scenarios, holds), { numRuns: runs, seed: SEED, endOnFailure: runs < RUNS }),
    );
  }

  property(
    'sorts are stable',
    {
      order: fc.array(sortKey('k', 'o', 's'), { minLength: 1, maxLength: 3 }),
      limit: fc.option(fc.nat(200)),
      offset: fc.nat(3),
    },
    ({ order, limit, offset }, { a }, expectQuery) =>
      expectQuery(
        `SELECT id, k FROM a ORDER BY ${order.map(orderSql)} LIMIT ${limit ?? 'ALL'} OFFSET ${offset}`,
        sorted(a, order)
          .slice(offset, offset + (limit ?? Infinity))
          .map(({ id, k }) => [id, k]),
      ),
  );

  property(
    'aggregates',
    { calls: someOf(GROUP_AGGREGATES), keys: fc.subarray(['k', 's']) },
    ({ calls, keys }, { a }, expectQuery) => {
      const keyOf = (row) => keys.map((key) => row[key]);
      const groups = keys.length > 0 ? [...groupsOf(a, keyOf).values()] : [a];
      return expectQuery(
        `SELECT ${[...keys, ...calls]} FROM a ${keys.length > 0 ? `GROUP BY ${keys} ORDER BY ${keys}` : ''}`,
        groups.map((rows) => [...keyOf(rows[0]), ...calls.map((call) => GROUP_AGGREGATES[call](rows))]).sort(compare),
      );
    },
  );

  property(
    'joins',
    {
      join: fc.constantFrom('INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'),
      nullSafe: fc.boolean(),
      hasResidual: fc.boolean(),
      flip: fc.boolean(),
    },
    ({ join: type, nullSafe, hasResidual, flip }, { a, b }, expectQuery) => {
      // Where keys repeat often, one side is cut short so that the pairs stay few.
      const busiest = Math.max(...[...groupsOf(flip ? a : b).values()].map(({ length }) => length));
      const cut = Math.ceil(200_000 / Math.max(busiest, 1));
      const [left, right] = flip ? [a.length, cut] : [cut, b.length];
      const residual = hasResidual ? (x, y) => x.v !== null && y.v !== null && x.v < y.v : () => true;
      return expectQuery(
        `SELECT x.id AS x ${/SEMI|ANTI/.test(type) ? '' : ', y.id AS y'}
         FROM (SELECT * FROM a WHERE id < ${left}) x ${type} JOIN (SELECT * FROM b WHERE id < ${right}) y
         ON x.k ${nullSafe ? '<=>' : '='} y.k ${hasResidual ? 'AND x.v < y.v' : ''} ORDER BY ALL`,
        join(type, a.slice(0, left), b.slice(0, right), { nullSafe, residual }).sort(compare),
      );
    },
  );

  property('NOT IN keeps no row that might have a match', {}, (_, { a, b }, expectQuery) => {
    const values = new Map([...groupsOf(b)].map(([key, rows]) => [key, new Set(rows.map(({ v }) => v))]));
    const isNotIn = ({ k, v }) => {
      const others = k === null ? undefined : values.get(textOf(k));
      return !others || (v !== null && !others.has(v) && !others.has(null));
    };
    return expectQuery(
      'SELECT id FROM a WHERE v NOT IN (SELECT v FROM b WHERE b.k = a.k) ORDER BY id',
      a.filter(isNotIn).map(({ id }) => [id]),
    );
  });

  property(
    'subqueries as values, with either side the smaller',
    { hasResidual: fc.boolean() },
    (choice, { a, b }, expectQuery) => {
      const groups = groupsOf(b.slice(0, 3000));
      const others = `FROM b WHERE b.id < 3000 AND b.k = a.k ${choice.hasResidual ? 'AND b.id % 7 <> a.id % 5' : ''}`;
      const resultOf = ({ id, k, v }) => {
        const peers = (k !== null && groups.get(textOf(k))) || [];
        const values = peers.filter((row) => !choice.hasResidual || row.id % 7 !== id % 5).map((row) => row.v);
        const isIn = v !== null && values.includes(v);
        const isUnknown = values.length > 0 && (v === null || values.includes(null));
        return [id, values.length > 0, isIn, !isIn && !isUnknown, b[2 * id]?.v ?? null];
      };
      return expectQuery(
        `SELECT id, EXISTS (SELECT 1 ${others}), v IN (SELECT v ${others}), v NOT IN (SELECT v ${others}),
         (SELECT v FROM b WHERE b.id = 2 * a.id)
       FROM a WHERE id % 9 = 0 ORDER BY id`,
        a.filter(({ id }) => id % 9 === 0).map(resultOf),
      );
    },
  );

  property(
    'set operations',
    { operation: fc.constantFrom(...Object.keys(SET_OPERATIONS)) },
    ({ operation }, { a, b }, expectQuery) => {
      const [left, right] = [groupsOf(a), groupsOf(b)];
      const copiesOf = ([text, [{ k }]]) =>
        Array(SET_OPERATIONS[operation](left.get(text)?.length ?? 0, right.get(text)?.length ?? 0)).fill([k]);
      return expectQuery(
        `SELECT k FROM a ${operation} SELECT k FROM b ORDER BY k`,
        [...new Map([...left, ...right])].flatMap(copiesOf).sort(compare),
      );
    },
  );

  const framed = { ...AGGREGATES, ...COLLECTING_AGGREGATES, ...FRAME_FUNCTIONS };
  property(
    'windows',
    {
      calls: someOf(framed),
      positional: someOf(POSITION_FUNCTIONS),
      key: sortKey('o'),
      frame: frames,
      partitioned: fc.boolean(),
    },
    ({ calls, positional, key, frame, partitioned }, { a }, expectQuery) => {
      // The model takes quadratic time, and so does collecting wide frames: of a large table only a sample is checked.
      const step = a.length > 1000 ? 397 : 1;
      const isWide = step > 1 && !(frame.bounds[1] - frame.bounds[0] < 20 && frame.unit === 'ROWS');
      const chosen = calls.filter((call) => !(isWide && call in COLLECTING_AGGREGATES));
      const window = `${partitioned ? 'PARTITION BY k' : ''} ORDER BY ${orderSql(key)}`;
      const columns = [
        ...chosen.map((call) => `${call} OVER (${window} ${frameSql(frame)})`),
        ...positional.map((call) => `${call} OVER (${window})`),
      ];
      const resultOf = (row, i, rows) => [
        row.id,
        ...chosen.map((call) => framed[call](frameOf(rows, i, key, frame))),
        ...positional.map((call) => POSITION_FUNCTIONS[call](rows, i)),
      ];
      const partitions = (partitioned ? [...groupsOf(a).values()] : [a]).map((rows) => sorted(rows, [key]));
      return expectQuery(
        `SELECT * FROM (SELECT id, ${columns} FROM a) WHERE id % ${step} = 0 ORDER BY id`,
        partitions
          .flatMap((rows) => rows.flatMap((row, i) => (row.id % step === 0 ? [resultOf(row, i, rows)] : [])))
          .sort(compare),
      );
    },
  );
});
