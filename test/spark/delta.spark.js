// Partwise and Delta Lake on Spark take turns on two tables, each doing to one what the other does to the second.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SMALL_QUERIES, startSpark } from '../../scripts/spark-server.js';
import { runOnSpark } from './raw-spark.js';
import { file, folder, local, resultOf } from './sessions.js';

const [ARTIFACT, VERSION] = ['delta-spark_4.1_2.13', '4.4.1'];
const PATIENCE_MS = 600_000;

const jars = join(folder, 'jars');
const project = file(
  'pom.xml',
  `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>test</artifactId><version>0</version>
  <dependencies><dependency><groupId>io.delta</groupId><artifactId>${ARTIFACT}</artifactId><version>${VERSION}</version>
  </dependency></dependencies></project>`,
);
// Spark brings the rest of what they need.
const goal = [
  'dependency:copy-dependencies',
  '-DincludeGroupIds=io.delta,io.unitycatalog',
  `-DoutputDirectory=${jars}`,
];
const hasJars = spawnSync('mvn', ['-q', '-B', '-f', project, ...goal]).status === 0;
if (!hasJars)
  console.warn(`Skipped: Delta Lake on Spark, since mvn is missing or cannot fetch ${ARTIFACT} ${VERSION}.`);

const ROWS = (from, to) => `SELECT id, 'p ' || id % 2 AS part, int(id * 10) AS n,
  named_struct('at', timestamp_micros(id * 1000001), 'prices', array(CAST(id / 4 AS decimal(9,2)), NULL)) AS s,
  map(string(id), date_add(DATE '2026-01-01', int(id))) AS m FROM range(${from}, ${to}, 1, 1)`;
const CREATE = `CREATE TABLE @ USING delta PARTITIONED BY (part) AS ${ROWS(0, 40)}`;
const set = (properties) => `ALTER TABLE @ SET TBLPROPERTIES (${properties})`;
const MERGE = `MERGE INTO @ t USING (${ROWS(35, 45)}) u ON t.id = u.id
  WHEN MATCHED AND t.id = 36 THEN DELETE WHEN MATCHED THEN UPDATE SET n = -u.n WHEN NOT MATCHED THEN INSERT *
  WHEN NOT MATCHED BY SOURCE AND t.id < 2 THEN UPDATE SET s.at = NULL`;

/** `@` stands for the table. A first `!` leaves a statement to Spark, `=` to Partwise, and after `?` both must refuse it. */
const HISTORIES = {
  'checkpoints and constraints': [
    CREATE,
    set("'delta.checkpointInterval' = 3"),
    MERGE,
    // Delta's own parser breaks the arrow of a lambda here.
    '= ALTER TABLE @ ADD CONSTRAINT small CHECK (forall(s.prices, p -> p IS NULL OR p < 20))',
    `? INSERT INTO @ ${ROWS(90, 91)}`,
    "UPDATE @ SET part = 'a/b=%' WHERE s.at > timestamp_seconds(41)",
    'ALTER TABLE @ ADD CONSTRAINT known CHECK (id >= 0)',
    'RESTORE @ TO VERSION AS OF 2',
  ],
  'deletion vectors and V2 checkpoints': [
    CREATE,
    set("'delta.enableDeletionVectors' = true, 'delta.checkpointInterval' = 2"),
    'DELETE FROM @ WHERE id % 3 = 0',
    `! ${set("'delta.checkpointPolicy' = 'v2'")}`,
    MERGE,
    'UPDATE @ SET n = 0 WHERE id IN (7, 8)',
    'OPTIMIZE @',
  ],
  'column mapping and type widening': [
    CREATE,
    set("'delta.columnMapping.mode' = 'name', 'delta.enableTypeWidening' = true"),
    MERGE,
    '! ALTER TABLE @ RENAME COLUMN part TO `new part`',
    '! ALTER TABLE @ DROP COLUMN s.at',
    '! ALTER TABLE @ ALTER COLUMN n TYPE decimal(20,2)',
    'UPDATE @ SET n = n + 0.5 WHERE n > 410',
  ],
};

describe.skipIf(!hasJars)('Delta Lake on Spark', { timeout: PATIENCE_MS }, () => {
  let server;
  beforeAll(async () => {
    const conf = {
      ...SMALL_QUERIES,
      'spark.driver.extraClassPath': join(jars, '*'),
      'spark.sql.extensions': 'io.delta.sql.DeltaSparkSessionExtension',
      'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
      'spark.sql.session.timeZone': 'UTC',
      'spark.databricks.delta.snapshotPartitions': 1,
    };
    server = await startSpark({ master: 'local[1]', conf });
  }, PATIENCE_MS);
  afterAll(() => server?.stop());

  const onSpark = (sql) => runOnSpark([sql], server.url);
  const here = (sql) => local.execute(sql);
  const rowsIn = async (source) => (await resultOf(local.sql(`SELECT * FROM ${source}`))).rows;

  test.each(Object.entries(HISTORIES))('%s', async (name, statements) => {
    const tables = [0, 1].map((index) => `delta.\`${join(folder, name, String(index))}\``);
    for (const [turn, statement] of statements.entries()) {
      for (const [index, table] of tables.entries()) {
        const run = { '!': onSpark, '=': here }[statement[0]] ?? [onSpark, here][(turn + index) % 2];
        const running = run(statement.replace(/^[!=?]/, '').replace('@', table));
        await (statement.startsWith('?') ? expect(running).rejects.toThrow(/constraint small/) : running);
      }
      expect(await rowsIn(tables[0]), statement).toEqual(await rowsIn(tables[1]));
    }
    for (const [index, table] of tables.entries()) {
      const copy = join(folder, name, `copy${index}`);
      await onSpark(`INSERT OVERWRITE DIRECTORY '${copy}' USING parquet SELECT * FROM ${table}`);
      expect(await rowsIn(`parquet.\`${copy}\``)).toEqual(await rowsIn(table));
    }
  });
});
