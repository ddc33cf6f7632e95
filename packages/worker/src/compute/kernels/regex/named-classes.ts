// Java's named sets of characters, each as the inside of a JavaScript character class.
import { unsupported } from '#planner/errors';
import type { PatternReader } from './pattern-reader.js';

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}';
const CASED = '\\p{Lowercase}\\p{Uppercase}\\p{Lt}';
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}';

/** By default, and under the flag `U` or the prefix `Is`. */
const POSIX = new Map<string, readonly [ascii: string, unicode: string]>([
  ['lower', ['a-z', '\\p{Lowercase}']],
  ['upper', ['A-Z', '\\p{Uppercase}']],
  ['ascii', ['\\0-\\x7f', '\\0-\\x7f']],
  ['alpha', ['a-zA-Z', '\\p{Alphabetic}']],
  ['digit', ['0-9', '\\p{Nd}']],
  ['alnum', ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}']],
  ['punct', ['!-\\/:-@\\[-`\\{-~', '\\p{P}']],
  ['graph', ['!-~', GRAPHIC]],
  ['print', [' -~', `${GRAPHIC}\\p{Z}`]],
  ['blank', [' \\t', '\\p{Zs}\\t']],
  ['cntrl', ['\\0-\\x1f\\x7f', '\\p{Cc}']],
  ['xdigit', ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}']],
  ['space', [' \\t-\\r', '\\p{White_Space}']],
  ['word', ['\\w', WORD]],
]);

const OTHERS = new Map([
  ['javaLowerCase', '\\p{Lowercase}'],
  ['javaUpperCase', '\\p{Uppercase}'],
  ['javaAlphabetic', '\\p{Alphabetic}'],
  ['javaLetter', '\\p{L}'],
  ['javaDigit', '\\p{Nd}'],
  ['javaLetterOrDigit', '\\p{L}\\p{Nd}'],
  ['javaSpaceChar', '\\p{Z}'],
  ['javaWhitespace', '\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000'],
  ['LD', '\\p{L}\\p{Nd}'],
  ['L1', '\\0-\\xff'],
  ['all', '\\p{Any}'],
  ['IsPunctuation', '\\p{P}'],
  ['IsControl', '\\p{Cc}'],
  ['IsTitlecase', '\\p{Lt}'],
  ['IsWhiteSpace', '\\p{White_Space}'],
  ['IsHexDigit', '\\p{Nd}\\p{Hex_Digit}'],
]);

/** V8 has no Unicode blocks. These are the ones that cleaning jobs tend to name. */
const BLOCKS = new Map([
  ['basiclatin', '\\0-\\x7f'],
  ['latin1supplement', '\\x80-\\xff'],
  ['combiningdiacriticalmarks', '\\u0300-\\u036f'],
  ['greek', '\\u0370-\\u03ff'],
  ['cyrillic', '\\u0400-\\u04ff'],
  ['hebrew', '\\u0590-\\u05ff'],
  ['arabic', '\\u0600-\\u06ff'],
  ['devanagari', '\\u0900-\\u097f'],
  ['thai', '\\u0e00-\\u0e7f'],
  ['generalpunctuation', '\\u2000-\\u206f'],
  ['hiragana', '\\u3040-\\u309f'],
  ['katakana', '\\u30a0-\\u30ff'],
  ['cjkunifiedideographs', '\\u4e00-\\u9fff'],
  ['hangulsyllables', '\\uac00-\\ud7af'],
  ['emoticons', '\\u{1f600}-\\u{1f64f}'],
]);

function blockClass(name: string): string {
  const block = BLOCKS.get(name.toLowerCase().replace(/[ _-]/g, ''));
  if (!block) throw unsupported(`the Unicode block ${name} in regular expressions`);
  return block;
}

export const VERTICAL_SPACE = '\\n-\\r\\x85\\u2028\\u2029';

/** The set of `\d`, `\s`, `\w`, `\h` or `\v`. */
export function shorthandClass(letter: string, reader: PatternReader): string | undefined {
  if (letter === 'h') return ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000';
  if (letter === 'v') return VERTICAL_SPACE;
  const name = letter === 'd' ? 'digit' : letter === 's' ? 'space' : letter === 'w' ? 'word' : '';
  return POSIX.get(name)?.[reader.has('U') ? 1 : 0];
}

/** The set of `\p{name}`. */
export function propertyClass(name: string, reader: PatternReader): string {
  const block = /^(?:In|blk=|block=)(.*)/.exec(name);
  if (block) return blockClass(block[1]);
  const bare = name.replace(/^(Is|gc=|general_category=|sc=|script=)/, '');
  const isUnicode = bare !== name || reader.has('U');
  if (reader.has('i') && /^(L[ult]|(Lower|Upper)(case)?)$/.test(bare)) {
    return isUnicode || bare.length === 2 ? CASED : 'a-zA-Z';
  }
  const isPosix = isUnicode || /^(ASCII|XDigit|[A-Z][a-z]+)$/.test(bare);
  const known = OTHERS.get(name) ?? (isPosix ? POSIX.get(bare.toLowerCase())?.[isUnicode ? 1 : 0] : undefined);
  if (known) return known;
  const titled = bare.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  const candidates = bare.length <= 2 ? [bare] : bare === name ? [] : [`Script=${titled}`, titled];
  return candidates.map((each) => `\\p{${each}}`).find(isProperty) ?? reader.fail(`there is no property ${name}`);
}

function isProperty(source: string): boolean {
  try {
    return /^\\p\{[\w=]+\}$/.test(source) && Boolean(new RegExp(source, 'u'));
  } catch {
    return false;
  }
}
