import { PartwiseError } from '#planner/errors';
import { asBuffer } from '../../../columns/utf8.js';

interface Charset {
  /** The characters that it cannot express. */
  readonly beyond?: RegExp;
  encode(text: string): Uint8Array;
  /** With U+FFFD for malformed bytes, or if `isStrict` by throwing anything. */
  decode(bytes: Uint8Array, isStrict: boolean): string;
}

const decodeAs = (label: string, bytes: Uint8Array, fatal: boolean, ignoreBOM = true) =>
  new TextDecoder(label, { fatal, ignoreBOM }).decode(bytes);

function malformed(isStrict: boolean): string {
  if (isStrict) throw new RangeError('Malformed bytes');
  return '\ufffd';
}

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const bigEndian = (text: string) => Buffer.from(text, 'utf16le').swap16();

function encodeUtf32(text: string): Uint8Array {
  const codePoints = Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0);
  return Buffer.from(codePoints.buffer).swap32();
}

function decodeUtf32(bytes: Uint8Array, isStrict: boolean): string {
  const buffer = asBuffer(bytes);
  const isLittle = bytes.length >= 4 && buffer.readUInt32LE(0) === 0xfeff;
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const codePoint = at + 4 > bytes.length ? Infinity : isLittle ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
    if (at > 0 || codePoint !== 0xfeff)
      text += codePoint > 0x10ffff ? malformed(isStrict) : String.fromCodePoint(codePoint);
  }
  return text;
}

const CHARSETS = new Map<string, Charset>(
  Object.entries<Charset>({
    'us-ascii': {
      beyond: /\P{ASCII}/gu,
      encode: latin1,
      decode: (bytes, isStrict) =>
        asBuffer(bytes)
          .toString('latin1')
          .replace(/\P{ASCII}/gu, () => malformed(isStrict)),
    },
    'iso-8859-1': {
      beyond: /[\u0100-\u{10ffff}]/gu,
      encode: latin1,
      decode: (bytes) => asBuffer(bytes).toString('latin1'),
    },
    'utf-8': { encode: (text) => Buffer.from(text), decode: (bytes, isStrict) => decodeAs('utf-8', bytes, isStrict) },
    'utf-16': {
      encode: (text) => bigEndian(text && `\ufeff${text}`),
      decode: (bytes, isStrict) =>
        decodeAs(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be', bytes, isStrict, false),
    },
    'utf-16be': { encode: bigEndian, decode: (bytes, isStrict) => decodeAs('utf-16be', bytes, isStrict) },
    'utf-16le': {
      encode: (text) => Buffer.from(text, 'utf16le'),
      decode: (bytes, isStrict) => decodeAs('utf-16le', bytes, isStrict),
    },
    'utf-32': { encode: encodeUtf32, decode: decodeUtf32 },
  }),
);

function charsetNamed(name: string): Charset {
  const charset = CHARSETS.get(name.toLowerCase());
  if (charset) return charset;
  const reason = `The charset must be one of ${[...CHARSETS.keys()].join(', ')}, not '${name}'.`;
  throw new PartwiseError('INVALID_PARAMETER_VALUE.CHARSET', reason);
}

const miscoded = (name: string) =>
  new PartwiseError('MALFORMED_CHARACTER_CODING', `The value is not valid in ${name}.`);

export function encodeText(text: string, name: string, replaces: boolean): Uint8Array {
  const { beyond, encode } = charsetNamed(name);
  if (beyond && !replaces && text.search(beyond) >= 0) throw miscoded(name);
  return new Uint8Array(encode(beyond ? text.replace(beyond, '?') : text));
}

export function decodeText(bytes: Uint8Array, name: string, replaces: boolean): string {
  const { decode } = charsetNamed(name);
  try {
    return decode(bytes, !replaces);
  } catch {
    throw miscoded(name);
  }
}
