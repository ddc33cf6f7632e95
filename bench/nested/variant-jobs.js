// Rules over a path in a variant, against DuckDB's JSON functions on the same text.
import { documentsFile, nestedFile } from './data.js';

const countIf = (condition) => `SELECT count_if(${condition}) FROM sales`;

const pathRule = (v) => ({
  sql: countIf(`${v}:customer.tier::string = 'gold' AND ${v}:items[0].qty::int > 4`),
  duckdb: [
    countIf("(json ->> '$.customer.tier') = 'gold' AND (json ->> '$.items[0].qty')::INTEGER > 4"),
    `SELECT count_if(found[1] = 'gold' AND found[2]::INTEGER > 4)
      FROM (SELECT json_extract_string(json, ['$.customer.tier', '$.items[0].qty']) AS found FROM sales)`,
  ],
});

const JOBS = [
  { id: 'variant', title: 'a rule over paths in a variant', ...pathRule('v') },
  {
    id: 'variant-lambda',
    title: 'a lambda over an array in a variant',
    sql: countIf('forall(v:items::array<variant>, i -> i:qty::int < 9)'),
    duckdb: [countIf("list_max((json ->> '$.items[*].qty')::INTEGER[]) < 9")],
  },
  { id: 'variant-parse', title: 'the same rule after parse_json', ...pathRule('parse_json(json)') },
  {
    id: 'variant-json',
    title: 'the same rule over JSON Lines',
    format: 'json',
    options: { singleVariantColumn: 'v' },
    dataFile: (table, _, rows) => nestedFile(table, 'jsonl', Math.ceil(rows / 4)),
    ...pathRule('v'),
  },
];

export const variantJobs = JOBS.map((job) => ({
  format: 'parquet',
  tables: ['sales'],
  dataFile: (table, _, rows) => documentsFile(table, Math.ceil(rows / 4)),
  target: 1,
  ...job,
}));
