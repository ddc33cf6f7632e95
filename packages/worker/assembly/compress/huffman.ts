// The literals section of a Zstandard block (RFC 8878, sections 3.1.1.3.1 and 4.2).
import { closeStream, lowBits, putBits } from './bits';
import { bitsBefore, buildTable, clearCounts, countSymbol, firstState, nextState } from './fse';

const MAX_CODE_BITS: u32 = 11;
/** Fewer literals do not repay a tree. */
const MIN_LITERALS: usize = 256;
const RAW_HEADER_BYTES: usize = 3;
const HEADER_BYTES: usize = 5;
const WEIGHT_LOG: u32 = 6;

// The parts of the scratch space, which starts with two counts for each byte.
/** The bytes that occur, as `count << 8 | byte`, in rising order. */
const LEAVES: usize = 2048;
/** For the leaves and then the inner nodes: first the count, then the parent, then the depth. */
const NODES: usize = 3072;
/** For each byte, `code << 8 | length`. */
const CODES: usize = 5120;
const WEIGHTS: usize = 6144;
const WEIGHT_TABLE: usize = 6400;

/** Returns the section's end. */
export function writeLiterals(literals: usize, size: usize, out: usize, space: usize): usize {
  const end: usize = size < MIN_LITERALS ? 0 : writeCoded(literals, size, out + HEADER_BYTES, space);
  if (end != 0) {
    store<u32>(out, 0b1110 | (size << 4) | ((end - out - HEADER_BYTES) << 22));
    store<u8>(out, (end - out - HEADER_BYTES) >> 10, 4);
    return end;
  }
  store<u32>(out, 0b1100 | (size << 4));
  memory.copy(out + RAW_HEADER_BYTES, literals, size);
  return out + RAW_HEADER_BYTES + size;
}

/** The tree and four streams, or 0 where they would save next to nothing. */
function writeCoded(literals: usize, size: usize, out: usize, space: usize): usize {
  const count = sortLeaves(literals, size, space);
  // Raising the smallest counts makes the tree shallower.
  let floor = <u32>size >> (MAX_CODE_BITS + 1);
  while (buildTree(count, floor, space) > MAX_CODE_BITS) floor += 1 + floor / 2;
  let bits: usize = 0;
  for (let at = space; at < space + 4 * count; at += 4) bits += (load<u32>(at, LEAVES) >> 8) * load<u32>(at, NODES);
  if (bits / 8 + 64 + size / 64 > size) return 0;
  const sizes = writeWeights(assignCodes(count, space), out, space);
  if (sizes == 0) return 0;
  const quarter = (size + 3) >> 2;
  out = sizes + 6;
  for (let i: usize = 0; i < 4; i++) {
    const end = writeStream(literals + i * quarter, literals + min(size, (i + 1) * quarter), out, space);
    if (i < 3) store<u16>(sizes + 2 * i, end - out);
    out = end;
  }
  return out;
}

/** Returns how many different bytes there are, which it makes at least two. */
function sortLeaves(literals: usize, size: usize, space: usize): u32 {
  memory.fill(space, 0, LEAVES);
  // Neighbours go to different counters, so that a run of one byte does not wait for its own stores.
  for (let at = literals; at + 1 < literals + size; at += 2) {
    countSymbol(space, load<u8>(at));
    countSymbol(space + 1024, load<u8>(at, 1));
  }
  const last = <u32>load<u8>(literals + size - 1);
  countSymbol(space, last);
  countSymbol(space, last ^ 1);
  let count: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    const leaf = ((load<u32>(space + 4 * byte) + load<u32>(space + 4 * byte, 1024)) << 8) | byte;
    if (leaf < 256) continue;
    let at = space + 4 * count++;
    for (; at > space && load<u32>(at - 4, LEAVES) > leaf; at -= 4) store<u32>(at, load<u32>(at - 4, LEAVES), LEAVES);
    store<u32>(at, leaf, LEAVES);
  }
  return count;
}

