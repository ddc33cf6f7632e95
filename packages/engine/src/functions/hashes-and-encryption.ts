// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Spark's 32-bit Murmur3 hash of the values. NULLs are skipped. */
export const hash = <A extends Operand, const B extends readonly Operand[]>(
  value: A,
  ...more: B
): Result<number, Named<A> | Named<B[number]>> => invoke('hash', [value, ...more]);

/** Spark's 64-bit xxHash of the values. NULLs are skipped. */
export const xxhash64 = <A extends Operand, const B extends readonly Operand[]>(
  value: A,
  ...more: B
): Result<number, Named<A> | Named<B[number]>> => invoke('xxhash64', [value, ...more]);

/** The CRC-32 checksum. */
export const crc32 = <A extends Operand>(bytes: A): Strict<number, Named<A>> => invoke('crc32', [bytes]);

/** The MD5 digest, in hexadecimal. */
export const md5 = <A extends Operand>(bytes: A): Strict<string, Named<A>> => invoke('md5', [bytes]);

/** The SHA-1 digest, in hexadecimal. */
export const sha1 = <A extends Operand>(bytes: A): Strict<string, Named<A>> => invoke('sha1', [bytes]);

/** Another name for `sha1`. */
export const sha: typeof sha1 = (bytes) => invoke('sha', [bytes]);

/** The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal. NULL for any other size. */
export const sha2 = <A extends Operand, B extends Operand>(
  bytes: A,
  bits: B,
): Result<string | null, Named<A> | Named<B>> => invoke('sha2', [bytes, bits]);

/**
 * Encrypts with a key of 16, 24 or 32 bytes, in mode GCM (the default), CBC or ECB. The IV, by default random, leads
 * the result. A string for `mode` or `padding` is a value.
 */
export const aesEncrypt = <
  A extends Operand,
  B extends Operand,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
>(
  input: A,
  key: B,
  mode?: C,
  padding?: D,
  iv?: E,
  aad?: F,
): Strict<Uint8Array, Named<A> | Named<B> | C | D | Named<E> | Named<F>> =>
  invoke('aes_encrypt', [input, key, mode, padding, iv, aad], (i) => i === 2 || i === 3);

/** Undoes `aes_encrypt`. A string for `mode` or `padding` is a value. */
export const aesDecrypt = <
  A extends Operand,
  B extends Operand,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
>(
  input: A,
  key: B,
  mode?: C,
  padding?: D,
  aad?: E,
): Strict<Uint8Array, Named<A> | Named<B> | C | D | Named<E>> =>
  invoke('aes_decrypt', [input, key, mode, padding, aad], (i) => i === 2 || i === 3);

/** As `aes_decrypt`, but NULL where that fails. A string for `mode` or `padding` is a value. */
export const tryAesDecrypt = <
  A extends Operand,
  B extends Operand,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
>(
  input: A,
  key: B,
  mode?: C,
  padding?: D,
  aad?: E,
): Result<Uint8Array | null, Named<A> | Named<B> | C | D | Named<E>> =>
  invoke('try_aes_decrypt', [input, key, mode, padding, aad], (i) => i === 2 || i === 3);
