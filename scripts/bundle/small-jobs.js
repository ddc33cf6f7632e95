import { createSession } from '../../dist/index.js';

export const TYPICAL = `SELECT customer_id, count(*), sum(total), bool_and(forall(quantities, q -> q > 0)) AS valid
  FROM orders WHERE id > 0 GROUP BY customer_id`;

export async function runSmallJobs(queries) {
  const session = createSession();
  session.read.csv('examples/data/orders.csv').createOrReplaceTempView('orders');
  for (const query of queries) await session.sql(query).collect();
  await session.close();
}
