// Lets readers that go by position, and never wait, work on text that is expanded as they go.
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { expandFile } from '../../codecs/expand-file.js';
import { ByteSource, withBytes } from '../../stores/file-bytes.js';

/** The size of a text whose end has not come yet. */
export const UNKNOWN_SIZE = 2 ** 52;

/** Says how much of the text from `start` to `end` is for the reader, where more of it may yet follow. */
export type FindEnd = (text: ByteSource, start: number, end: number, isLast: boolean) => number;

/** Thrown by a read, for `repeat` to catch. */
class NotExpanded {
  constructor(readonly end: number) {}
}

const LF = 0x0a;

/** A damaged file seems to end with its last whole line, and its `damage` is for the user of those lines to raise. */
export class ExpandedText extends ByteSource {
  damage: PartwiseError | undefined;
  private readonly stream: AsyncGenerator<Uint8Array>;
  private readonly chunks: Uint8Array[] = [];
  /** The part of the text that the chunks hold, and how much of it may be read. */
  private start = 0;
  private end = 0;
  private readable = 0;
  /** How far the reader has come. What `findEnd` looks at does not count. */
  private consumed = 0;
  private isPeeking = false;

  /** With `findEnd`, it must be read in order, and keeps nothing that has been read. */
  constructor(
    file: InputFile,
    private readonly findEnd?: FindEnd,
  ) {
    super(UNKNOWN_SIZE);
    this.stream = expandFile(file);
  }

  /** Does the work again, for as long as it asks for text that has not been expanded. */
  async repeat<Result>(work: () => Result): Promise<Result> {
    for (;;) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof NotExpanded)) throw this.damage ?? error;
        // Work that starts over each time gets ever more.
        await this.expandTo(this.findEnd ? error.end : Math.max(error.end, 4 * this.end));
      }
    }
  }

  async stop(): Promise<void> {
    await this.stream.return(undefined);
  }

  override checkRange(position: number, length: number): void {
    if (this.size === UNKNOWN_SIZE && position + length > this.readable) throw new NotExpanded(position + length);
    super.checkRange(position, length);
  }

  protected copy(target: Uint8Array, position: number): void {
    const { chunks } = this;
    if (this.findEnd && !this.isPeeking) {
      while (this.start + chunks[0].length <= position) this.start += chunks.shift()?.length ?? 0;
      this.consumed = position + target.length;
    }
    for (let i = 0, at = this.start; at < position + target.length; at += chunks[i++].length) {
      const part = chunks[i].subarray(Math.max(0, position - at), position + target.length - at);
      if (part.length > 0) target.set(part, Math.max(0, at - position));
    }
  }

  private async expandTo(wanted: number): Promise<void> {
    for (let isLast = false; this.readable < wanted && !isLast; ) {
      isLast = !(await this.takeChunk());
      this.readable = this.end;
      if (this.findEnd && !this.damage) {
        this.isPeeking = true;
        this.readable = this.findEnd(this, this.start, this.end, isLast);
        this.isPeeking = false;
      }
      if (isLast) this.size = this.readable;
    }
  }

  private async takeChunk(): Promise<boolean> {
    try {
      const { done, value } = await this.stream.next();
      if (done) return false;
      this.chunks.push(value);
      this.end += value.length;
      return true;
    } catch (error) {
      if (!(error instanceof PartwiseError) || error.code !== 'FAILED_READ_FILE.CORRUPT') throw error;
      this.damage = error;
      this.end = this.start + 1 + Buffer.concat(this.chunks).lastIndexOf(LF);
      if (this.end < this.consumed) throw error;
      return false;
    }
  }
}

/** Runs `work` on the text of a file, of which it keeps in memory what it has expanded. It may run more than once. */
export async function withText<File extends InputFile, Result>(file: File, work: (file: File) => Result) {
  if (!file.compression) return { result: work(file) };
  const text = new ExpandedText(file);
  try {
    return { result: await text.repeat(() => work(withBytes(file, text))), damage: text.damage };
  } finally {
    await text.stop();
  }
}
