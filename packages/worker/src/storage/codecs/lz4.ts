// LZ4's blocks and the frames around them. The JavaScript libraries for it check no bounds.
import type { Expander, Span } from './expander.js';

const MAGIC = 0x184d2204;
const FLAGS = { dictionary: 1, contentSize: 8, blockChecksum: 16 } as const;
const STORED_BLOCK = 2 ** 31;

export const expandLz4Block = ({ loops }: Expander, input: Span, output: Span) =>
  loops.expandLz4Block(...input, output[0], ...output) >>> 0 === output[1];

export function expandLz4Frame({ loops, bytes }: Expander, [frame, frameEnd]: Span, [outputStart, outputEnd]: Span) {
  const flags = bytes[frame + 4];
  if (bytes.readUInt32LE(frame) !== MAGIC || flags >> 6 !== 1 || flags & FLAGS.dictionary) return false;
  let input = frame + (flags & FLAGS.contentSize ? 15 : 7);
  for (let output = outputStart; output !== 0 && input + 4 <= frameEnd; ) {
    const header = bytes.readUInt32LE(input);
    if (header === 0) return output === outputEnd;
    const start = input + 4;
    const end = start + (header % STORED_BLOCK);
    if (end > frameEnd) break;
    if (header < STORED_BLOCK) output = loops.expandLz4Block(start, end, outputStart, output, outputEnd) >>> 0;
    else output = output + end - start <= outputEnd ? output + bytes.copy(bytes, output, start, end) : 0;
    input = flags & FLAGS.blockChecksum ? end + 4 : end;
  }
  return false;
}

/** Hadoop puts two sizes before each block: expanded, and as it is. */
export function expandHadoopLz4(expander: Expander, [input, inputEnd]: Span, [output, outputEnd]: Span): boolean {
  while (input + 8 <= inputEnd) {
    const filled = output + expander.bytes.readUInt32BE(input);
    const end = input + 8 + expander.bytes.readUInt32BE(input + 4);
    if (end > inputEnd || filled > outputEnd) return false;
    if (!expandLz4Block(expander, [input + 8, end], [output, filled])) return false;
    [input, output] = [end, filled];
  }
  return input === inputEnd && output === outputEnd;
}
