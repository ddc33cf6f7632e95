// The three ways in which a planned query's rows leave: all at once, as a stream, and into files.
import type { Output, WriterSettings } from '#worker/entry/tables';
import type { Chunk } from '#worker/entry/tasks';
import type { SizeCheck } from '../backend/backend.js';
import type { LocalJob } from './local-job.js';
import type { PlannedQuery } from './plan-query.js';
import { GatheredRows, ResultQueue } from './result-queue.js';
import { Execution } from './stages/execution.js';
import { onProcessEnd } from './temp-folder.js';

const GATHER_STEP_BYTES = 8 * 2 ** 20;
const STREAM_STEP_BYTES = 2 ** 20;
/** Rare rows do not wait longer than this for others to fill a step. */
const STREAM_STEP_MS = 50;
const STREAM_BYTES_PER_WORKER = 8 * 2 ** 20;
/** A stream over inferred types keeps this much back, so that the query can still start over with wider ones. */
const HOLD_BYTES = 32 * 2 ** 20;

export async function gatherRows(
  planned: PlannedQuery,
  job: LocalJob,
  { checkSize, shared }: { readonly checkSize: SizeCheck; readonly shared: boolean },
): Promise<Chunk[]> {
  const results = new GatheredRows(checkSize);
  const destination = { kind: 'caller', stepBytes: GATHER_STEP_BYTES, stepMs: Infinity, shared } as const;
  const outcomes = await new Execution(planned, job, destination, results).run();
  return results.chunks(outcomes.length);
}

export async function streamRows(
  planned: PlannedQuery,
  job: LocalJob,
  deliver: (chunk: Chunk) => Promise<void>,
  encoding?: WriterSettings,
): Promise<void> {
  const { workers, memoryLimit } = job.options;
  const share = memoryLimit / 8;
  const results = new ResultQueue(Math.min(workers * STREAM_BYTES_PER_WORKER, share), job.streams, share);
  const destination = {
    kind: 'caller',
    stepBytes: STREAM_STEP_BYTES,
    stepMs: STREAM_STEP_MS,
    shared: false,
    encoding,
  } as const;
  let failed = false;
  const held: Chunk[] = [];
  let holdBytes = hasInferredTypes(planned) ? Math.min(HOLD_BYTES, share) : 0;
  const release = async () => {
    for (let chunk = held.shift(); chunk && !failed; chunk = held.shift()) {
      job.rowsAreOut = true;
      await deliver(chunk);
      results.heldBytes -= chunk.bytes.length;
    }
  };
  const running = new Execution(planned, job, destination, results).run().finally(() => results.close());
  running.catch(() => {
    failed = true;
  });
  try {
    while (!failed) {
      const chunk = results.take();
      if (chunk) {
        held.push(chunk);
        results.heldBytes += chunk.bytes.length;
        holdBytes = results.isCrowded ? 0 : holdBytes - chunk.bytes.length;
        if (holdBytes <= 0) await release();
      } else if (results.closed) break;
      else await results.change();
    }
    await running;
    await release();
  } finally {
    results.drop();
    await running;
  }
}

const hasInferredTypes = ({ sources }: PlannedQuery) =>
  [...sources.values()].some(({ isText, reference }) => isText && reference.options.schema === undefined);

export async function writeRows(planned: PlannedQuery, job: LocalJob, output: Output | undefined) {
  if (!output) return { rowCount: 0 };
  const unguard = onProcessEnd(() => {
    job.schedulers.halt();
    output.discard();
  });
  try {
    const outcomes = await new Execution(planned, job, { kind: 'files', sink: output.sink }).run();
    return await output.commit(outcomes.flatMap(({ part }) => part ?? []));
  } finally {
    output.discard();
    unguard();
  }
}
