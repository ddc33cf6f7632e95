import { PartwiseError } from '#planner/errors';

export const PAGE_BYTES = 2 ** 16;

/** A WebAssembly memory that never grows. Unlike a stretch of the arena, it goes back to the system once it is garbage. */
export function allocateMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    throw new PartwiseError(
      'UNABLE_TO_ACQUIRE_MEMORY',
      'The system refused to allocate a WebAssembly memory. Each one reserves up to 10 GB of address space, however ' +
        'little of it is used: lift any limit on virtual memory (ulimit -v), or run Node.js 20.15 or later with ' +
        '--disable-wasm-trap-handler.',
      { cause },
    );
  }
}
