import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type { FileOptions } from '#planner/plan/source';
import { asBuffer } from '../../../columns/utf8.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Encoding } from './layout.js';
import { invalidOption } from './options.js';

export const UTF8 = 'utf-8';
const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 2 ** 16;

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', UTF8],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

/** Loaded on first use, which a UTF-8 file never comes to. */
export const iconv = (): typeof import('iconv-lite') => createRequire(import.meta.url)('iconv-lite');

/** The bytes that an ASCII character takes, and which of them holds its code. */
export function unitOf({ name }: Encoding): { size: number; offset: number } {
  const size = name.startsWith('utf-16') ? 2 : name.startsWith('utf-32') ? 4 : 1;
  return { size, offset: name.endsWith('be') ? size - 1 : 0 };
}

export function encodingOption(options: FileOptions): string | undefined {
  const given = options.encoding ?? options.charset;
  const name = given?.toLowerCase().replace(/^utf[-_]?(8|16|32)[-_]?(le|be)?(-sig)?$/, 'utf-$1$2');
  if (name === undefined || name.startsWith('utf-8')) return name && UTF8;
  const isKnown =
    /^utf-(16|32)/.test(name) || (iconv().encodingExists(name) && iconv().encode('\n,', name).length === 2);
  if (!isKnown) throw invalidOption('encoding', name, 'an encoding such as UTF-16, windows-1251 or Shift_JIS');
  return name;
}

/** The file's encoding, and where its text starts. */
export function detectEncoding(source: ByteSource, options: FileOptions): { encoding: Encoding; start: number } {
  const given = encodingOption(options);
  const sample = asBuffer(source.read(0, Math.min(source.size, SAMPLE_BYTES)));
  const head = sample.toString('latin1', 0, 64);
  const [mark = '', marked] = BYTE_ORDER_MARKS.find(([bytes]) => head.startsWith(bytes)) ?? [];
  const isOrderOpen = given === 'utf-16' || given === 'utf-32';
  const stated = marked ?? (isOrderOpen ? given + (head[0] === '\0' ? 'be' : 'le') : given);
  const encoding = { name: stated ?? guessEncoding(sample, head), isGuessed: stated === undefined };
  if (source.size % unitOf(encoding).size !== 0) throw corrupt(`it ends inside a character of ${encoding.name}`);
  return { encoding, start: mark.length };
}

function guessEncoding(sample: Buffer, head: string): string {
  if (/^([^\0]\0){3}/.test(head)) return 'utf-16le';
  if (/^(\0[^\0]){3}/.test(head)) return 'utf-16be';
  if (isUtf8(sample)) return UTF8;
  const runs = sample.toString('latin1').match(HIGH_BYTES) ?? [];
  const foreign = runs.filter((run) => !isUtf8(Buffer.from(run, 'latin1')));
  // What does not look Western is left for the UTF-8 reader to refuse, which knows the line.
  return 2 * foreign.length > runs.length + 1 && foreign.every(looksWestern) ? WESTERN : UTF8;
}

const HIGH_BYTES = /[\x80-\xff]+/g;

/** Western text has its accents one or two at a time, where other scripts have whole words outside ASCII. */
const looksWestern = (run: string) => !/[\x81\x8d\x8f\x90\x9d]/.test(run) && (run.length < 4 || new Set(run).size < 3);

/**
 * Makes UTF-8 of bytes that are not quite that. Where the encoding is only a guess, stray bytes that look like
 * Windows-1252 are taken for it. `stop` is where the first other fault lies, if there is one; the text then ends there.
 */
export function mendUtf8(bytes: Buffer, { isGuessed }: Encoding): { text: Buffer; stop?: number } {
  const parts: Buffer[] = [];
  const { decode } = iconv();
  let done = 0;
  for (const { 0: run, index } of bytes.toString('latin1').matchAll(HIGH_BYTES)) {
    const stretch = bytes.subarray(index, index + run.length);
    if (isUtf8(stretch)) continue;
    parts.push(bytes.subarray(done, index));
    if (!isGuessed || !looksWestern(run)) return { text: Buffer.concat(parts), stop: index };
    parts.push(Buffer.from(decode(stretch, WESTERN)));
    done = index + run.length;
  }
  return { text: Buffer.concat([...parts, bytes.subarray(done)]) };
}
