// The nested suite's files. DuckDB makes the rows from hashes of their numbers, and writes them with its own defaults.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { DATA_FOLDER } from '../data-folder.js';

const WORDS = `order parcel customer arrived late early damaged missing Refund refund please thanks again never quickly
  driver left door neighbour signed box Wrong colour size invoice payment card support called twice URGENT replacement`;

const MACROS = `
  CREATE MACRO below(n, a, b, c) AS (hash(a * 1048576 + b * 1024 + c) % n::UBIGINT)::INTEGER;
  CREATE MACRO pick(choices, a, b, c) AS choices[1 + below(len(choices), a, b, c)];
  CREATE MACRO word(a, b, c) AS pick(['${WORDS.split(/\s+/).join("', '")}'], a, b, c);`;

const TABLES = {
  sales: (rows) => `
    SELECT id,
      TIMESTAMP '2024-01-01' + INTERVAL (id * 7919 % 31536000) SECOND AS placed,
      {
        id: 'c' || lpad(below(${Math.ceil(rows / 8)}, id, 1, 0)::VARCHAR, 8, '0'),
        tier: pick(['basic', 'plus', 'gold'], id, 2, 0),
        country: pick(['US', 'DE', 'FR', 'GB', 'JP', 'BR', 'IN', 'CA'], id, 3, 0)
      } AS customer,
      [{
        sku: pick(['toy', 'book', 'tool', 'food', 'home'], id, 5, i) || '-' || below(1000, id, 6, i),
        qty: 1 + below(9, id, 7, i),
        price: (below(20000, id, 8, i) * 0.01)::DECIMAL(10, 2),
        discounts: [5 * below(10, id, 10 + d, i) FOR d IN range(below(3, id, 9, i))]
      } FOR i IN range(1 + below(5, id, 4, 0))] AS items,
      [below(100, id, 15, i) FOR i IN range(below(17, id, 14, 0))] AS scores,
      [below(100000, id, 17, i) / 100 FOR i IN range(below(17, id, 16, 0))] AS readings,
      [{lat: 40 + below(100000, id, 19, i) / 1e5, lon: below(100000, id, 20, i) / 1e5}
        FOR i IN range(2 + below(4, id, 18, 0))] AS route,
      [concat_ws(' ', word(id, 22, i), word(id, 23, i), word(id, 24, i), word(id, 25, i), word(id, 26, i),
          word(id, 27, i), pick(['ref', 'ticket', 'code', 'see'], id, 28, i) || '-' || below(200000, id, 29, i), word(id, 30, i))
        FOR i IN range(below(4, id, 21, 0))] AS notes,
      map_from_entries([
        ('device', pick(['phone', 'tablet', 'desktop'], id, 32, 0)),
        ('campaign', 'campaign' || below(500, id, 33, 0)),
        ('channel', pick(['web', 'app', 'store', 'phone', 'partner'], id, 34, 0)),
        ('locale', pick(['en', 'de', 'fr', 'ja'], id, 35, 0))
      ][:2 + below(3, id, 31, 0)]) AS attributes
    FROM range(${rows}) AS t(id)`,
  vectors: (rows) => `
    SELECT id, [(below(2000001, id, 1, i) / 1e6 - 1)::FLOAT FOR i IN range(64)] AS embedding
    FROM range(${Math.ceil(rows / 8)}) AS t(id)`,
};

const ENCODINGS = {
  parquet: 'FORMAT parquet, COMPRESSION snappy',
  'zstd.parquet': 'FORMAT parquet, COMPRESSION zstd',
  jsonl: 'FORMAT json, COMPRESSION none',
  'jsonl.gz': 'FORMAT json, COMPRESSION gzip',
};

/** The path of a table's file, for `rows` sales. `extension` is a key of `ENCODINGS`. */
export async function nestedFile(table, extension, rows) {
  const path = `${DATA_FOLDER}/${table}-${rows}.${extension}`;
  if (existsSync(path)) return path;
  console.error(`writing ${path}`);
  mkdirSync(DATA_FOLDER, { recursive: true });
  const { connect, quote } = await import('../engines/duckdb.js');
  const source =
    extension === 'parquet' ? TABLES[table](rows) : `FROM ${quote(await nestedFile(table, 'parquet', rows))}`;
  const connection = await connect();
  await connection.run(`${MACROS} COPY (${source}) TO ${quote(`${path}.partial`)} (${ENCODINGS[extension]})`);
  connection.closeSync();
  renameSync(`${path}.partial`, path);
  return path;
}

/** Parquet with each line of a table's JSON twice: as the text `json`, and as the variant `v`. */
export async function documentsFile(table, rows) {
  const path = `${DATA_FOLDER}/${table}-${rows}.documents.parquet`;
  if (existsSync(path)) return path;
  const lines = await nestedFile(table, 'jsonl', rows);
  console.error(`writing ${path}`);
  const session = (await import('../../dist/index.js')).createSession();
  await session.read.text(lines).selectExpr('value AS json', 'parse_json(value) AS v').write.parquet(path);
  await session.close();
  return path;
}
