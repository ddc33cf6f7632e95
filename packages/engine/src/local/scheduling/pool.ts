import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import type * as piscina from 'piscina';
import { PartwiseError } from '#planner/errors';
import { freeAddressSpace } from '../../machine.js';
import type { Thread, ThreadListener } from './threads.js';

// It is CommonJS, which `import` would first scan for exports.
const { Piscina, queueOptionsSymbol } = createRequire(import.meta.url)('piscina') as typeof piscina;

/** How long a killed worker may take to exit before it is given up: a blocking system call cannot be interrupted. */
const EXIT_WAIT_MS = 200;
/** The time that halted workers get to return from a call that makes a file. An ending process cannot await them. */
const HALT_WAIT_MS = 20;
/** For a thread's compiled code, heap and stack. */
const THREAD_ADDRESS_BYTES = 2 ** 30;

/** V8 aborts the whole process when a thread that is starting cannot reserve its address space. */
function checkAddressSpace(workers: number): void {
  if (freeAddressSpace() >= workers * THREAD_ADDRESS_BYTES) return;
  throw new PartwiseError(
    'UNABLE_TO_ACQUIRE_MEMORY',
    'The limit on virtual memory (ulimit -v) leaves no room for the workers. Each reserves 1 GB of address space, and ' +
      'up to 10 GB for each of its WebAssembly memories, however little of it is used. Lift the limit.',
  );
}

/**
 * The worker threads. Piscina starts them, replaces them and carries their messages; which of them gets a step is the
 * scheduler's choice, since a paused task can only go on where it is.
 */
export class Pool {
  private readonly piscina: piscina.Piscina;
  private readonly numbers = new Set<number>();
  private halted = false;

  constructor(
    { workers, heapMb }: { workers: number; heapMb: number },
    private readonly listener: ThreadListener,
  ) {
    checkAddressSpace(workers);
    this.piscina = new Piscina({
      filename: new URL('./worker.cjs', import.meta.url).href,
      minThreads: workers,
      maxThreads: workers,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: heapMb },
      loadBalancer: (task, all) => {
        const wanted = Reflect.get(task, queueOptionsSymbol) as { threadId: number };
        return all.find(({ id }) => id === wanted.threadId) ?? null;
      },
    });
    this.piscina.on('workerCreate', ({ id }) => {
      const worker = this.piscina.threads.find(({ threadId }) => threadId === id);
      if (worker) this.adopt(worker);
    });
    // An idle worker's error. Piscina replaces the worker, unless it died while starting.
    this.piscina.on('error', (error) => {
      if (this.piscina.threads.length === 0) listener.broken(error);
    });
  }

  halt(): void {
    if (this.halted) return;
    this.halted = true;
    for (const worker of this.piscina.threads) worker.terminate();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, HALT_WAIT_MS);
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  private adopt(worker: Worker): void {
    let number = 1;
    while (this.numbers.has(number)) number++;
    this.numbers.add(number);
    const { threadId } = worker;
    let alive = true;
    const lose = (cause: unknown) => {
      if (!alive) return;
      alive = false;
      this.numbers.delete(number);
      this.listener.lost(thread, cause);
    };
    const thread: Thread = {
      number,
      send: (request) => this.piscina.run({ ...request, [queueOptionsSymbol]: { threadId } }),
      kill: () => {
        worker.terminate();
        setTimeout(lose, EXIT_WAIT_MS, new Error('The worker was stopped.')).unref();
      },
    };
    worker.on('error', lose);
    worker.on('exit', (code) => lose(new Error(`The worker exited with code ${code}.`)));
    this.listener.added(thread);
  }
}
