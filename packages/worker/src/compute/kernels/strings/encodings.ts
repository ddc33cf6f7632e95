import { isUtf8 } from 'node:buffer';
import { PartwiseError } from '#planner/errors';
import type { CodingOptions, encodingFunctions } from '#planner/functions/strings/encodings';
import type { Call } from '#planner/plan/expression';
import { asBuffer, decodeUtf8 } from '../../../columns/utf8.js';
import { boxed, bytewise, type KernelsOf } from '../../emit/kernel.js';
import { unhex } from '../math/bases.js';
import { checkStringSize } from '../size-limits.js';
import { decodeText, encodeText } from './charsets.js';

type Bytes = Uint8Array;

const malformed = (text: string, format: string) =>
  new PartwiseError('CONVERSION_INVALID_INPUT', `'${text}' is not valid ${format}. Use try_to_binary to get NULL.`);

const toBase64 =
  ({ options: isChunked }: Call) =>
  (bytes: Bytes, start: number, end: number) => {
    checkStringSize(Math.ceil(((end - start) * 4) / 3));
    const text = asBuffer(bytes).toString('base64', start, end);
    return isChunked && text.length > 76 ? text.replace(/.{76}(?!$)/g, '$&\r\n') : text;
  };

/** As Java's MIME decoder: padding is optional, but where present it must be right, and must end the data. */
function fromBase64(text: string): Bytes {
  const [, digits, padding] = /^([^=]*)(.*)$/.exec(text.replace(/[^A-Za-z\d+/=]/g, '')) ?? [];
  const rest = digits.length % 4;
  const isPadded = rest > 1 && /^=+$/.test(padding) && text.startsWith('='.repeat(4 - rest), text.indexOf('='));
  if (rest === 1 || (padding !== '' && !isPadded)) throw malformed(text, 'base64');
  return new Uint8Array(Buffer.from(digits, 'base64'));
}

function strictBinary(text: string, format: string): Bytes {
  const packed = text.replace(/\s/g, '');
  const isBase64 = /^[A-Za-z\d+/]*={0,2}$/.test(packed) && (!packed.endsWith('=') || packed.length % 4 === 0);
  const bytes = format === 'hex' ? unhex(text) : isBase64 ? fromBase64(text) : null;
  if (bytes === null) throw malformed(text, format);
  return bytes;
}

function isValid(bytes: Bytes, start: number, end: number): boolean {
  while (start < end && bytes[start] < 0x80) start++;
  return start === end || isUtf8(bytes.subarray(start, end));
}

function validate(bytes: Bytes, start: number, end: number): string {
  if (isValid(bytes, start, end)) return decodeUtf8(bytes, start, end);
  const shown = asBuffer(bytes).toString('hex', start, Math.min(end, start + 32));
  throw new PartwiseError('INVALID_UTF8_STRING', `The string that starts x'${shown}' is not valid UTF-8.`);
}

const replaces = ({ options }: Call) => (options as CodingOptions).replaces;

export const encodingKernels: KernelsOf<typeof encodingFunctions> = {
  base64: bytewise(toBase64),
  unbase64: boxed(() => fromBase64),
  encode: boxed((call) => (text: string, charset: string) => encodeText(text, charset, replaces(call))),
  decode: boxed((call) => (bytes: Bytes, charset: string) => decodeText(bytes, charset, replaces(call))),
  strict_binary: boxed(() => strictBinary),
  is_valid_utf8: bytewise(() => isValid),
  make_valid_utf8: bytewise(() => decodeUtf8),
  validate_utf8: bytewise(() => validate),
};
