// A first job: which regions have only valid orders? Run it with `npm start`.
import { createSession } from 'partwise';
import { boolAnd, col, count, forall, round, sum } from 'partwise/functions';

const session = createSession();
const orders = session.read.csv(new URL('data/orders.csv', import.meta.url));

console.log('Is every quantity of every order positive?');
await orders
  .groupBy('region')
  .agg(
    boolAnd(forall(col('quantities'), (q) => q.gt(0))).as('ok'),
    count().as('orders'),
    round(sum('total'), 2).as('total'),
  )
  .orderBy('region')
  .show();

console.log('The orders at fault, asked in SQL:');
orders.createOrReplaceTempView('orders');
await session
  .sql('SELECT id, region, quantities FROM orders WHERE exists(quantities, q -> q <= :least)', { least: 0 })
  .show();

await session.close();
