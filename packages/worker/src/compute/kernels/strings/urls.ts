import { PartwiseError } from '#planner/errors';
import type { urlFunctions } from '#planner/functions/strings/urls';
import type { Call } from '#planner/plan/expression';
import { boxed, type KernelsOf } from '../../emit/kernel.js';
import { building, type ResultBuffer } from '../span-results.js';
import { parseUri, type Uri } from './uri.js';

const PARTS = new Map(
  Object.entries<(uri: Uri) => string | undefined>({
    PROTOCOL: (uri) => uri.scheme,
    AUTHORITY: (uri) => uri.authority,
    USERINFO: (uri) => uri.userInfo,
    HOST: (uri) => uri.host,
    PATH: (uri) => uri.path,
    QUERY: (uri) => uri.query,
    FILE: ({ path, query }) => (query === undefined ? path : `${path}?${query}`),
    REF: (uri) => uri.fragment,
  }),
);

const parseUrl =
  ({ mode }: Call) =>
  (url: string, part: string, key?: string) => {
    if (key !== undefined && part !== 'QUERY') return null;
    const uri = parseUri(url);
    if (!uri && mode === 'ansi') {
      throw new PartwiseError('INVALID_URL', `The URL '${url}' is invalid. Use try_parse_url to get NULL.`);
    }
    const text = (uri && PARTS.get(part)?.(uri)) ?? null;
    if (key === undefined || text === null) return text;
    const pair = text.split('&').find((each) => each.startsWith(`${key}=`));
    return pair?.slice(key.length + 1) ?? null;
  };

const KEPT = Array.from({ length: 256 }, (_, byte) => /[\w.*-]/.test(String.fromCharCode(byte)));
const HEX_DIGITS = '0123456789ABCDEF';
const [SPACE, PERCENT, PLUS] = [0x20, 0x25, 0x2b];

function encode(out: ResultBuffer, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    out.push(KEPT[byte] ? byte : byte === SPACE ? PLUS : PERCENT);
    if (KEPT[byte] || byte === SPACE) continue;
    out.push(HEX_DIGITS.charCodeAt(byte >> 4));
    out.push(HEX_DIGITS.charCodeAt(byte & 15));
  }
}

function decode(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) {
    throw new PartwiseError('CANNOT_DECODE_URL', `'${text}' has a % without two hexadecimal digits after it.`);
  }
  // Unlike decodeURIComponent, Java replaces bytes that are not UTF-8.
  const unescapeRun = (run: string) => Buffer.from(run.replaceAll('%', ''), 'hex').toString();
  return text.replaceAll('+', ' ').replace(/(?:%..)+/g, unescapeRun);
}

export const urlKernels: KernelsOf<typeof urlFunctions> = {
  parse_url: boxed(parseUrl),
  url_encode: building(() => encode),
  url_decode: boxed(() => decode),
};