/** Gives each leaf its depth, and returns the greatest. Inner nodes are made in rising order, so two queues do. */
function buildTree(count: u32, floor: u32, space: usize): u32 {
  const nodes = space + NODES;
  const firstInner = nodes + 4 * count;
  const root = firstInner + 4 * (count - 2);
  for (let at = space; at < space + 4 * count; at += 4) store<u32>(at, max(load<u32>(at, LEAVES) >> 8, floor), NODES);
  for (let parent = firstInner, leaf = nodes, inner = firstInner; parent <= root; parent += 4) {
    let sum: u32 = 0;
    for (let side = 0; side < 2; side++) {
      const takesLeaf = leaf < firstInner && (inner == parent || load<u32>(leaf) <= load<u32>(inner));
      const child = takesLeaf ? leaf : inner;
      if (takesLeaf) leaf += 4;
      else inner += 4;
      sum += load<u32>(child);
      store<usize>(child, parent);
    }
    store<u32>(parent, sum);
  }
  store<u32>(root, 0);
  for (let node = root - 4; node >= nodes; node -= 4) store<u32>(node, load<u32>(load<usize>(node)) + 1);
  return load<u32>(nodes);
}

/** Returns the highest byte that has a code. */
function assignCodes(count: u32, space: usize): u32 {
  const longest = load<u32>(space, NODES);
  let highest: u32 = 0;
  memory.fill(space + WEIGHTS, 0, 256);
  for (let at = space; at < space + 4 * count; at += 4) {
    const byte = <u32>load<u8>(at, LEAVES);
    store<u8>(space + byte, longest + 1 - load<u32>(at, NODES), WEIGHTS);
    highest = max(highest, byte);
  }
  for (let weight: u32 = 1, code: u32 = 0; weight <= longest; weight++, code >>= 1) {
    for (let byte: u32 = 0; byte <= highest; byte++)
      if (<u32>load<u8>(space + byte, WEIGHTS) == weight) store<u32>(space + 4 * byte, (code++ << 8) | (longest + 1 - weight), CODES);
  }
  return highest;
}

/** The first `count` weights, from which a reader works out the last. Returns their end, or 0 if they are too long. */
function writeWeights(count: u32, out: usize, space: usize): usize {
  const weights = space + WEIGHTS;
  if (count <= 128) {
    store<u8>(out++, 127 + count);
    store<u8>(weights + count, 0);
    for (let at = weights; at < weights + count; at += 2) store<u8>(out++, (load<u8>(at) << 4) | load<u8>(at, 1));
    return out;
  }
  const table = space + WEIGHT_TABLE;
  clearCounts(table);
  for (let at = weights; at < weights + count; at++) countSymbol(table, load<u8>(at));
  const stream = buildTable(table, count, WEIGHT_LOG, out + 1);
  store<u8>(stream, 0);
  // Two states take turns.
  let state = firstState(table, load<u8>(weights + count - 1));
  let other = firstState(table, load<u8>(weights + count - 2));
  let position: u32 = 0;
  for (let at = weights + count - 3; at >= weights; at--) {
    const bits = bitsBefore(table, state, load<u8>(at));
    position = putBits(stream, position, lowBits(state, bits), bits);
    const next = nextState(table, state >> bits, load<u8>(at));
    state = other;
    other = next;
  }
  position = putBits(stream, position, lowBits(state, WEIGHT_LOG), WEIGHT_LOG);
  const end = closeStream(stream, putBits(stream, position, lowBits(other, WEIGHT_LOG), WEIGHT_LOG));
  store<u8>(out, end - out - 1);
  return end - out - 1 < 128 ? end : 0;
}

@inline
function codeAt(at: usize, space: usize): u64 {
  return load<u32>(space + 4 * <usize>load<u8>(at), CODES);
}

function writeStream(start: usize, end: usize, out: usize, space: usize): usize {
  store<u8>(out, 0);
  let position: u32 = 0;
  for (; end - start >= 4; end -= 4) {
    const a = codeAt(end - 4, space);
    const b = codeAt(end - 3, space);
    const c = codeAt(end - 2, space);
    const d = codeAt(end - 1, space);
    // A shift takes only the low bits of its count, which are the length.
    const bits = ((((((a >> 8) << b) | (b >> 8)) << c) | (c >> 8)) << d) | (d >> 8);
    position = putBits(out, position, bits, <u32>(a + b + c + d) & 255);
  }
  for (; end > start; end--) position = putBits(out, position, codeAt(end - 1, space) >> 8, <u32>codeAt(end - 1, space) & 255);
  return closeStream(out, position);
}
