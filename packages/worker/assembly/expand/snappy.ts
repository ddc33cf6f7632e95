// Snappy's raw format: the expanded size, then elements, each a literal or a copy of earlier output.
//
// Where an element starts depends on the one before, and its kind is too irregular to branch on. So SIMD first reads
// every byte of a window as if an element started there, and the copying loop then only hops from one pair to the next.
import { copyBy16, copyMatch } from './copy';

const LITERAL: usize = 0;
const NEAR_COPY: usize = 1;
const FAR_COPY: usize = 3;
/** A literal of up to this size has its size in its tag. */
const SHORT_LITERAL: usize = 60;

const WINDOW: usize = 512;
/** The most input that a simple element takes: one that writes up to 16 bytes, none of which it reads. */
const MAX_STEP: usize = 17;

// Tables in the scratch buffer, by place in the window.
/** The input that the element takes, or 0 if it is not simple. */
const STEPS: usize = 0;
/** The input that it and the next take, or 0 if either is not simple. */
const PAIR_STEPS: usize = 2 * WINDOW;
const SIZES: usize = 4 * WINDOW;
/** Of two bytes each, and 0 for a literal. */
const DISTANCES: usize = 6 * WINDOW;

@inline
function all(value: usize): v128 {
  return i8x16.splat(<i8>value);
}

function readWindow(scratch: usize, input: usize, span: usize): void {
  for (let at: usize = 0; at < span + 16; at += 16) {
    const tag = v128.load(input + at);
    const kind = v128.and(tag, all(3));
    const isLiteral = i8x16.eq(kind, all(LITERAL));
    const isNear = i8x16.eq(kind, all(NEAR_COPY));
    const upper = i16x8.shr_u(v128.xor(tag, kind), 2);
    const size = i8x16.add(v128.bitselect(i8x16.add(v128.and(upper, all(7)), all(3)), upper, isNear), all(1));
    const low = v128.andnot(v128.load(input + at, 1), isLiteral);
    const nearHigh = v128.and(i16x8.shr_u(tag, 5), all(7));
    const high = v128.andnot(v128.bitselect(nearHigh, v128.load(input + at, 2), isNear), isLiteral);
    const overlaps = v128.andnot(i8x16.eq(high, all(0)), v128.or(isLiteral, i8x16.ge_u(low, size)));
    const isOdd = v128.or(v128.or(overlaps, i8x16.eq(kind, all(FAR_COPY))), i8x16.gt_s(size, all(16)));
    v128.store(scratch + at, v128.andnot(i8x16.add(v128.or(kind, v128.and(size, isLiteral)), all(1)), isOdd), STEPS);
    v128.store(scratch + at, size, SIZES);
    const distances = scratch + 2 * at;
    v128.store(distances, v128.shuffle<u8>(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), DISTANCES);
    v128.store(distances, v128.shuffle<u8>(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), DISTANCES + 16);
  }
  for (let at = scratch; at < scratch + span; at += 16) {
    const first = v128.load(at, STEPS);
    const places = i8x16.add(first, i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    const second = v128.or(v128.swizzle(first, places), v128.swizzle(v128.load(at, STEPS + 16), i8x16.sub(places, all(16))));
    v128.store(at, v128.andnot(i8x16.add(first, second), i8x16.eq(second, all(0))), PAIR_STEPS);
  }
}

/** Runs any one element. Returns where its input ends, in the upper word, and its output, or 0 if it is malformed. */
@inline
function runElement(input: usize, inputEnd: usize, outputStart: usize, output: usize, outputEnd: usize): u64 {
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
      if (size == 0 || input > inputEnd) return 0;
    }
    if (size > inputEnd - input || size > outputEnd - output) return 0;
    if (size <= 256) copyBy16(output, input, size);
    else memory.copy(output, input, size);
    input += size;
  } else {
    const isNear = kind == NEAR_COPY;
    const distance = select<usize>(((tag >> 5) << 8) | (next & 255), select<usize>(next, next & 0xffff, kind == FAR_COPY), isNear);
    size = select<usize>(((tag >> 2) & 7) + 4, size, isNear);
    input += 1 + (<usize>1 << (kind - 1));
    if (distance - 1 >= output - outputStart || size > outputEnd - output) return 0;
    copyMatch(output, distance, size);
  }
  return (<u64>input << 32) | (output + size);
}

/** Whether `input .. inputEnd` is well formed and fills `output .. outputEnd` exactly. `scratch` has 5 KB. */
export function expandSnappy(scratch: usize, input: usize, inputEnd: usize, output: usize, outputEnd: usize): bool {
  const outputStart = output;
  while (input < inputEnd && load<u8>(input) >= 128) input++;
  input++;

  while (input < inputEnd) {
    // A pair must start before the end, and where literals are long, most of a window would be read in vain.
    const isWorthIt = inputEnd - input > MAX_STEP && (<usize>load<u8>(input) & 0xc3) != 0xc0;
    const span: usize = isWorthIt ? min(inputEnd - input - MAX_STEP, WINDOW) : 1;
    if (isWorthIt) readWindow(scratch, input, span);
    else store<u8>(scratch, 0, PAIR_STEPS);
    let at: usize = 0;
    do {
      const step = <usize>load<u8>(scratch + at, PAIR_STEPS);
      if (step == 0) {
        const ends = runElement(input + at, inputEnd, outputStart, output, outputEnd);
        if (ends == 0) return false;
        at = <usize>(ends >> 32) - input;
        output = <usize>ends;
        continue;
      }
      const second = at + <usize>load<u8>(scratch + at, STEPS);
      const middle = output + <usize>load<u8>(scratch + at, SIZES);
      const distance = <usize>load<u16>(scratch + 2 * at, DISTANCES);
      const secondDistance = <usize>load<u16>(scratch + 2 * second, DISTANCES);
      if (distance > output - outputStart || secondDistance > middle - outputStart) return false;
      v128.store(output, v128.load(select<usize>(output - distance, input + at + 1, distance != 0)));
      v128.store(middle, v128.load(select<usize>(middle - secondDistance, input + second + 1, secondDistance != 0)));
      output = middle + <usize>load<u8>(scratch + second, SIZES);
      if (output > outputEnd) return false;
      at += step;
    } while (at < span);
    input += at;
  }
  return input == inputEnd && output == outputEnd;
}
