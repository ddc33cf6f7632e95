import { Readable } from 'node:stream';

/** A job's bytes. The job starts with the first read, and is cancelled when the stream is destroyed. */
export class ByteStream extends Readable {
  readonly #controller = new AbortController();
  readonly #chunks: AsyncGenerator<Uint8Array, void, undefined>;
  readonly #destinations = new Set<unknown>();

  constructor(start: (signal: AbortSignal) => AsyncGenerator<Uint8Array, void, undefined>, signal?: AbortSignal) {
    super();
    this.#chunks = start(this.#controller.signal);
    const abort = () => this.#controller.abort(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.once('close', () => signal?.removeEventListener('abort', abort));
  }

  override _read(): void {
    this.#chunks.next().then(
      ({ done, value }) => (done ? this.push(null) : value.length > 0 ? this.push(value) : this._read()),
      (error) => this.destroy(error),
    );
  }

  override _destroy(error: Error | null, finish: (error: Error | null) => void): void {
    this.#controller.abort();
    this.#chunks.return().then(
      () => finish(error),
      () => finish(error),
    );
  }

  /** Node's own `pipe` only pauses when the destination closes, which would leave the job of a lost client waiting. */
  override pipe<Destination extends NodeJS.WritableStream>(destination: Destination, options?: { end?: boolean }) {
    this.#destinations.add(destination);
    destination.once('close', () => {
      if (this.#destinations.delete(destination) && this.#destinations.size === 0) this.destroy();
    });
    return super.pipe(destination, options);
  }

  override unpipe(destination?: NodeJS.WritableStream): this {
    // Node unpipes a destination that closes, too.
    const isGone = (destination as { destroyed?: boolean } | undefined)?.destroyed;
    if (!destination) this.#destinations.clear();
    else if (!isGone) this.#destinations.delete(destination);
    return super.unpipe(destination);
  }
}
