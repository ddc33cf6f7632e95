import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test.each([
  ['examples/orders.js', 0, /│ south +│ false /],
  ['examples/service.js', 0, /rowsRead: 24.*SPARK_JOB_CANCELLED/s],
  ['examples/download.js', 0, /^(\{"customer_id":\d+,"name":".*"\}\n){6}/],
  ['examples/corrections.js', 0, /As corrected.*\[4\].*As first loaded.*\[5\]/s],
  [
    'examples/daily.js',
    0,
    /1 │ a.example │ NZ +│ +1 │ 2025-03-01 │\n│ +2 .*01 │\n│ +3 .*02 │\n└(.*\n){4}│ \{"id": 2.*\n└/,
  ],
  ['examples/pipeline.js', 1, /line 8 breaks "positive quantities"/],
  ['dist/cli.js sql -f examples/report.sql --param top=3', 0, /│ units │.*│ express /s],
  ['dist/cli.js check examples/data/orders.csv --rules examples/orders.rules', 1, /of 4 rules failed/],
])('node %s', (command, expectedStatus, expected) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, command.split(' '), {
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect(stdout + stderr).toMatch(expected);
  expect(status).toBe(expectedStatus);
});
