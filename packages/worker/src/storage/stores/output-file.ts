import { closeSync, openSync, writeSync } from 'node:fs';

/**
 * A file that grows at its end. It holds no descriptor between writes, so that a task may have any number of them, and
 * one that is killed leaks none.
 */
export class OutputFile {
  size = 0;

  constructor(readonly path: string) {}

  append(pieces: readonly Uint8Array[]): void {
    const descriptor = openSync(this.path, 'a');
    try {
      for (const piece of pieces) {
        // Near the end of the disk a write takes what fits, and only the next one fails.
        for (let done = 0; done < piece.length; ) done += writeSync(descriptor, piece, done);
        this.size += piece.length;
      }
    } finally {
      closeSync(descriptor);
    }
  }
}
