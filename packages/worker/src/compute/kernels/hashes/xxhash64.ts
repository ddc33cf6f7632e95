import { type HashAlgorithm, wordAt } from './value-hasher.js';
import { Word64 } from './word64.js';

const PRIME_1 = new Word64(0x9e3779b1, 0x85ebca87);
const PRIME_2 = new Word64(0xc2b2ae3d, 0x27d4eb4f);
const PRIME_3 = new Word64(0x165667b1, 0x9e3779f9);
const PRIME_4 = new Word64(0x85ebca77, 0xc2b2ae63);
const PRIME_5 = new Word64(0x27d4eb2f, 0x165667c5);
const MINUS_PRIME_1 = new Word64(~PRIME_1.high, -PRIME_1.low);
const LANE_ROTATIONS = [1, 7, 12, 18];

const input = new Word64();
const lanes = LANE_ROTATIONS.map(() => new Word64());

const inputAt = (bytes: Uint8Array, at: number) => input.set(wordAt(bytes, at + 4), wordAt(bytes, at));
const scramble = (word: Word64) => word.multiply(PRIME_2).rotate(31).multiply(PRIME_1);
const begin = (seed: Word64, length: number) => seed.add(PRIME_5).add(input.set(0, length));
const addLong = (hash: Word64, word: Word64) => hash.xor(scramble(word)).rotate(27).multiply(PRIME_1).add(PRIME_4);
const addInt = (hash: Word64, word: number) =>
  hash.xor(input.set(0, word).multiply(PRIME_1)).rotate(23).multiply(PRIME_2).add(PRIME_3);
const finish = (hash: Word64) => hash.foldDown(33).multiply(PRIME_2).foldDown(29).multiply(PRIME_3).foldDown(32);

function addStripes(hash: Word64, bytes: Uint8Array, start: number, end: number): Word64 {
  for (const lane of lanes) lane.copy(hash);
  lanes[0].add(PRIME_1).add(PRIME_2);
  lanes[1].add(PRIME_2);
  lanes[3].add(MINUS_PRIME_1);
  for (let at = start, i = 0; at < end; at += 8, i = (i + 1) & 3) {
    lanes[i].add(inputAt(bytes, at).multiply(PRIME_2)).rotate(31).multiply(PRIME_1);
  }
  hash.set(0, 0);
  for (let i = 0; i < 4; i++) hash.add(input.copy(lanes[i]).rotate(LANE_ROTATIONS[i]));
  for (const lane of lanes) hash.xor(scramble(lane)).multiply(PRIME_1).add(PRIME_4);
  return hash;
}

/** Each step turns its seed into the hash, in place. */
export const xxhash64: HashAlgorithm<Word64> = {
  int: (value, seed) => finish(addInt(begin(seed, 4), value)),
  long: (low, high, seed) => finish(addLong(begin(seed, 8), input.set(high, low))),
  bytes(bytes, start, end, hash) {
    let at = end - ((end - start) & 31);
    if (at === start) begin(hash, end - start);
    else addStripes(hash, bytes, start, at).add(input.set(0, end - start));
    for (; at + 8 <= end; at += 8) addLong(hash, inputAt(bytes, at));
    for (; at + 4 <= end; at += 4) addInt(hash, wordAt(bytes, at));
    for (; at < end; at++) hash.xor(input.set(0, bytes[at]).multiply(PRIME_5)).rotate(11).multiply(PRIME_1);
    return finish(hash);
  },
};
