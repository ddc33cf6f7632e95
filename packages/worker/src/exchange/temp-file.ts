import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PartwiseError } from '#planner/errors';

/** A stretch of a temporary file, or of the session's shared pages. */
export interface Chunk {
  readonly position: number;
  readonly size: number;
  readonly isShared: boolean;
}

/** An open temporary file, whose failures are errors that say what the user can do. */
export class TempFile {
  private descriptor: number | undefined;

  private constructor(
    readonly path: string,
    open: () => number,
  ) {
    this.descriptor = this.attempt(open);
  }

  /** The name is new, so a retried task never meets its first attempt's files. */
  static create(folder: string): TempFile {
    const path = join(folder, `spill-${crypto.randomUUID()}`);
    return new TempFile(path, () => {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return openSync(path, 'wx+', 0o600);
    });
  }

  static open(path: string): TempFile {
    return new TempFile(path, () => openSync(path, 'r'));
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length; ) {
      done += this.attempt(() => writeSync(this.opened(), bytes, done, bytes.length - done, position + done));
    }
  }

  read({ position, size }: Chunk, target: Uint8Array): void {
    this.attempt(() => {
      for (let done = 0; done < size; ) {
        const count = readSync(this.opened(), target, done, size - done, position + done);
        if (count === 0) throw new Error('it has been cut short');
        done += count;
      }
    });
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  remove(): void {
    this.close();
    rmSync(this.path, { force: true });
  }

  private opened(): number {
    if (this.descriptor === undefined) throw new Error('it has been closed');
    return this.descriptor;
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      throw tempFileError(this.path, cause as NodeJS.ErrnoException);
    }
  }
}

function tempFileError(path: string, cause: NodeJS.ErrnoException): PartwiseError {
  const folder = dirname(path);
  switch (cause.code) {
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new PartwiseError(
        'DISK_FULL',
        `There is no room for temporary files in ${folder}. Free some space, or choose another tempDir.`,
        { cause },
      );
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
    case 'ENOTDIR':
    case 'EEXIST':
      return new PartwiseError(
        'TEMP_DIR_NOT_WRITABLE',
        `Cannot write temporary files in ${folder} (${cause.code}). Choose another tempDir.`,
        { cause },
      );
    default:
      return new PartwiseError('TEMP_FILE_FAILED', `Cannot use the temporary file ${path}: ${cause.message}.`, {
        cause,
      });
  }
}
