// The LZ4 block format.
import { copyBy16, copyMatch } from './copy';

const MIN_MATCH: usize = 4;
/** A length of this size goes on in the bytes that follow. */
const LONG: usize = 15;

/**
 * Expands `input .. inputEnd` to `output`, and returns where it ended, or 0 if the block is corrupt. Matches may reach
 * back to `outputStart`, into the blocks before this one.
 */
export function expandLz4Block(input: usize, inputEnd: usize, outputStart: usize, output: usize, outputEnd: usize): usize {
  while (input < inputEnd) {
    const token = <usize>load<u8>(input++);
    let size = token >> 4;
    if (size == LONG) {
      let more: usize = 255;
      while (more == 255 && input < inputEnd && size <= outputEnd) size += more = load<u8>(input++);
    }
    if (size > inputEnd - input || size > outputEnd - output) return 0;
    if (size <= 256) copyBy16(output, input, size);
    else memory.copy(output, input, size);
    input += size;
    output += size;
    if (input == inputEnd) return output;

    if (inputEnd - input < 2) return 0;
    const distance = <usize>load<u16>(input);
    input += 2;
    size = token & 15;
    if (size == LONG) {
      let more: usize = 255;
      while (more == 255 && input < inputEnd && size <= outputEnd) size += more = load<u8>(input++);
    }
    size += MIN_MATCH;
    if (distance == 0 || distance > output - outputStart || size > outputEnd - output) return 0;
    copyMatch(output, distance, size);
    output += size;
  }
  return 0;
}
