import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { inspect, promisify } from 'node:util';
import { createSession } from 'partwise';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failureOf, folder, remote, spark } from './sessions.js';

const [, sparkPort, parameters] = /:(\d+)(.*)/.exec(remote);

/** Hours of work for every core, so that nothing else can run until it is interrupted. */
const ENDLESS = 'SELECT max(xxhash64(id)) FROM range(0, 1000000000000000, 1, 2)';
const needsACore = (session) => session.sql('SELECT count(*) AS n FROM range(3)').collect();

function sessionAt(url, config) {
  const session = createSession({ remote: url, config });
  onTestFinished(() => session.close());
  return session;
}

/** Passes connections on to Spark, until `cut` breaks them all. */
async function relay(server, event) {
  const sockets = new Set();
  server.on(event, (near) => {
    const far = connect(Number(sparkPort), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return { port: server.address().port, cut };
}

test('cancel interrupts the job on Spark', async () => {
  const job = spark.submit(ENDLESS);
  const progress = await new Promise((resolve) => job.on('progress', (each) => each.tasksTotal > 0 && resolve(each)));
  expect(progress.tasksDone).toBe(0);
  job.cancel();
  expect((await failureOf(job.result)).code).toBe('SPARK_JOB_CANCELLED');
  expect(await needsACore(spark)).toEqual([{ n: 3 }]);
});

test('so does a time-out, and so does leaving a loop over batches', async () => {
  expect((await failureOf(spark.sql(ENDLESS).collect({ timeoutMs: 500 }))).code).toBe('JOB_TIMEOUT');
  for await (const _ of spark.sql('SELECT id FROM range(0, 100000000, 1, 10000)').batches()) break;
  expect(await needsACore(spark)).toEqual([{ n: 3 }]);
});

test('after a lost connection the job goes on, and gives each row once', async () => {
  const { port, cut } = await relay(createServer(), 'connection');
  const session = sessionAt(`sc://127.0.0.1:${port}${parameters}`);
  const ids = [];
  for await (const batch of session.sql("SELECT int(id), repeat('x', 1000) FROM range(0, 8000, 1, 20)").batches()) {
    ids.push(...batch.getChildAt(0));
    cut();
  }
  expect(ids).toEqual(Array.from({ length: 8000 }, (_, id) => id));
  cut();
  expect(await needsACore(session)).toEqual([{ n: 3 }]);
});

test('a time-out ends the wait for a server that has gone', async () => {
  const server = createServer();
  const { port, cut } = await relay(server, 'connection');
  const session = sessionAt(`sc://127.0.0.1:${port}${parameters}`);
  await needsACore(session);
  server.close();
  cut();
  expect((await failureOf(session.range(1).collect({ timeoutMs: 500 }))).code).toBe('JOB_TIMEOUT');
});

test('the token may come from the environment, and one in the address goes first', async () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('SPARK_CONNECT_AUTHENTICATE_TOKEN', /token=([^;]*)/.exec(parameters)[1]);
  expect(await needsACore(sessionAt(`sc://127.0.0.1:${sparkPort}`))).toEqual([{ n: 3 }]);
  vi.stubEnv('SPARK_CONNECT_AUTHENTICATE_TOKEN', 'stale');
  expect(await needsACore(sessionAt(remote))).toEqual([{ n: 3 }]);
});

test('a wrong token is refused, and never shown', async () => {
  const error = await failureOf(sessionAt(`sc://127.0.0.1:${sparkPort}/;token=not-the-secret`).range(1).collect());
  expect(error.code).toBe('REMOTE_UNAUTHENTICATED');
  expect(inspect(error)).not.toContain('not-the-secret');
});

test('TLS takes only a certificate that is trusted', async () => {
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const request = '-x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', ['req', ...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const server = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ['h2'] });
  const url = `sc://localhost:${(await relay(server, 'secureConnection')).port}${parameters};use_ssl=true`;
  expect((await failureOf(sessionAt(url).range(1).collect())).code).toBe('REMOTE_UNAVAILABLE');

  const args = ['dist/cli.js', 'sql', 'SELECT 1 AS n', '--format', 'csv', '--remote', url];
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert, GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined };
  expect((await promisify(execFile)(process.execPath, args, { env })).stdout).toBe('n\n1\n');
});

test('a session that is never closed does not keep Node.js alive', async () => {
  const program = `import { createSession } from 'partwise';
    console.log(await createSession({ remote: process.env.PARTWISE_SPARK }).range(2).count());`;
  expect((await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program])).stdout).toContain('2');
});

test('a setting that Spark refuses is reported', async () => {
  const session = sessionAt(remote, { 'spark.sql.warehouse.dir': folder });
  expect((await failureOf(session.range(1).collect())).code).toMatch(/^CANNOT_MODIFY/);
});
