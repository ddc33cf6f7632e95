// Checks and profiles, which stay out of the suite's mean. An `action` takes the DataFrame of `sql`.
import { nestedFile } from './data.js';

const RULES = [
  'count(*) >= 1000',
  "max(placed) > TIMESTAMP '2024-01-01'",
  'avg(int(customer.id IS NULL)) < 0.01',
  'id IS NOT NULL',
  'id >= 0',
  'placed < now()',
  "customer.id LIKE 'c%'",
  "customer.tier IN ('basic', 'plus', 'gold')",
  'length(customer.country) = 2',
  'size(items) BETWEEN 1 AND 5',
  'forall(items, i -> i.sku IS NOT NULL)',
  'forall(items, i -> i.qty > 0)',
  'forall(items, i -> i.price >= 0)',
  'forall(items, i -> i.qty * i.price <= 2000)',
  'forall(items, i -> forall(i.discounts, d -> d BETWEEN 0 AND 50))',
  'forall(scores, s -> s BETWEEN 0 AND 100)',
  'forall(readings, r -> r >= 0)',
  'size(route) >= 2',
  'forall(route, p -> p.lat BETWEEN -90 AND 90)',
  'forall(route, p -> p.lon BETWEEN -180 AND 180)',
];

const READ = ['id', 'placed', 'customer', 'items', 'scores', 'readings', 'route'];
const FLAT = 'SELECT id, placed, customer.id AS customer_id, customer.tier, customer.country FROM sales';

export const checkJobs = [
  {
    id: 'check',
    title: 'twenty rules',
    sql: 'FROM sales',
    action: async (sales) => [[(await sales.check(RULES)).ok]],
  },
  {
    id: 'check-read',
    title: 'read the columns of those rules',
    sql: `SELECT ${READ.map((name) => `count(${name})`).join(', ')} FROM sales`,
  },
  {
    id: 'profile',
    title: 'profile the flat columns',
    sql: FLAT,
    async action(flat) {
      const { rowCount, paths } = await flat.profile();
      return [[rowCount, paths.length]];
    },
    // The condition keeps DuckDB from leaving out the figures that the answer does not show.
    duckdb: [`SELECT max(count), count(*) FROM (SUMMARIZE ${FLAT}) AS figures WHERE hash(figures) > 0`],
    target: 1,
  },
].map((job) => ({ format: 'parquet', tables: ['sales'], dataFile: nestedFile, ...job }));
