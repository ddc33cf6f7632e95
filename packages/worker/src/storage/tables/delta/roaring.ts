// The portable form of a 64-bit Roaring bitmap: github.com/RoaringBitmap/RoaringFormatSpec.
import { corrupt } from '../../stores/file-errors.js';

const [WITHOUT_RUNS, WITH_RUNS] = [12346, 12347];
/** With runs, fewer containers than this have no table of offsets. */
const FEWEST_WITH_OFFSETS = 4;
const MAX_ARRAY_LENGTH = 4096;
const BLOCK = 2 ** 16;

/** Gives a test of whether a number is in the bitmap. */
export function readRoaring(bytes: Buffer): (value: number) => boolean {
  let at = 0;
  const take = (length: number) => {
    at += length;
    if (at > bytes.length) throw corrupt('a deletion vector ends early');
    return bytes.subarray(at - length, at);
  };
  const container = (count: number, hasRuns: boolean): Uint8Array => {
    if (!hasRuns && count > MAX_ARRAY_LENGTH) return take(BLOCK / 8);
    const bits = new Uint8Array(BLOCK / 8);
    const entries = hasRuns ? take(4 * take(2).readUInt16LE()) : take(2 * count);
    for (let entry = 0; entry < entries.length; entry += hasRuns ? 4 : 2) {
      const first = entries.readUInt16LE(entry);
      const last = hasRuns ? first + entries.readUInt16LE(entry + 2) : first;
      for (let value = first; value <= last; value++) bits[value >> 3] |= 1 << (value & 7);
    }
    return bits;
  };

  const blocks = new Map<number, Uint8Array>();
  for (let buckets = take(8).readUInt32LE(); buckets > 0; buckets--) {
    const high = take(4).readUInt32LE();
    const cookie = take(4).readUInt32LE();
    const mayHaveRuns = (cookie & 0xffff) === WITH_RUNS;
    if (!mayHaveRuns && cookie !== WITHOUT_RUNS) throw corrupt('a deletion vector is not a Roaring bitmap');
    const count = mayHaveRuns ? (cookie >>> 16) + 1 : take(4).readUInt32LE();
    const runFlags = take(mayHaveRuns ? Math.ceil(count / 8) : 0);
    const headers = take(4 * count);
    if (!mayHaveRuns || count >= FEWEST_WITH_OFFSETS) take(4 * count);
    for (let index = 0; index < count; index++) {
      const bits = container(headers.readUInt16LE(4 * index + 2) + 1, mayHaveRuns && isSet(runFlags, index));
      blocks.set(high * BLOCK + headers.readUInt16LE(4 * index), bits);
    }
  }
  return (value) => {
    const bits = blocks.get(Math.floor(value / BLOCK));
    return bits !== undefined && isSet(bits, value % BLOCK);
  };
}

const isSet = (bits: Uint8Array, index: number) => (bits[index >> 3] & (1 << (index & 7))) !== 0;
