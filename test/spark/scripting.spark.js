import { describe, expect, test } from 'vitest';
import { setup } from '../analysis/tables.js';
import { QUALIFY_CASES } from '../scripting/qualify-cases.js';
import { EXECUTE_CASES, FUNCTION_CASES, VARIABLE_CASES, WRITTEN_OUT_CASES } from '../scripting/script-cases.js';
import { queryCases, scriptCases } from '../sql-cases.js';
import { remote, spark } from './sessions.js';

describe('QUALIFY', () => queryCases(QUALIFY_CASES, { setup, remote }));

describe('scripts', () =>
  scriptCases([...VARIABLE_CASES, ...EXECUTE_CASES, ...FUNCTION_CASES, ...WRITTEN_OUT_CASES], { setup, remote }));

test('two values of one variable run side by side, but not in one query', async () => {
  spark.sql('DECLARE n = 1');
  const first = spark.sql('SELECT n');
  spark.sql('SET VAR n = 2');
  const second = spark.sql('SELECT n');
  expect(await Promise.all([first.collect(), second.collect()])).toEqual([[{ n: 1 }], [{ n: 2 }]]);
  await expect(first.union(second).collect()).rejects.toThrow('a change of the variable `n`');
});

test("a function's body reads this machine's rows", async () => {
  spark.fromRows([{ id: 1 }, { id: 2 }]).createOrReplaceTempView('ids');
  spark.sql('CREATE TEMP FUNCTION above(low INT) RETURN SELECT count(*) FROM ids WHERE id > low');
  expect(await spark.sql('SELECT above(1) n').union(spark.sql('SELECT above(0)')).collect()).toEqual([
    { n: 1 },
    { n: 2 },
  ]);
});

test("a permanent function is in Spark's catalog", async () => {
  const rows = async (sql) => (await spark.sql(sql).collect()).map(Object.values);
  await spark.execute(`DECLARE name = 'kept_double';
    CREATE OR REPLACE FUNCTION IDENTIFIER(name)(x INT DEFAULT 4) RETURNS INT RETURN x * (SELECT 2);
    CREATE OR REPLACE FUNCTION kept_top(n INT) RETURNS TABLE (id BIGINT)
      RETURN SELECT id FROM range(9) WHERE id < n QUALIFY rank() OVER (ORDER BY id DESC) = 1;
    CREATE TEMP FUNCTION kept_briefly() RETURN kept_double()`);
  expect(await rows('SELECT kept_briefly(), id FROM kept_top(3)')).toEqual([[8, 2]]);
  expect(await rows('DESCRIBE FUNCTION kept_double')).toContainEqual(['Function: spark_catalog.default.kept_double']);
  await spark.execute('DROP FUNCTION kept_double');
  expect(await rows("SHOW USER FUNCTIONS 'kept_*'")).toEqual([['spark_catalog.default.kept_top'], ['kept_briefly']]);
  await spark.execute('DROP FUNCTION kept_top');
});
