import { type HashAlgorithm, wordAt } from './value-hasher.js';

const rotate = (word: number, count: number) => (word << count) | (word >>> (32 - count));

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(mixed: number, length: number): number {
  let hash = mixed ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const murmur3: HashAlgorithm<number> = {
  int: (value, seed) => finish(mix(seed, value), 4),
  long: (low, high, seed) => finish(mix(mix(seed, low), high), 8),
  bytes(bytes, start, end, seed) {
    let hash = seed;
    let at = start;
    for (; at + 4 <= end; at += 4) hash = mix(hash, wordAt(bytes, at));
    // Spark departs from Murmur3 here: each last byte is a signed word of its own.
    for (; at < end; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
    return finish(hash, end - start);
  },
};
