// The LZ4 block format. Copies move 16 bytes at a time, so both buffers need 32 spare bytes at their ends.

const MIN_MATCH: usize = 4;
/** A length of this size goes on in the bytes that follow. */
const LONG: usize = 15;

@inline
function copy16(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
}

/**
 * Expands `input .. inputEnd` to `output`, and returns where it ended, or 0 if the block is corrupt. Matches may reach
 * back to `outputStart`, into the blocks before this one.
 */
export function expandBlock(input: usize, inputEnd: usize, outputStart: usize, output: usize, outputEnd: usize): usize {
  while (input < inputEnd) {
    const token = <usize>load<u8>(input++);
    let size = token >> 4;
    if (size == LONG) {
      let more: usize = 255;
      while (more == 255 && input < inputEnd && size <= outputEnd) size += more = load<u8>(input++);
    }
    if (size > inputEnd - input || size > outputEnd - output) return 0;
    if (size <= 16) copy16(output, input);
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
    const end = output + size;
    if (distance >= 16) for (; output < end; output += 16) copy16(output, output - distance);
    else if (distance >= 8) for (; output < end; output += 8) store<u64>(output, load<u64>(output - distance));
    else if (distance >= 4) for (; output < end; output += 4) store<u32>(output, load<u32>(output - distance));
    else for (; output < end; output++) store<u8>(output, load<u8>(output - distance));
    output = end;
  }
  return 0;
}
