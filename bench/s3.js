// A scan of 200 Parquet files in MinIO, with and without a delay on every request: `npm run bench:s3 [-- ROWS]`.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { proxyTo } from '../test/stores/servers.js';

const FILES = 200;
const COLUMNS = 20;
const DELAY_MS = 30;
const RUNS = 3;

/** On a thread of its own. Each message sets the delay, and is answered with what was served since the last. */
async function runProxy() {
  const proxy = await proxyTo(workerData);
  parentPort.postMessage(proxy.url);
  parentPort.on('message', (delay) => {
    parentPort.postMessage({ requests: proxy.requests.length, bytes: proxy.bytes });
    proxy.reset().fault = delay > 0 ? (_request, _response, serve) => setTimeout(serve, delay) : undefined;
  });
}

async function measure(rowsPerFile) {
  const { createSession } = await import('../dist/index.js');
  const { startMinio } = await import('../test/s3/minio.js');
  const { medianTime } = await import('./timing.js');
  const { megabytes, ms, table, times } = await import('./report.js');
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  const { endpoint, credentials } = await startMinio(['bench']);
  const proxy = new Worker(new URL(import.meta.url), { workerData: endpoint });
  const [url] = await once(proxy, 'message');
  const setDelay = async (delay) => {
    proxy.postMessage(delay);
    return (await once(proxy, 'message'))[0];
  };
  const s3 = { endpoint: url, region: 'us-east-1', credentials };
  const names = Array.from({ length: COLUMNS }, (_, index) => `c${index}`);
  const writer = createSession({ s3: { ...s3, endpoint }, partitions: FILES });
  const values = names.map((name, index) => `xxhash64(id, ${index}) % 1000000000 AS ${name}`);
  await writer.sql(`SELECT ${values} FROM range(${FILES * rowsPerFile})`).write.parquet('s3://bench/data');
  await writer.close();

  const session = createSession({ s3 });
  const rows = [];
  for (const columns of [names, names.slice(7, 8)]) {
    const scan = () => session.sql(`SELECT ${columns.map((name) => `sum(${name})`)} FROM 's3://bench/data'`).collect();
    await setDelay(0);
    await scan();
    const { requests, bytes } = await setDelay(0);
    const direct = await medianTime(RUNS, scan);
    await setDelay(DELAY_MS);
    const delayed = await medianTime(RUNS, scan);
    rows.push([columns.length, requests, megabytes(bytes), ms(direct), ms(delayed), times(delayed / direct)]);
  }
  console.log(table(['Columns', 'Requests', 'MB', 'ms', `ms with ${DELAY_MS} ms a request`, 'Ratio'], rows));
  await Promise.all([session.close(), proxy.terminate()]);
}

await (isMainThread ? measure(Number(process.argv[2] ?? 10_000)) : runProxy());
