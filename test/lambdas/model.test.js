import fc from 'fast-check';
import { createSession } from 'partwise';
import { describe, expect, test } from 'vitest';
import { combine, TYPES } from './model.js';
import { RandomExpressions } from './random-expressions.js';
import { randomRows, toTable, visible } from './random-tables.js';

const RUNS = Number(process.env.PARTWISE_RUNS ?? 20);
const SEED = Number(process.env.PARTWISE_SEED ?? 1);

const scenarios = fc
  .record({
    type: fc.constantFrom(...Object.keys(TYPES)),
    ansi: fc.boolean(),
    threeValued: fc.boolean(),
    nulls: fc.boolean(),
    tame: fc.boolean(),
    dictionaries: fc.boolean(),
    longest: fc.constantFrom(1, 5, 20, 20, 100, 3000),
  })
  .chain((shape) =>
    fc.record({
      shape: fc.constant(shape),
      rows: randomRows(shape.type, shape),
      cuts: fc.uniqueArray(fc.nat(11), { minLength: 1, maxLength: 4 }),
      choices: fc.array(fc.noBias(fc.nat(839)), { minLength: 120, maxLength: 120 }),
    }),
  );

/** Registers the scenario's table as `t`. */
function prepare(session, { shape, rows, cuts, choices }) {
  const numbered = rows.map((row, id) => ({ id, ...row }));
  const starts = cuts.map((cut) => Math.min(cut, rows.length)).sort((a, b) => a - b);
  session.fromArrow(toTable(shape, numbered, starts)).createOrReplaceTempView('t');
  session.sql(`SET spark.sql.ansi.enabled = ${shape.ansi}`);
  session.sql(`SET spark.sql.legacy.followThreeValuedLogicInArrayExists = ${shape.threeValued}`);
  let next = 0;
  const pick = (items) => items[(choices[next++] ?? 0) % items.length];
  // Loops over long arrays are not nested, or the model would take minutes.
  const depth = shape.longest > 100 ? 1 : pick([1, 2, 2, 3]);
  return { rows: visible(numbered.slice(starts[0])), random: new RandomExpressions(pick, shape), pick, depth };
}

/** Integers of any width become BigInts, as in the model. */
function normalise(value, type) {
  if (Array.isArray(value)) return value.map((each) => normalise(each, type));
  return typeof value === 'number' && type !== 'double' ? BigInt(value) : value;
}

/** Expects one of the rows' errors if there is any, and else that `check` passes for the result and the model's values. */
async function agree(query, rows, expression, check) {
  const errors = [];
  const values = rows.map((row) => {
    try {
      return expression.of(row);
    } catch (code) {
      return errors.push(code);
    }
  });
  const result = await query.collect({ int64: 'bigint' }).catch((error) => error);
  if (errors.length > 0) return expect(errors, expression.sql).toContain(result.code);
  if (result instanceof Error) throw new Error(`${expression.sql}: ${result.stack}`);
  check(result, values);
}

async function checkLambda(session, { rows, random, pick, depth }, { type }) {
  const expression = random[pick(['quantifier', 'quantifier', 'array', 'number'])](depth);
  await agree(session.sql(`SELECT ${expression.sql} AS value FROM t`), rows, expression, (result, values) =>
    expect(
      result.map(({ value }) => normalise(value, type)),
      expression.sql,
    ).toEqual(values),
  );
}

async function checkAggregates(session, { rows, random, pick, depth }) {
  const [expression, groups] = [random.quantifier(depth), pick([0, 2, 5])];
  const query = session.sql(
    `SELECT bool_and(ok), bool_or(ok) FROM (SELECT id, ${expression.sql} AS ok FROM t)
     ${groups ? `GROUP BY id % ${groups} ORDER BY id % ${groups}` : ''}`,
  );
  await agree(query, rows, expression, (result, values) => {
    const inGroup = (_, group) => values.filter((_, i) => rows[i].id % groups === group);
    const parts = groups ? Array.from({ length: groups }, inGroup).filter(({ length }) => length > 0) : [values];
    expect(result.map(Object.values), expression.sql).toEqual(
      parts.map((part) => [combine(false, part), combine(true, part)]),
    );
  });
}

describe.each([undefined, ...Array.from({ length: 16 }, (_, i) => i + 1)])('%s partitions', (partitions) =>
  test('lambdas, bool_and and bool_or agree with the model, with SIMD and without', async () => {
    const session = createSession({ workers: 2, partitions });
    const property = fc.asyncProperty(scenarios, async (scenario) => {
      for (const simd of ['never', 'always']) {
        session.sql(`SET partwise.simd = ${simd}`);
        for (const check of [checkLambda, checkAggregates])
          await check(session, prepare(session, scenario), scenario.shape);
      }
    });
    // A job that runs in place costs little, so most of the cases run there.
    const parameters = { numRuns: partitions ? RUNS : 15 * RUNS, seed: 100 * SEED + (partitions ?? 0) };
    await fc.assert(property, parameters).finally(() => session.close());
  }),
);
