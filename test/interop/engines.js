// Part of `npm run test:interop`: DuckDB and Spark must find in our files what we do, and skip nothing by our statistics.
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { check, python } from './checks.js';

/** Enough rows for several pages, with chunks that keep their dictionary and chunks that outgrow it. */
const ROWS = `SELECT id, id % 3 = 0 AS flag, tinyint(id % 200 - 100) AS tiny, if(id % 7 = 0, NULL, int(id % 1000)) AS few,
    if(id = 30000, double('NaN'), id / 8) AS ratio, float(-(id % 2) * 0.0D) AS zero, cast(id % 9 AS decimal(1,0)) AS digit,
    cast(id / -4 AS decimal(9,2)) AS price, cast((id - 20000) * 1234567890123456789.5 AS decimal(30,1)) AS huge,
    concat(repeat('é', 40), lpad(id, 5, '0')) AS long, concat('w', id % 5) AS word, date'2024-01-01' + int(id % 400) AS day,
    transform(slice(array(1, NULL, id), 1, int(id % 4)), n -> named_struct('n', n, 'tags', array(string(n)))) AS items,
    if(id % 5 = 0, NULL, map('a', id, 'b', NULL)) AS labels, make_ym_interval(0, int(id - 9)) AS months,
    array(make_ym_interval(int(id % 3))) AS years, make_dt_interval(0, 0, 0, id) AS span, NULL AS nothing
  FROM range(40000)`;

/** Each is in the SQL that all three have in common. */
const QUESTIONS = [
  'SELECT count(few), sum(few), sum(tiny), sum(digit), sum(price), min(huge), max(huge), max(long), max(day) FROM t',
  ...[
    'ratio > 1e6',
    'id = 39999',
    'few IS NULL',
    'flag',
    'tiny < -99',
    'zero >= 0',
    'digit = 8',
    'price < -9999.5',
    'huge < -24000000000000000000000',
    `long = '${'é'.repeat(40)}39999'`,
    "word = 'w4'",
    'labels IS NULL AND nothing IS NULL',
  ].map((condition) => `SELECT count(*), sum(id) FROM t WHERE ${condition}`),
];
const OF_SPARK = [
  'SELECT typeof(months), string(months), string(years), typeof(span), string(span) FROM t WHERE id IN (2, 39998) ORDER BY id',
  'SELECT sum(crc32(to_json(struct(items, labels, ratio, huge, long)))) FROM t',
];
/** With what to ask Partwise instead. */
const OF_DUCKDB = {
  "SELECT sum(len(items)), sum(items[3].n), max(items[3].tags[1]), sum(labels['a']), sum(months) FROM t":
    "SELECT sum(size(items)), sum(get(items, 2).n), max(get(items, 2).tags[0]), sum(labels['a']), sum(int(months)) FROM t",
};

export async function checkEngines(session, folder) {
  const paths = [];
  for (const compression of ['snappy', 'none', 'gzip', 'zstd', 'lz4', 'brotli']) {
    paths.push(join(folder, `engines-${compression}.parquet`));
    await session.sql(ROWS).write.parquet(paths.at(-1), { compression });
  }
  session.sql(ROWS).createOrReplaceTempView('t');
  const answer = async (question) => {
    const frame = session.sql(OF_DUCKDB[question] ?? question);
    const names = (await frame.schema()).map((_, index) => `c${index}`);
    const texts = frame.toDF(...names).selectExpr(...names.map((name) => `string(${name}) AS ${name}`));
    return (await texts.collect()).map(Object.values);
  };
  // Spark has Brotli only with a library that it does not ship.
  const engines = [
    ['duckdb', paths, [...QUESTIONS, ...Object.keys(OF_DUCKDB)]],
    ['spark', paths.slice(0, -1), [...QUESTIONS, ...OF_SPARK]],
  ];
  for (const [engine, files, questions] of engines) {
    const found = JSON.parse(python('engines.py', engine, JSON.stringify(questions), ...files));
    if (found === null) console.log(`${engine} is not installed in this Python, and is not asked`);
    for (const [at, question] of found ? questions.entries() : []) {
      const expected = await answer(question);
      for (const [index, file] of files.entries())
        await check(`${engine} on ${file}: ${question}`, () => deepStrictEqual(found[index][at], expected));
    }
  }
  const shapes = JSON.parse(python('engines.py', 'frames', '[]', ...paths));
  await check('pyarrow and Polars read a file with intervals', () =>
    deepStrictEqual(shapes, Array(paths.length).fill(Array(2).fill([40000, 39990, 39999]))),
  );
}
