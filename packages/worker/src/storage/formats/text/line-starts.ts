// Finds places in a file's own bytes, whatever its encoding, at which decoding can start.
import type { FileOptions } from '#planner/plan/source';
import { asBuffer } from '../../../columns/utf8.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { detectEncoding, unitOf } from './encoding.js';
import type { Framing, Stretch } from './layout.js';
import { MAX_RECORD_BYTES, recordTooLong } from './limits.js';
import { countOption } from './options.js';

const BLOCK_BYTES = 4096;

/** The characters from `start` to `end`, one for each unit of the encoding, of which only the ASCII ones are right. */
export function asciiOf(
  source: ByteSource,
  { encoding }: Pick<Framing, 'encoding'>,
  start: number,
  end: number,
): string {
  const { size, offset } = unitOf(encoding);
  const bytes = source.read(start, end - start);
  if (size === 1) return asBuffer(bytes).toString('latin1');
  const units = Buffer.alloc(bytes.length / size);
  for (let i = 0; i < units.length; i++) {
    let sum = 0;
    for (let at = i * size; at < (i + 1) * size; at++) sum += bytes[at];
    units[i] = sum < 0x80 && sum === bytes[i * size + offset] ? sum : 0xff;
  }
  return units.toString('latin1');
}

/** As `asciiOf`, for the first or the last `length` characters. */
export const headOf = (source: ByteSource, text: Stretch, length: number) =>
  asciiOf(source, text, text.start, Math.min(text.end, text.start + unitOf(text.encoding).size * length));

export const tailOf = (source: ByteSource, text: Stretch, length: number) =>
  asciiOf(source, text, Math.max(text.start, text.end - unitOf(text.encoding).size * length), text.end);

/** The first place past `from` that follows a line end, or one of the other `marks`. */
export function nextLineStart(source: ByteSource, framing: Stretch, from: number, marks = ''): number {
  const { size } = unitOf(framing.encoding);
  const pattern = new RegExp(`\r\n|[\r\n${marks}]`);
  for (let block = from - (from % size); block < framing.end; block += BLOCK_BYTES) {
    if (block - from > size * MAX_RECORD_BYTES) throw recordTooLong();
    // One unit more, so that a CRLF is seen whole.
    const match = pattern.exec(asciiOf(source, framing, block, Math.min(block + BLOCK_BYTES + size, framing.end)));
    if (match && size * match.index < BLOCK_BYTES) return block + size * (match.index + match[0].length);
  }
  return framing.end;
}

export function skipLines(source: ByteSource, text: Stretch, count: number): Stretch {
  let { start } = text;
  for (let line = 0; line < count && start < text.end; line++) start = nextLineStart(source, text, start);
  return { ...text, start, firstLine: text.firstLine + count };
}

export const wholeText = (source: ByteSource, options: FileOptions): Stretch => ({
  ...detectEncoding(source, options),
  end: source.size,
  firstLine: 1,
});

/** The file's text, below the lines that the options skip. */
export const findText = (source: ByteSource, options: FileOptions) =>
  skipLines(source, wholeText(source, options), countOption(options, 'skipRows') ?? 0);
