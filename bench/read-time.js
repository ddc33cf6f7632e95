// The limit for any engine: how long it takes only to read a workload's bytes from the page cache, on all the threads.
import { once } from 'node:events';
import { openSync, readSync } from 'node:fs';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { medianTime } from './timing.js';

/** Larger pieces overflow the second-level cache, and take longer. */
const PIECE_BYTES = 2 ** 18;

export async function readTime(path, bytes, { threads, runs }) {
  const share = Math.ceil(bytes / threads);
  const workers = Array.from(
    { length: threads },
    (_, i) => new Worker(new URL(import.meta.url), { workerData: { path, start: i * share, end: (i + 1) * share } }),
  );
  const readShare = (worker) => {
    worker.postMessage('read');
    return once(worker, 'message');
  };
  const ms = await medianTime(runs, () => Promise.all(workers.map(readShare)));
  await Promise.all(workers.map((worker) => worker.terminate()));
  return ms;
}

if (!isMainThread) {
  const [file, piece] = [openSync(workerData.path), Buffer.alloc(PIECE_BYTES)];
  parentPort.on('message', () => {
    for (let at = workerData.start; at < workerData.end; at += PIECE_BYTES) readSync(file, piece, 0, PIECE_BYTES, at);
    parentPort.postMessage('done');
  });
}
