// Spark reads the variants that are written here, and the reverse, and both back ends give the same results.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runOnSpark } from './raw-spark.js';
import { expectSame, file, folder, local, resultOf, spark } from './sessions.js';

const lines = fileURLToPath(new URL('../formats/foreign/variants.jsonl', import.meta.url));
const documents = (session) => session.read.json(lines, { singleVariantColumn: 'v' });

/** Among them an object so wide that Spark searches its keys by halves. */
const ROWS = `SELECT id, v, array(v:a, NULL) AS xs, if(id % 3 = 0, NULL, struct(v:b)) AS s, map('k', v:b) AS m,
    to_variant_object(map_from_entries(transform(sequence(1, 40), i -> struct(elt(i % 3 + 1, 'k', '😀', '\uff21') || i, i)))) AS wide
  FROM (SELECT id, if(id % 50 = 0, NULL, to_variant_object(named_struct(
    'a', if(id % 7 = 0, 'none'::variant, id::variant), 'b', array(named_struct('price', id / 4, 'exact', id * 0.25BD)),
    'day', date_add(DATE '2024-02-28', int(id)), 'at', timestamp_seconds(id)))) AS v FROM range(3000))`;
const LOOK_UPS = [
  '*',
  "variant_get(wide, '$.😀1', 'int') + variant_get(wide, '$.\uff212', 'int') AS found",
  'schema_of_variant(v) AS type',
];

test('Spark reads the Parquet that is written here, by its own schema', async () => {
  const [ours, copy] = ['ours', 'copy'].map((name) => join(folder, name));
  await local.sql(ROWS).write.parquet(ours);
  await runOnSpark([`INSERT OVERWRITE DIRECTORY '${copy}' USING parquet SELECT ${LOOK_UPS} FROM parquet.\`${ours}\``]);
  expect(await resultOf(local.read.parquet(copy))).toEqual(await resultOf(local.sql(ROWS).selectExpr(...LOOK_UPS)));
});

test.each([true, false])("Spark's Parquet is read here, with shredding %s", async (shreds) => {
  const path = join(folder, `theirs-${shreds}`);
  await runOnSpark([
    `SET spark.sql.variant.writeShredding.enabled = ${shreds}`,
    `INSERT OVERWRITE DIRECTORY '${path}' USING parquet ${ROWS}`,
  ]);
  expect(await resultOf(local.read.parquet(path))).toEqual(await resultOf(local.sql(ROWS)));
  await expectSame((session) => session.read.parquet(path).selectExpr('id', 'v:b[0].price::double'));
});

test('results', async () => {
  await expectSame((session) => session.sql(ROWS));
  expect(await documents(spark).collect({ int64: 'bigint' })).toEqual(
    await documents(local).collect({ int64: 'bigint' }),
  );
});

test('paths and their names', () =>
  expectSame((session) =>
    documents(session).selectExpr(
      'v:name::string',
      "v:at['y'][0]",
      'v:[1]',
      'v:extra.`é`',
      "try_variant_get(v, '$.tags', 'array<string>') AS tags",
    ),
  ));

test('variant_explode', () =>
  expectSame((session) => {
    documents(session).createOrReplaceTempView('documents');
    return session.sql('SELECT e.* FROM documents, LATERAL variant_explode_outer(v:items) e');
  }));

test("a program's rows and CSV are sent", async () => {
  await expectSame((session) =>
    session.fromRows(
      [
        { v: { a: [1, 'x'] }, xs: [2.5] },
        { v: null, xs: null },
      ],
      'v variant, xs array<variant>',
    ),
  );
  await expectSame((session) =>
    session.read.csv(file('a.csv', 'a,b\n1,x\ny,2.5\n'), { singleVariantColumn: 'v', header: true }),
  );
});
