// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** The bytes in Base64, with CR LF after every 76 characters unless `spark.sql.chunkBase64String.enabled` is false. */
export const base64 = <A extends Operand>(bytes: A): Strict<string, Named<A>> => invoke('base64', [bytes]);

/** The bytes that Base64 text stands for. Characters outside Base64's alphabet are skipped. */
export const unbase64 = <A extends Operand>(text: A): Strict<Uint8Array, Named<A>> => invoke('unbase64', [text]);

/**
 * The bytes of a string in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32. A string for `charset` is
 * a value.
 */
export const encode = <A extends Operand, B extends Operand>(text: A, charset: B): Strict<Uint8Array, Named<A> | B> =>
  invoke('encode', [text, charset], (i) => i === 1);

/**
 * Undoes `encode`. `decode(value, search, result, ..., [default])` gives the result for the first equal search. A
 * string for `charset` or `cases` is a value.
 */
export const decode = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  value: A,
  charset: B,
  ...cases: C
): Result<string | null, Named<A> | B | C[number]> =>
  invoke('decode', [value, charset, ...cases], (i) => i === 1 || i >= 2);

/**
 * The bytes that text stands for in the format 'hex' (the default), 'base64' or 'utf-8'. A string for `format` is a
 * value.
 */
export const toBinary = <A extends Operand, B extends Operand = never>(
  text: A,
  format?: B,
): Result<Uint8Array | null, Named<A> | B> => invoke('to_binary', [text, format], (i) => i === 1);

/** As `to_binary`, but NULL for malformed text. A string for `format` is a value. */
export const tryToBinary = <A extends Operand, B extends Operand = never>(
  text: A,
  format?: B,
): Result<Uint8Array | null, Named<A> | B> => invoke('try_to_binary', [text, format], (i) => i === 1);

/** Whether the string's bytes are valid UTF-8. */
export const isValidUtf8 = <A extends Operand>(text: A): Strict<boolean, Named<A>> => invoke('is_valid_utf8', [text]);

/** The string with U+FFFD for each sequence that is not valid UTF-8. */
export const makeValidUtf8 = <A extends Operand>(text: A): Strict<string, Named<A>> =>
  invoke('make_valid_utf8', [text]);

/** The string, or an error if it is not valid UTF-8. */
export const validateUtf8 = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('validate_utf8', [text]);

/** The string, or NULL if it is not valid UTF-8. */
export const tryValidateUtf8 = <A extends Operand>(text: A): Result<string | null, Named<A>> =>
  invoke('try_validate_utf8', [text]);
