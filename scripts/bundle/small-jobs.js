import { createSession } from '../../dist/index.js';

export const TYPICAL = `SELECT customer_id, count(*), sum(total), bool_and(forall(quantities, q -> q > 0)) AS valid
  FROM orders WHERE id > 0 GROUP BY customer_id`;

export async function runSmallJobs(queries, files = {}) {
  const session = createSession();
  for (const [name, path] of Object.entries({ orders: 'examples/data/orders.csv', ...files }))
    session.read.csv(path).createOrReplaceTempView(name);
  for (const query of queries) await session.sql(query).collect();
  await session.close();
}
