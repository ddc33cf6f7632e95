import type { MaskOptions, stringFormFunctions } from '#planner/functions/strings/string-forms';
import type { Call } from '#planner/plan/expression';
import type { Long } from '#planner/types/value';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { boxed, boxedWithNulls, bytewise, type KernelsOf } from '../../emit/kernel.js';
import { building, type ResultBuffer } from '../span-results.js';
import { widthOfCharacter } from './code-points.js';
import { stringFormatter } from './format-string.js';

type Bytes = Uint8Array;

const [SPACE, QUOTE, BACKSLASH, ZERO] = [0x20, 0x27, 0x5c, 0x30];

function firstCodePoint(bytes: Bytes, start: number, end: number): number {
  if (start === end) return 0;
  if (bytes[start] < 0x80) return bytes[start];
  return decodeUtf8(bytes, start, Math.min(start + widthOfCharacter(bytes[start]), end)).codePointAt(0) ?? 0;
}

const character = (code: Long) =>
  code < 0 ? '' : String.fromCharCode(typeof code === 'number' ? code % 256 : Number(code % 256n));

/** Title case differs from upper case in digraphs, and where one letter becomes several. */
function titleCase(letter: string): string {
  const digraph = ['ǆǅ', 'ǉǈ', 'ǌǋ', 'ǳǲ'].find(([lower]) => lower === letter.toLowerCase());
  if (digraph) return digraph[1];
  // Modern Georgian has an upper case and no title case.
  if (/[\u10d0-\u10ff]/.test(letter)) return letter;
  const upper = letter.toUpperCase();
  if (letter === 'ŉ') return upper;
  // A Greek iota subscript stays one, where upper case makes it a letter.
  if (/.\u0345/u.test(letter.normalize('NFD'))) {
    const title = `${upper.slice(0, -1)}\u0345`;
    return title.normalize().length === 1 ? title.normalize() : title;
  }
  const [first, ...rest] = upper;
  return first + rest.join('').toLowerCase();
}

/** The first letter is not lowered on the way, which would turn İ into two. The others are, within the word. */
const titleWord = (word: string, first: string) =>
  titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);

function capitalise(out: ResultBuffer, bytes: Bytes, start: number, end: number): void {
  out.reserve(end - start);
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x80) {
      out.appendText(decodeUtf8(bytes, start, end).replace(/([^ ])[^ ]*/gu, titleWord));
      return;
    }
    const wrongCase = at === start || bytes[at - 1] === SPACE ? 0x61 : 0x41;
    out.bytes[at - start] = (byte - wrongCase) >>> 0 < 26 ? byte ^ 0x20 : byte;
  }
  out.length = end - start;
}

function quote(out: ResultBuffer, bytes: Bytes, start: number, end: number): void {
  out.push(QUOTE);
  for (let at = start; at < end; at++) {
    if (bytes[at] === QUOTE) out.push(BACKSLASH);
    out.push(bytes[at]);
  }
  out.push(QUOTE);
}

/** For A to Z. A vowel (0) parts two equal sounds, whereas H and W (-) do not. */
const SOUNDS = '0123012-02245501262301-202';

const letterIndex = (byte: number) => ((byte | 0x20) - 0x61) >>> 0;

function soundex(out: ResultBuffer, bytes: Bytes, start: number, end: number): void {
  if (start === end || letterIndex(bytes[start]) >= 26) {
    out.append(bytes, start, end);
    return;
  }
  out.push(bytes[start] & ~0x20);
  let previous = SOUNDS[letterIndex(bytes[start])];
  for (let at = start + 1; at < end && out.length < 4; at++) {
    const sound = SOUNDS[letterIndex(bytes[at])] ?? '0';
    if (sound === '-') continue;
    if (sound !== '0' && sound !== previous) out.push(sound.charCodeAt(0));
    previous = sound;
  }
  while (out.length < 4) out.push(ZERO);
}

function hasLuhnChecksum(bytes: Bytes, start: number, end: number): boolean {
  let sum = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return false;
    sum += (end - at) % 2 === 1 ? digit : 2 * digit - (digit > 4 ? 9 : 0);
  }
  return start < end && sum % 10 === 0;
}

function mask({ options }: Call) {
  const [upper, lower, digit, other] = options as MaskOptions;
  // Spark masks UTF-16 units, and neither half of a pair is a letter or a digit.
  const replace = (kept: string, isUpper?: string, isLower?: string, isDigit?: string) =>
    kept.length > 1
      ? (other?.repeat(2) ?? kept)
      : ((isUpper ? upper : isLower ? lower : isDigit ? digit : other) ?? kept);
  return (text: string | null) => text?.replace(/(\p{Uppercase})|(\p{Lowercase})|(\p{Nd})|./gsu, replace) ?? null;
}

function sentences() {
  const [bySentence, byWord] = (['sentence', 'word'] as const).map(
    (granularity) => new Intl.Segmenter('en', { granularity }),
  );
  const wordsOf = (sentence: string) => {
    const words: string[] = [];
    let joinAt = -1;
    for (const { segment, index } of byWord.segment(sentence)) {
      // Java keeps a hyphenated word whole.
      if (/^[\p{L}\p{Nd}]/u.test(segment)) {
        words.push(index === joinAt && /^\p{L}/u.test(segment) ? `${words.pop()}-${segment}` : segment);
        if (/\p{L}$/u.test(segment) && sentence[index + segment.length] === '-') joinAt = index + segment.length + 1;
      }
    }
    return words;
  };
  return (text: string | null) =>
    text === null ? null : Array.from(bySentence.segment(text), ({ segment }) => wordsOf(segment));
}

export const stringFormKernels: KernelsOf<typeof stringFormFunctions> = {
  ascii: bytewise(() => firstCodePoint),
  chr: boxed(() => character),
  initcap: building(() => capitalise),
  quote: building(() => quote),
  soundex: building(() => soundex),
  luhn_check: bytewise(() => hasLuhnChecksum),
  mask: boxedWithNulls(mask),
  format_string: boxedWithNulls(({ args }) => stringFormatter(args.slice(1).map(({ type }) => type))),
  sentences: boxedWithNulls(sentences),
};
