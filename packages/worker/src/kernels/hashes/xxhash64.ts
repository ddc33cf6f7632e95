// V8 compiles BigInt arithmetic that is cut to 64 bits at once into machine words.
import { type HashAlgorithm, wordAt } from './value-hasher.js';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;

const wrap = (x: bigint) => BigInt.asUintN(64, x);
const rotate = (x: bigint, count: bigint) => wrap(wrap(x) << count) | (wrap(x) >> (64n - count));

const words = new Int32Array(2);
const joined = new BigUint64Array(words.buffer);

function join(low: number, high: number): bigint {
  words[0] = low;
  words[1] = high;
  return joined[0];
}

const laneAt = (bytes: Uint8Array, at: number) => join(wordAt(bytes, at), wordAt(bytes, at + 4));
const round = (hash: bigint, lane: bigint) => wrap(rotate(hash + lane * PRIME_2, 31n) * PRIME_1);
const addLane = (hash: bigint, lane: bigint) => wrap(rotate(hash ^ round(0n, lane), 27n) * PRIME_1 + PRIME_4);
const addWord = (hash: bigint, word: number) => wrap(rotate(hash ^ (join(word, 0) * PRIME_1), 23n) * PRIME_2 + PRIME_3);

function finish(mixed: bigint): bigint {
  let hash = wrap((mixed ^ (mixed >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return hash ^ (hash >> 32n);
}

function stripes(bytes: Uint8Array, start: number, end: number, seed: bigint): bigint {
  const lanes = BigUint64Array.of(seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1);
  for (let at = start, i = 0; at < end; at += 8, i = (i + 1) & 3) lanes[i] = round(lanes[i], laneAt(bytes, at));
  const sum = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum);
}

/** Hashes are unsigned. */
export const xxhash64: HashAlgorithm<bigint> = {
  int: (value, seed) => finish(addWord(wrap(seed + PRIME_5 + 4n), value)),
  long: (low, high, seed) => finish(addLane(wrap(seed + PRIME_5 + 8n), join(low, high))),
  bytes(bytes, start, end, seed) {
    let at = end - ((end - start) & 31);
    let hash = wrap((at > start ? stripes(bytes, start, at, seed) : seed + PRIME_5) + join(end - start, 0));
    for (; at + 8 <= end; at += 8) hash = addLane(hash, laneAt(bytes, at));
    for (; at + 4 <= end; at += 4) hash = addWord(hash, wordAt(bytes, at));
    for (; at < end; at++) hash = wrap(rotate(hash ^ (join(bytes[at], 0) * PRIME_5), 11n) * PRIME_1);
    return finish(hash);
  },
};
