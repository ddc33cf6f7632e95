import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { failure, module, setUp } from './fixtures.js';

test('a function runs in queries, lambdas, keys and constants, and is given NULL', async () => {
  const { session, values } = setUp();
  session.registerFunction('Slug', { module: fileURLToPath(module), export: 'slug', returns: 'string' });
  expect(await session.sql("SELECT slug('A B')").collect()).toEqual([{ 'slug(A B)': 'a-b' }]);
  expect(await values("SELECT transform(array('A b', NULL), x -> SLUG(x))")).toEqual([['a-b', null]]);
  expect(await values("SELECT slug(s), count(*) FROM VALUES ('A b'), ('a B') t(s) GROUP BY slug(s)")).toEqual([
    'a-b',
    2,
  ]);
});

test('a function runs on the workers, even for one row', async () => {
  expect((await setUp().values('SELECT thread()'))[0]).toBeGreaterThan(0);
});

test('a function may take the name of a built-in one, and be registered again', async () => {
  const { session, values } = setUp();
  session.registerFunction('sum', { module, returns: 'string' });
  expect(await values("SELECT sum(s) FROM VALUES ('A'), ('B') t(s)")).toEqual(['A', 'B']);
  session.registerFunction('sum', { module, export: 'slug', returns: 'string' });
  expect(await values("SELECT sum(s) FROM VALUES ('A'), ('B') t(s)")).toEqual(['a', 'b']);
});

test('values of every type come back as they went in', async () => {
  const { session, values } = setUp();
  const cases = [
    ['bigint', '9223372036854775807'],
    ['decimal(20,3)', '12345678901234567.891'],
    ['date', "DATE'2024-02-29'"],
    ['timestamp', "TIMESTAMP'2024-02-29 01:02:03.456'"],
    ['binary', "X'00ff'"],
    ['array<struct<a:int,b:string>>', "array(named_struct('a', 1, 'b', 'é'), NULL)"],
    ['map<int,array<double>>', 'map(1, array(1.5D))'],
  ];
  for (const [returns, sql] of cases) {
    session.registerFunction('same', { module, returns });
    const [actual, expected] = await values(`SELECT string(same(${sql})) a, string(${sql}) b`);
    expect(actual).toBe(expected);
  }
  session.registerFunction('type_of', { module, export: 'typeOf', returns: 'string' });
  expect(await values('SELECT type_of(1L), type_of(9007199254740993)')).toEqual(['number', 'bigint']);
});

test('what a function throws comes back with its stack and its place in the query', async () => {
  const error = await failure(setUp().values('SELECT 1, explode(id) FROM range(7, 8)'));
  expect(error).toMatchObject({ code: 'FAILED_EXECUTE_UDF', position: { column: 11 } });
  expect(error.message).toContain('RangeError: no good: 7');
  expect(error.cause.stack).toContain('functions.js');
  expect(error.stack).toContain('functions.js');
});

test.each([
  [{ returns: 'int' }, "f('x')", 'INVALID_EXTERNAL_TYPE', "'x' is not a valid int"],
  [{ returns: 'array<tinyint>' }, 'f(array(1, 300))', 'INVALID_EXTERNAL_TYPE', 'result[1], 300'],
  [{ returns: 'int', export: 'later' }, 'f()', 'INVALID_EXTERNAL_TYPE', 'must be synchronous'],
  [{ returns: 'int', export: 'nothing' }, 'f()', 'CANNOT_LOAD_FUNCTION_CLASS', "no function 'nothing'"],
  [{ returns: 'int', module: 'missing.js' }, 'f()', 'CANNOT_LOAD_FUNCTION_CLASS', 'missing.js'],
])('%j fails %s', async (definition, sql, code, text) => {
  const { session, values } = setUp();
  session.registerFunction('f', { module, ...definition });
  expect(await failure(values(`SELECT ${sql}`))).toMatchObject({ code, message: expect.stringContaining(text) });
});

test('a function is not called past a short circuit', async () => {
  expect(await setUp().values('SELECT exists(array(1, 2), x -> x = 1 OR explode(x) > 0)')).toEqual([true]);
});
