import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import { decodeUtf8, encodeUtf8 } from '../../../../columns/utf8.js';
import { encodingOption, iconv, UTF8 } from '../encoding.js';
import { refuseUnsupported } from '../options.js';

/** How UTF-8 text becomes a file's bytes. */
export function outputEncoding(options: FileOptions, wantsMark: boolean) {
  refuseUnsupported(options);
  const given = encodingOption(options) ?? UTF8;
  const isOrderOpen = given === 'utf-16' || given === 'utf-32';
  const name = isOrderOpen ? `${given}le` : given;
  const transcode = (bytes: Uint8Array) => (name === UTF8 ? bytes : encodeExactly(decodeUtf8(bytes), name));
  const hasMark = isOrderOpen || (wantsMark && name.startsWith('utf-'));
  const lineEnd = encodeUtf8(options.linesep ?? '\n');
  return {
    lineEnd,
    /** Its one or two bytes, low one first. */
    lineEndWord: lineEnd.reduceRight((word, byte) => (word << 8) | byte, 0),
    byteOrderMark: transcode(encodeUtf8(hasMark ? '\ufeff' : '')),
    transcode,
  };
}

function encodeExactly(text: string, name: string): Uint8Array {
  const { encode, decode } = iconv();
  const survives = (part: string, bytes: Buffer) => decode(bytes, name, { stripBOM: false }) === part;
  const bytes = encode(text, name);
  if (survives(text, bytes)) return bytes;
  const lost = [...text].find((character) => !survives(character, encode(character, name)));
  throw new PartwiseError(
    'MALFORMED_CHARACTER_CODING',
    `The encoding ${name} has no character ${JSON.stringify(lost)}.`,
  );
}
