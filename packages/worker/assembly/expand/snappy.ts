// Snappy's raw format: the expanded size, then literals and copies of earlier output.
import { copyBy16, copyMatch } from './copy';

const LITERAL: usize = 0;
/** A literal of up to this size has its size in its tag. */
const SHORT_LITERAL: usize = 60;

/** Whether `input .. inputEnd` is well formed and fills `output .. outputEnd` exactly. */
export function expandSnappy(input: usize, inputEnd: usize, output: usize, outputEnd: usize): bool {
  const outputStart = output;
  while (input < inputEnd && load<u8>(input) >= 128) input++;
  input++;

  while (input < inputEnd) {
    const tag = <usize>load<u8>(input);
    const next = <usize>load<u32>(input, 1);
    const kind = tag & 3;
    let size = (tag >> 2) + 1;
    if (kind == LITERAL) {
      input++;
      if (size > SHORT_LITERAL) {
        const sizeBytes = size - SHORT_LITERAL;
        size = (next & (<usize>-1 >> (32 - 8 * sizeBytes))) + 1;
        input += sizeBytes;
        if (size == 0 || input > inputEnd) return false;
      }
      if (size > inputEnd - input || size > outputEnd - output) return false;
      if (size <= 256) copyBy16(output, input, size);
      else memory.copy(output, input, size);
      input += size;
    } else {
      // Which kind of copy comes next is too irregular to branch on.
      const distance = select<usize>(((tag >> 5) << 8) | (next & 255), select<usize>(next & 0xffff, next, kind == 2), kind == 1);
      size = select<usize>(((tag >> 2) & 7) + 4, size, kind == 1);
      input += 1 + (<usize>1 << (kind - 1));
      if (distance - 1 >= output - outputStart || size > outputEnd - output) return false;
      copyMatch(output, distance, size);
    }
    output += size;
  }
  return input == inputEnd && output == outputEnd;
}
