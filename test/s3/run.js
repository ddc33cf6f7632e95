// Starts MinIO on loopback, and runs the tests that need it: `npm run test:s3 [-- FLAGS FOR VITEST]`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startMinio } from './minio.js';

const { env } = await startMinio();
const args = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/s3/vitest.config.js',
  ...process.argv.slice(2),
];
const [status] = await once(spawn(process.execPath, args, { stdio: 'inherit', env }), 'exit');
process.exitCode = status ?? 1;
