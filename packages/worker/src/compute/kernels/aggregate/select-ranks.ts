import type { Passes } from './doubles.js';

const DIGITS = 8;
const RADIX = 256;

/** The values that start with the same digits, among which the wanted one has the rank `rank`. */
interface Search {
  rank: number;
  readonly prefix: Uint8Array;
}

/**
 * The values with these ranks, counted from 0 upward, among more values than fit in memory. Each pass counts one more
 * byte of the values that agree with a wanted one so far, and so learns that byte of it.
 */
export async function selectRanks(passes: Passes, ranks: readonly number[]): Promise<number[]> {
  const searches = ranks.map((rank): Search => ({ rank, prefix: new Uint8Array(DIGITS) }));
  // The prefixes form a tree: `children[node * RADIX + digit]` is the node after that digit, or 0.
  const children = new Int32Array((1 + DIGITS * ranks.length) * RADIX);
  const nodes = ranks.map(() => 0);
  const digits = new Uint8Array(DIGITS);
  const view = new DataView(digits.buffer);
  let nodeCount = 1;
  for (let depth = 0; depth < DIGITS; depth++) {
    const counts = new Float64Array(nodeCount * RADIX);
    for await (const values of passes()) {
      for (const value of values) {
        writeOrdered(value, view);
        let node = 0;
        for (let i = 0; i < depth && (i === 0 || node > 0); i++) node = children[node * RADIX + digits[i]];
        if (depth === 0 || node > 0) counts[node * RADIX + digits[depth]]++;
      }
    }
    for (const [i, search] of searches.entries()) {
      let at = nodes[i] * RADIX;
      while (search.rank >= counts[at]) search.rank -= counts[at++];
      search.prefix[depth] = at % RADIX;
      children[at] ||= nodeCount++;
      nodes[i] = children[at];
    }
  }
  return searches.map(({ prefix }) => readOrdered(new DataView(prefix.buffer)));
}

/** Writes bytes whose order is that of a sorted Float64Array: -0.0 before 0.0, and every NaN last. */
function writeOrdered(value: number, view: DataView): void {
  view.setFloat64(0, value);
  if (Number.isNaN(value)) view.setInt32(0, 0x7ff80000);
  flip(view, view.getInt32(0) >> 31);
}

function readOrdered(view: DataView): number {
  flip(view, ~view.getInt32(0) >> 31);
  return view.getFloat64(0);
}

/** Inverts the sign, and the other bits too when `negative` is -1. */
function flip(view: DataView, negative: number): void {
  view.setInt32(0, view.getInt32(0) ^ (negative | (1 << 31)));
  view.setInt32(4, view.getInt32(4) ^ negative);
}
