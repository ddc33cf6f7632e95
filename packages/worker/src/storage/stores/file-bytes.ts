import { closeSync, openSync, readSync } from 'node:fs';
import type { InputFile } from '#planner/plan/source';
import type { TaskScope } from '../../memory/task-scope.js';
import { copyFetched, fetchedChunks } from './fetched-ranges.js';
import { corrupt, fileChanged } from './file-errors.js';
import { localStore } from './local/store.js';
import { isRemote } from './paths.js';

/** One read of the system moves less than 2 GB. */
const MAX_READ_BYTES = 2 ** 30;

/** Bytes that are read by position. Asking for some that are not there is an error, never a short read. */
export abstract class ByteSource {
  constructor(public size: number) {}

  /** Gives back what opening the file took. */
  close(): void {}

  readInto(target: Uint8Array, position: number): void {
    this.checkRange(position, target.length);
    this.copy(target, position);
  }

  read(position: number, length: number): Uint8Array {
    this.checkRange(position, length);
    const bytes = new Uint8Array(length);
    this.copy(bytes, position);
    return bytes;
  }

  checkRange(position: number, length: number): void {
    if (!(position >= 0 && length >= 0 && position + length <= this.size))
      throw corrupt(`it refers to ${length} bytes at ${position}, but holds only ${this.size}`);
  }

  protected abstract copy(target: Uint8Array, position: number): void;
}

export class MemoryBytes extends ByteSource {
  constructor(private readonly bytes: Uint8Array) {
    super(bytes.length);
  }

  protected copy(target: Uint8Array, position: number): void {
    target.set(this.bytes.subarray(position, position + target.length));
  }
}

/** What `FetchedRanges` hold of a remote file. */
class RemoteBytes extends ByteSource {
  constructor(private readonly file: InputFile) {
    super(file.size);
  }

  protected copy(target: Uint8Array, position: number): void {
    copyFetched(this.file, target, position);
  }
}

class FileBytes extends ByteSource {
  private readonly descriptor: number;

  constructor(private readonly file: InputFile) {
    super(file.size);
    this.descriptor = openSync(file.path, 'r');
  }

  override close(): void {
    closeSync(this.descriptor);
  }

  protected copy(target: Uint8Array, position: number): void {
    for (let done = 0; done < target.length; ) {
      const wanted = Math.min(target.length - done, MAX_READ_BYTES);
      const count = readSync(this.descriptor, target, done, wanted, position + done);
      if (count === 0) throw fileChanged(this.file.name);
      done += count;
    }
  }
}

/** The file, to be read from these bytes in place of its own. */
export const withBytes = <File extends InputFile>(file: File, bytes: ByteSource): File => ({ ...file, bytes });

const open = (file: InputFile & { readonly bytes?: ByteSource }) =>
  file.bytes ?? (isRemote(file.path) ? new RemoteBytes(file) : new FileBytes(file));

/** The whole file in order, for what cannot be read by position. Each chunk is the receiver's. */
export const readChunks = (file: InputFile): AsyncIterable<Uint8Array> =>
  isRemote(file.path) ? fetchedChunks(file) : localStore({}).read(file);

/** Opens a file until `scope` closes. */
export function openFile(file: InputFile, scope: TaskScope): ByteSource {
  const bytes = open(file);
  scope.defer(() => bytes.close());
  return bytes;
}

/** Opens a file for the length of a synchronous call. */
export function withFile<Result>(file: InputFile, use: (bytes: ByteSource) => Result): Result {
  const bytes = open(file);
  try {
    return use(bytes);
  } finally {
    bytes.close();
  }
}
