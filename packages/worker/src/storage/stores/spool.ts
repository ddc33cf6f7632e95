import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { writeFailure } from './file-errors.js';

/** Fetched bytes on disk. The file has no name, so nothing is left of it however the process ends. */
export class Spool {
  private readonly descriptor: number;
  private size = 0;

  constructor(private readonly folder: string) {
    const path = join(folder, `partwise-${crypto.randomUUID()}`);
    this.descriptor = this.writing(() => openSync(path, 'wx+', 0o600));
    rmSync(path);
  }

  /** Gives the way to read the bytes back. */
  add(bytes: Uint8Array): (target: Uint8Array, offset: number) => void {
    const start = this.size;
    this.size += bytes.length;
    for (let done = 0; done < bytes.length; )
      done += this.writing(() => writeSync(this.descriptor, bytes, done, bytes.length - done, start + done));
    return this.readerAt(start);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Apart from `add`, whose closures keep the bytes alive. */
  private readerAt(start: number) {
    return (target: Uint8Array, offset: number) => {
      readSync(this.descriptor, target, 0, target.length, start + offset);
    };
  }

  private writing(call: () => number): number {
    try {
      return call();
    } catch (error) {
      throw writeFailure(error, this.folder);
    }
  }
}
