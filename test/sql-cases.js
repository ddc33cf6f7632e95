// Runs tables of SQL cases against the built package.
import { createSession } from 'partwise';
import { afterAll, expect, test } from 'vitest';

/** Stands, in a table of cases, for an error whose code is or starts with `code`. */
export class Raises {
  constructor(code) {
    this.code = code;
  }
}

export const raises = (code) => new Raises(code);

/** A session that closes after the file's tests. */
export function testSession(options) {
  const session = createSession(options);
  afterAll(() => session.close());
  return session;
}

async function check(run, expected) {
  if (!(expected instanceof Raises)) return expect(await run()).toEqual(expected);
  const error = await run().then(
    (rows) => ({ code: `no error, but ${JSON.stringify(rows)}` }),
    (thrown) => thrown,
  );
  expect(String(error.code ?? error.stack).slice(0, expected.code.length), error.message).toBe(expected.code);
}

/** Each case is `[expression, value]`, with the value as `collect` gives it, or `raises(code)`. */
export function expressionCases(cases, options) {
  const session = testSession(options);
  const evaluate = async (sql) => (await session.sql(`SELECT ${sql} AS value`).collect())[0].value;
  test.each(cases)('%s', (sql, expected) => check(() => evaluate(sql), expected));
}

/**
 * Each case is `[query, rows]` with rows as arrays, or `raises(code)`. It runs in place and on the pool with three
 * partitions, after the `setup` statements. Order counts only when the query has an ORDER BY outside parentheses.
 */
export function queryCases(cases, { setup = [], ...options } = {}) {
  const sessions = [testSession(options), testSession({ ...options, workers: 2, partitions: 3 })];
  for (const session of sessions) for (const statement of setup) session.sql(statement);
  test.each(cases)('%s', async (sql, expected) => {
    const arrange = (rows) => (isOrdered(sql) || !Array.isArray(rows) ? rows : rows.toSorted(byJson));
    for (const session of sessions) {
      await check(async () => arrange((await session.sql(sql).collect()).map(Object.values)), arrange(expected));
    }
  });
}

function isOrdered(sql) {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? /order by/i.test(sql) : isOrdered(outer);
}

const byJson = (a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b));

/** Each case is `[statement, ..., query, rows]`, or ends in `raises(code)`, and runs in order in a session of its own. */
export function scriptCases(cases, { setup = [], ...options } = {}) {
  test.each(cases.map((steps) => [steps.slice(0, -1).join('; '), steps]))('%s', async (_, steps) => {
    const session = createSession(options);
    try {
      for (const statement of [...setup, ...steps.slice(0, -2)]) await session.sql(statement).collect();
      await check(async () => (await session.sql(steps.at(-2)).collect()).map(Object.values), steps.at(-1));
    } finally {
      await session.close();
    }
  });
}
