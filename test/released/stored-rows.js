// The rows of the files in test/fixtures/released, and how each was written.
// `node test/released/stored-rows.js DIR FOLDER` writes them into FOLDER with the checkout in DIR.
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const COLUMNS = {
  flag: 'id % 2 = 0',
  tiny: 'tinyint(id - 3)',
  small: 'smallint(id * 1000)',
  whole: 'int(id * -70001)',
  long: 'id * 1234567890123456789',
  single: 'float(id / 4)',
  wide: 'id / 7',
  price: 'cast(id * -1.25 AS decimal(9,2))',
  amount: 'cast(id * 123456789012.345678 AS decimal(18,6))',
  huge: 'cast(id * 1234567890123456789012345.5 AS decimal(38,4))',
  text: `element_at(array('', 'é,"😀"', 'two\\nlines', 'NULL'), int(id % 4 + 1))`,
  bytes: 'unhex(hex(id * 65521))',
  day: "date'1500-03-01' + int(id * 50000)",
  instant: 'timestamp_micros(id * 400000000000001 - 1000)',
  local: "timestamp_ntz'2024-02-29 12:00:00.000001'",
  span: "INTERVAL '1 02:03:04.5' DAY TO SECOND * id",
  months: "INTERVAL '1-2' YEAR TO MONTH * id",
  items: "transform(slice(array(1, NULL, 3), 1, int(id % 4)), n -> named_struct('n', n, 'tags', array(string(n))))",
  labels: "map('a', id, 'b', NULL)",
};

const columns = Object.entries(COLUMNS).map(([name, value]) => `if(id = 4, NULL, ${value}) AS ${name}`);

export const QUERY = `SELECT id, ${columns.join(', ')}, element_at(array('a/b', '', NULL), int(id % 3 + 1)) AS part
  FROM range(7)`;

/** Each path, with the writer's options. */
export const FILES = {
  'rows.arrow': {},
  'rows.csv': {},
  'rows.tsv.gz': {},
  'rows.jsonl': {},
  'rows.jsonl.gz': {},
  ...Object.fromEntries(
    ['none', 'snappy', 'zstd', 'gzip', 'brotli', 'lz4'].map((codec) => [`${codec}.parquet`, { compression: codec }]),
  ),
  'folder.parquet': { partitionBy: 'part' },
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { createSession } = await import(pathToFileURL(resolve(process.argv[2], 'dist/index.js')));
  const session = createSession();
  for (const [name, options] of Object.entries(FILES))
    await session.sql(QUERY).write.save(join(process.argv[3], name), options);
  await session.close();
}
