// What each thread of the Piscina pool runs.
import { move, transferableSymbol, valueSymbol } from 'piscina';
import type { Request } from './task/messages.js';
import { TaskRunner } from './task/task-runner.js';

const runner = new TaskRunner();

export default async function handle(request: Request): Promise<unknown> {
  const reply = await runner.handle(request);
  if (reply.kind !== 'ran') return reply;
  const buffers = reply.chunks.map(({ bytes }) => bytes.buffer).filter((buffer) => buffer instanceof ArrayBuffer);
  return move({ [transferableSymbol]: buffers, [valueSymbol]: reply });
}
