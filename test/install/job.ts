import { createSession } from 'partwise';
import { boolAnd, col, forall } from 'partwise/functions';

const session = createSession({ workers: 2, partitions: 3 });
const orders = session.read.csv<{ region: string; quantities: number[] }>('orders.csv');
const rows = await orders
  .groupBy('region')
  .agg(boolAnd(forall(col('quantities'), (q) => q.gt(0))).as('ok'))
  .orderBy('region')
  .collect();

// @ts-expect-error The installed types know the result's columns.
rows[0].missing;

// The process must end by itself, so the session is not closed.
console.log(JSON.stringify(rows));
