import type { hashFunctions } from '#planner/functions/strings/hashes';
import { toLong, type Value } from '#planner/types/value';
import { storageOf } from '../../../columns/column.js';
import { not } from '../../emit/code-writer.js';
import { boxed, bytewise, type Kernel, type KernelsOf } from '../../emit/kernel.js';
import { present, valueCode } from '../../emit/operand.js';
import { spanCode } from '../span-results.js';
import { aesDecrypt, aesEncrypt } from './aes.js';
import { loadCrypto } from './load-crypto.js';
import { murmur3 } from './murmur3.js';
import { type HashAlgorithm, valueHasher } from './value-hasher.js';
import { Word64 } from './word64.js';
import { xxhash64 } from './xxhash64.js';

type Bytes = Uint8Array;

const hashing = <Hash>(algorithm: HashAlgorithm<Hash>, seed: () => Hash, finish: (hash: Hash) => Value): Kernel => ({
  emit({ args, type }, g) {
    const hash = g.variable(`${g.constant(seed)}()`);
    for (const argument of args) {
      const operand = g.evaluate(argument);
      g.when(not(operand.isNull), () => {
        const [step, value] =
          storageOf(operand.type).layout === 'bytes'
            ? [algorithm.bytes, spanCode(g, operand)]
            : [valueHasher(operand.type, algorithm), valueCode(g, operand)];
        g.line(`${hash} = ${g.constant(step)}(${value}, ${hash});`);
      });
    }
    return present(g, type, `${g.constant(finish)}(${hash})`);
  },
});

const words = new Int32Array(2);
const joined = new BigInt64Array(words.buffer);

function longOf({ high, low }: Word64): Value {
  words[0] = low;
  words[1] = high;
  return toLong(joined[0]);
}

function crc32() {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  return (bytes: Bytes, start: number, end: number) => {
    let crc = -1;
    for (let at = start; at < end; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 0xff];
    return ~crc >>> 0;
  };
}

function digest(algorithm: string, bytes: Bytes, start: number, end: number): string {
  const crypto = loadCrypto();
  const data = bytes.subarray(start, end);
  // The one-shot form, which is much quicker on short values, came in Node 20.12.
  return crypto.hash?.(algorithm, data, 'hex') ?? crypto.createHash(algorithm).update(data).digest('hex');
}

const SHA2 = new Map([0, 224, 256, 384, 512].map((bits) => [bits, `sha${bits || 256}`]));

export const hashKernels: KernelsOf<typeof hashFunctions> = {
  hash: hashing(
    murmur3,
    () => 42,
    (hash) => hash,
  ),
  xxhash64: hashing(xxhash64, () => new Word64(0, 42), longOf),
  crc32: bytewise(crc32),
  md5: bytewise(() => digest.bind(null, 'md5')),
  sha1: bytewise(() => digest.bind(null, 'sha1')),
  sha2: bytewise(() => (bytes: Bytes, start: number, end: number, bits: number) => {
    const algorithm = SHA2.get(bits);
    return algorithm ? digest(algorithm, bytes, start, end) : null;
  }),
  aes_encrypt: boxed(() => aesEncrypt),
  aes_decrypt: boxed(() => aesDecrypt),
};
