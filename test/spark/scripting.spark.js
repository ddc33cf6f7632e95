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
