import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts MinIO on loopback, with keys of its own and nothing that calls out. `env` points AWS's variables at it. */
export async function startMinio(buckets = []) {
  const folder = mkdtempSync(join(tmpdir(), 'partwise-minio-'));
  for (const bucket of buckets) mkdirSync(join(folder, 'data', bucket), { recursive: true });
  const address = `127.0.0.1:${await freePort()}`;
  const [accessKeyId, secretAccessKey] = [crypto.randomUUID().slice(0, 16), crypto.randomUUID()];
  const settings = {
    HOME: folder,
    PATH: process.env.PATH,
    MINIO_ROOT_USER: accessKeyId,
    MINIO_ROOT_PASSWORD: secretAccessKey,
    MINIO_UPDATE: 'off',
    MINIO_CALLHOME_ENABLE: 'off',
    MINIO_BROWSER: 'off',
  };
  const args = ['server', '--quiet', '--address', address, join(folder, 'data')];
  const child = spawn(process.env.PARTWISE_MINIO ?? 'minio', args, {
    env: settings,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const stop = () => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(2));
  await once(child, 'spawn').catch((cause) => {
    throw new Error('MinIO did not start. Put it on the PATH, or name it in PARTWISE_MINIO.', { cause });
  });
  child.unref();
  const endpoint = `http://${address}`;
  const isReady = () =>
    fetch(`${endpoint}/minio/health/cluster`).then(
      ({ ok }) => ok,
      () => false,
    );
  for (let attempt = 0; !(await isReady()); attempt++) {
    if (attempt === 600 || child.exitCode !== null) throw new Error('MinIO did not come up.');
    await setTimeout(100);
  }
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith('AWS_'));
  const env = {
    ...Object.fromEntries(others),
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_CONFIG_FILE: join(folder, 'none'),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, 'none'),
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return { endpoint, credentials: { accessKeyId, secretAccessKey }, env };
}
