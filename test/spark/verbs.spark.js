import { execFileSync } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { sparkPython } from '../../scripts/spark-server.js';
import { CASES, outcomeOf, rounded, TABLE } from '../api/verb-cases.js';
import { expectSame, folder, local, spark } from './sessions.js';

const answers = JSON.parse(
  execFileSync(sparkPython(), ['-B', new URL('pyspark_verbs.py', import.meta.url).pathname], {
    input: JSON.stringify([TABLE, CASES.map(([, python]) => python)]),
    cwd: folder,
    env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' },
  }),
);

test.each(CASES.map(([verb, python], i) => [python, verb, rounded(answers[i])]))('%s', async (_, verb, expected) => {
  expect(await outcomeOf(verb(local.sql(TABLE)))).toEqual(expected);
  expect(await outcomeOf(verb(spark.sql(TABLE)))).toEqual(expected);
});

test('randomSplit draws the same lots on both back ends', () =>
  expectSame((session) =>
    session.sql("SELECT id % 20 AS n, map('k', id % 3) AS m FROM range(100)").randomSplit([1, 2], 7)[0].select('n'),
  ));

test('stream gives the same bytes', async () => {
  const [here, there] = [local, spark].map((session) => text(session.sql(TABLE).orderBy('id').stream('csv')));
  expect(await there).toBe(await here);
});
