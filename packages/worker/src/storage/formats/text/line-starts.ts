// Finds places in a file's own bytes, whatever its encoding, at which decoding can start.
import { asBuffer } from '../../../columns/utf8.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { unitOf } from './encoding.js';
import type { Framing } from './layout.js';
import { MAX_RECORD_BYTES, recordTooLong } from './limits.js';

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

/** The first place past `from` that follows a line end, or one of the other `marks`. */
export function nextLineStart(source: ByteSource, framing: Omit<Framing, 'grammar'>, from: number, marks = ''): number {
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

export function skipLines(source: ByteSource, framing: Omit<Framing, 'grammar'>, count: number): number {
  let at = framing.start;
  for (let line = 0; line < count && at < framing.end; line++) at = nextLineStart(source, framing, at);
  return at;
}
