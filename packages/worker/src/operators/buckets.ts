import type { Exchange } from '#planner/physical/physical-plan';
import type { Batches } from '../columns/column.js';
import { readBuckets } from '../exchange/read-exchange.js';
import type { TaskContext } from './task-context.js';

/** For an operator that takes an exchange's rows a bucket at a time. Their number and time count as the exchange's. */
export function* bucketsOf(exchange: Exchange, task: TaskContext, partition: number): Iterable<Batches> {
  const metrics = task.metricsOf(exchange);
  for (const bucket of readBuckets(exchange, task, partition)) {
    if (!metrics) yield bucket;
    else {
      yield (async function* () {
        let resumed = task.now();
        for await (const batch of bucket) {
          metrics.rows += batch.length;
          metrics.ms += task.now() - resumed;
          yield batch;
          resumed = task.now();
        }
      })();
    }
  }
}
