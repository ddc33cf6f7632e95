// A service: queues jobs with priorities and time-outs, follows their progress, and cancels one.
import { createSession, PartwiseError } from 'partwise';

const session = createSession({ memoryLimit: '512mb' });
session.read.csv(new URL('data/orders.csv', import.meta.url)).createOrReplaceTempView('orders');

const endless = session.submit('SELECT count(*) FROM range(1e15) WHERE id % 7 = 0', { priority: -1 });
endless.on('status', (status) => console.log(`the endless job is ${status}`));

/** What a request handler would call. The region is a parameter, so it can never be read as SQL. */
async function revenue(region, signal) {
  const query = session.sql('SELECT sum(total) AS revenue FROM orders WHERE region = :region', { region });
  const job = session.submit(query, { priority: 1, timeoutMs: 60_000, signal });
  job.on('progress', ({ tasksDone, tasksTotal }) => console.log(`${region}: ${tasksDone} of ${tasksTotal} tasks`));
  const { table, metrics } = await job.result;
  return { region, revenue: table.get(0).revenue, rowsRead: metrics.rowsRead };
}

console.log(await Promise.all(['north', 'south'].map((region) => revenue(region))));

endless.cancel();
await endless.result.catch((error) => {
  if (!(error instanceof PartwiseError)) throw error;
  console.log(error.code);
});
await session.close();
