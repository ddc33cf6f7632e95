// Zstandard's frames (RFC 8878). Node 20 has no decoder, and the libraries work only in memories of their own.
import { PartwiseError, unsupported } from '#planner/errors';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import { corrupt } from '../stores/file-errors.js';
import { type Expander, heapExpander, type Span } from './expander.js';

const MAGIC = 0xfd2fb528;
/** With any last digit. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const FLAGS = { checksum: 4, reserved: 8, singleSegment: 32 } as const;
const BLOCK = { raw: 0, oneByte: 1, compressed: 2 } as const;
const MAX_BLOCK_BYTES = 2 ** 17;
/** As the reference decoder's, which is what `zstd --long` needs. */
const MAX_WINDOW_BYTES = 2 ** 27;
/** A stream's window is moved back once it has advanced this far. */
const SLIDE_BYTES = { least: 2 ** 20, most: 2 ** 24 };

/** Decodes one frame after another into `start .. end`, of which `start .. at` is what matches may refer to. */
class Frames {
  start = 0;
  at = 0;
  end = 0;
  /** How far back the matches of this frame may reach. */
  windowSize = 0;
  /** Where the bytes that the checksum has not yet taken begin. */
  hashed = 0;
  isInFrame = false;

  constructor(private readonly expander: Expander) {}

  /** Yields how many bytes it needs next, which are never more than a block's, and takes their address. */
  *read(): Generator<number, never, number> {
    const { bytes } = this.expander;
    for (;;) {
      this.isInFrame = false;
      const magic = bytes.readUInt32LE(yield 4);
      this.isInFrame = true;
      if (magic === MAGIC) yield* this.frame();
      else if (magic >>> 4 !== SKIPPABLE_MAGIC >>> 4) throw damaged('does not start as one');
      else
        for (let left = bytes.readUInt32LE(yield 4); left > 0; left -= MAX_BLOCK_BYTES)
          yield Math.min(left, MAX_BLOCK_BYTES);
    }
  }

  private *frame(): Generator<number, void, number> {
    const { loops, bytes, state } = this.expander;
    const flags = bytes[yield 1];
    if (flags & FLAGS.reserved) throw damaged('has an unknown flag');
    const window = flags & FLAGS.singleSegment ? undefined : bytes[yield 1];
    if ((yield* this.integer([0, 1, 2, 4][flags & 3])) !== 0) throw unsupported('Zstandard frames with a dictionary');
    const sizeBytes = [window === undefined ? 1 : 0, 2, 4, 8][flags >> 6];
    const statedSize = (yield* this.integer(sizeBytes)) + (sizeBytes === 2 ? 256 : 0);
    this.windowSize = window === undefined ? statedSize : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
    this.start = this.hashed = this.at;
    loops.startZstdFrame(state);
    let size = 0;
    for (let header = 0; (header & 1) === 0; ) {
      header = bytes.readUIntLE(yield 3, 3);
      const [kind, blockSize] = [(header >> 1) & 3, header >> 3];
      if (blockSize > MAX_BLOCK_BYTES) throw damaged('has a block of an impossible size');
      const input = yield kind === BLOCK.oneByte ? 1 : blockSize;
      const end = this.block(kind, input, blockSize);
      if (end === 0) throw damaged('has a damaged block');
      size += end - this.at;
      this.at = end;
      this.hashed = flags & FLAGS.checksum ? loops.addToHash(state, this.hashed, end) >>> 0 : end;
    }
    if (sizeBytes > 0 && size !== statedSize) throw damaged('does not expand to its stated size');
    if (flags & FLAGS.checksum && bytes.readInt32LE(yield 4) !== loops.finishHash(state, this.hashed, this.at, size))
      throw damaged('does not match its checksum');
  }

  private *integer(size: number): Generator<number, number, number> {
    const at = yield size;
    return this.expander.bytes.subarray(at, at + size).reduceRight((sum, byte) => 256 * sum + byte, 0);
  }

  /** Where the block's output ends, or 0. */
  private block(kind: number, input: number, size: number): number {
    const { loops, bytes, state } = this.expander;
    const end = Math.min(this.end, this.at + MAX_BLOCK_BYTES);
    if (kind === BLOCK.compressed)
      return loops.expandZstdBlock(state, input, input + size, this.start, this.at, end) >>> 0;
    if (kind > BLOCK.compressed || this.at + size > end) return 0;
    if (kind === BLOCK.raw) bytes.copyWithin(this.at, input, input + size);
    else bytes.fill(bytes[input], this.at, this.at + size);
    return this.at + size;
  }
}

const damaged = (how: string) => corrupt(`a Zstandard frame ${how}`);

export function expandZstd(expander: Expander, [input, inputEnd]: Span, output: Span): boolean {
  const frames = new Frames(expander);
  [frames.at, frames.end] = output;
  const steps = frames.read();
  for (let needed = steps.next().value; needed <= inputEnd - input; ) {
    const at = input;
    input += needed;
    needed = steps.next(at).value;
  }
  return !frames.isInFrame && input === inputEnd && frames.at === frames.end;
}

/** The content of a file's frames, holding only their window. Each chunk that it gives is borrowed until the next. */
export async function* expandZstdStream(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const [state, input, window] = [new HeapBuffer(), new HeapBuffer(), new HeapBuffer()];
  try {
    const expander = heapExpander();
    const frames = new Frames({ ...expander, state: state.reserve(expander.loops.ZSTD_STATE_BYTES.value).byteOffset });
    const pending = input.reserve(MAX_BLOCK_BYTES);
    const steps = frames.read();
    let [needed, held] = [steps.next().value, 0];
    for await (let chunk of chunks) {
      while (held + chunk.length >= needed) {
        pending.set(chunk.subarray(0, needed - held), held);
        [chunk, held] = [chunk.subarray(needed - held), 0];
        if (frames.end - frames.at < MAX_BLOCK_BYTES) slide(frames, window);
        const { at } = frames;
        needed = steps.next(input.address).value;
        if (frames.at > at) yield expander.bytes.subarray(at, frames.at);
      }
      pending.set(chunk, held);
      held += chunk.length;
    }
    if (frames.isInFrame || held > 0) throw damaged('ends too soon');
  } finally {
    for (const buffer of [state, input, window]) buffer.release();
  }
}

/** Makes room for more blocks, keeping what matches and the checksum still need. */
function slide(frames: Frames, window: HeapBuffer): void {
  const { windowSize, start, hashed, at } = frames;
  if (windowSize > MAX_WINDOW_BYTES)
    throw new PartwiseError(
      'EXCEED_LIMIT_LENGTH',
      `A Zstandard frame needs a window of ${windowSize} bytes, and the limit is 128 MB. Compress with --long=27 or less.`,
    );
  const from = Math.min(hashed, Math.max(start, at - windowSize));
  window.bytes().copyWithin(0, from - window.address, at - window.address);
  const size = windowSize + Math.min(Math.max(windowSize, SLIDE_BYTES.least), SLIDE_BYTES.most);
  frames.start = window.reserve(size, at - from).byteOffset;
  frames.hashed = frames.start + hashed - from;
  frames.at = frames.start + at - from;
  frames.end = frames.start + size;
}
