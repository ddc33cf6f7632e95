// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/**
 * The HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO of a URL, or one key's value in its QUERY. A string
 * for `part` or `key` is a value.
 */
export const parseUrl = <A extends Operand, B extends Operand, C extends Operand = never>(
  url: A,
  part: B,
  key?: C,
): Result<string | null, Named<A> | B | C> => invoke('parse_url', [url, part, key], (i) => i === 1 || i === 2);

/** As `parse_url`, but NULL for an invalid URL in ANSI mode too. A string for `part` or `key` is a value. */
export const tryParseUrl = <A extends Operand, B extends Operand, C extends Operand = never>(
  url: A,
  part: B,
  key?: C,
): Result<string | null, Named<A> | B | C> => invoke('try_parse_url', [url, part, key], (i) => i === 1 || i === 2);

/** The text as `application/x-www-form-urlencoded`. */
export const urlEncode = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('url_encode', [text]);

/** Undoes `url_encode`. */
export const urlDecode = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('url_decode', [text]);

/** As `url_decode`, but NULL for a malformed escape. */
export const tryUrlDecode = <A extends Operand>(text: A): Result<string | null, Named<A>> =>
  invoke('try_url_decode', [text]);
