import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PartwiseError } from '#planner/errors';

const ignore = () => {};
const cleanups = new Set<() => void>();
let signalExit: typeof import('signal-exit') | undefined;
let stopListening: (() => void) | undefined;

/**
 * Runs `cleanup` if the process ends, by exit or by a signal, before the returned function is called. A host that
 * handles a signal itself keeps control of it, and nothing listens while there is nothing to clean up.
 */
export function onProcessEnd(cleanup: () => void): () => void {
  cleanups.add(cleanup);
  if (!stopListening) {
    // Node.js ignores this signal, so that a file over the size limit is an error. signal-exit alone would make it fatal.
    if (!process.listeners('SIGXFSZ').includes(ignore)) process.on('SIGXFSZ', ignore);
    signalExit ??= createRequire(import.meta.url)('signal-exit') as typeof import('signal-exit');
    stopListening = signalExit.onExit(() => {
      for (const each of cleanups) each();
    });
  }
  return () => {
    cleanups.delete(cleanup);
    if (cleanups.size > 0) return;
    stopListening?.();
    stopListening = undefined;
  };
}

/** A private folder that is made only when needed, by whichever thread needs it first, and after `guard`. */
export class TempFolder {
  private name: string | undefined;
  private unguard: (() => void) | undefined;

  constructor(
    private readonly parent: string,
    /** Stops whatever might still write here, when the process is ending. */
    private readonly stopWriters: () => void = () => {},
  ) {}

  /** Chosen on first use, since `crypto` is slow to load and most small jobs need no folder. */
  get path(): string {
    this.name ??= `partwise-${crypto.randomUUID()}`;
    return join(this.parent, this.name);
  }

  /** From now on, the folder is also removed if the process ends. */
  guard(): void {
    this.unguard ??= onProcessEnd(() => {
      this.stopWriters();
      this.delete();
    });
  }

  create(): string {
    this.guard();
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
    } catch (cause) {
      const reason = `Cannot make a temporary folder: ${(cause as Error).message}. Choose another tempDir.`;
      throw new PartwiseError('TEMP_DIR_NOT_WRITABLE', reason, { cause });
    }
    return this.path;
  }

  remove(): void {
    if (!this.unguard) return;
    this.delete();
    this.unguard();
    this.unguard = undefined;
  }

  private delete(): void {
    // Most jobs never make it, and `rmSync` finds that out by way of an exception.
    if (!existsSync(this.path)) return;
    try {
      rmSync(this.path, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
    } catch {
      // The job's own outcome is the one to report.
    }
  }
}
