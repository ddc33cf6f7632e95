import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel.js';
import { isPassing } from './failure.js';

/** PySpark's first waits. It goes on for ten minutes, which is long for a server that has gone for good. */
const WAITS_MS = [50, 200, 800, 3200, 10_000, 10_000, 10_000, 10_000, 10_000, 10_000];

/** The waits between the attempts at one call. */
export class Retries {
  private failures = 0;

  constructor(
    private readonly channel: Channel,
    private readonly signal: AbortSignal,
  ) {}

  /** Waits if the call should be made again. A server that has never answered is a wrong address, and fails at once. */
  async after(error: unknown): Promise<boolean> {
    const { channel, signal } = this;
    if (!channel.hasAnswered || !isPassing(error) || this.failures === WAITS_MS.length) return false;
    await sleep(WAITS_MS[this.failures++], undefined, { signal }).catch(() => signal.throwIfAborted());
    return true;
  }

  reset(): void {
    this.failures = 0;
  }
}
