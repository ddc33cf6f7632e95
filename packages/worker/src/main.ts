// What each thread of the Piscina pool runs.
import { createRequire } from 'node:module';
import type { Request } from './task/messages.js';
import { TaskRunner } from './task/task-runner.js';

/** Fewer bytes than this are copied, which spares a worker that returns little the time to import Piscina. */
const TRANSFER_BYTES = 256 * 1024;

const runner = new TaskRunner();
let piscina: typeof import('piscina') | undefined;

export default async function handle(request: Request): Promise<unknown> {
  const reply = await runner.handle(request);
  if (reply.kind !== 'ran') return reply;
  const buffers = reply.chunks.map(({ bytes }) => bytes.buffer).filter((buffer) => buffer instanceof ArrayBuffer);
  if (buffers.reduce((sum, { byteLength }) => sum + byteLength, 0) < TRANSFER_BYTES) return reply;
  // Not `import()`: while that is awaited the next step could start, and this reply would wait for it.
  piscina ??= createRequire(import.meta.url)('piscina') as typeof import('piscina');
  const { move, transferableSymbol, valueSymbol } = piscina;
  return move({ [transferableSymbol]: buffers, [valueSymbol]: reply } as unknown as Parameters<typeof move>[0]);
}
