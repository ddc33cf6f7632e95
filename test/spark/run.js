// Starts Spark on loopback, runs everything that needs it, and stops it.
//   npm run test:spark [-- --standalone]     with --standalone, the tests alone on a master and two workers
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { SMALL_QUERIES, startSpark } from '../../scripts/spark-server.js';
import { startStandalone } from './standalone.js';

const { values: flags } = parseArgs({ options: { standalone: { type: 'boolean' } } });
const CONFORMANCE = '../shared/conformance';

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(2));
const mounted = mkdtempSync(join(tmpdir(), 'partwise-cluster-'));
const token = crypto.randomUUID();
const cluster = flags.standalone ? await startStandalone() : undefined;
const server = await startSpark({
  master: cluster?.url ?? 'local[2]',
  conf: {
    ...SMALL_QUERIES,
    ...cluster?.conf,
    'spark.connect.authenticate.token': token,
    // Hadoop's mount table gives a folder a scheme that only the cluster understands.
    'spark.hadoop.fs.viewfs.mounttable.cluster.link./data': `file://${mounted}`,
  },
});
const remote = `${server.url}/;token=${token}`;

async function step(name, ...args) {
  console.log(`\n== ${name}`);
  const env = { ...process.env, PARTWISE_SPARK: remote, PARTWISE_SPARK_MOUNT: mounted };
  const [status] = await once(spawn(process.execPath, args, { stdio: 'inherit', env }), 'exit');
  if (status !== 0) process.exitCode = 1;
}

try {
  await step('Tests', 'node_modules/vitest/vitest.mjs', 'run', '--config', 'test/spark/vitest.config.js');
  if (!cluster) await step('Random queries', 'test/spark/differential/run.js', '--remote', remote, '--count', '300');
  for (const [folder, floor] of !cluster && existsSync(CONFORMANCE)
    ? Object.entries({ core: '1', nested: '0.97' })
    : []) {
    const args = ['--failures', '--min', floor, '--remote', remote, `${CONFORMANCE}/${folder}`];
    await step(`Conformance: ${folder}`, `${CONFORMANCE}/run.mjs`, ...args);
  }
} finally {
  await server.stop();
  await cluster?.stop();
  rmSync(mounted, { recursive: true });
}
