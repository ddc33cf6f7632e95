// Everything in a Java regular expression that matches exactly one character.
import { propertyClass, shorthandClass } from './named-classes.js';
import { codePointOf, hexOf, type PatternReader } from './pattern-reader.js';

/** The union of a bracketed list and of whole expressions, which say what JavaScript's brackets cannot. */
export interface CharacterSet {
  readonly listed: string;
  readonly others: readonly string[];
}

const listing = (listed: string): CharacterSet => ({ listed, others: [] });
const matching = (source: string): CharacterSet => ({ listed: '', others: [source] });

const complement = (set: CharacterSet) =>
  matching(set.others.length === 0 ? `[^${set.listed}]` : `(?:(?!${setSource(set)})[^])`);

export function setSource({ listed, others }: CharacterSet): string {
  const choices = listed === '' ? others : [`[${listed}]`, ...others];
  // Choices that overlap would be tried in turn on backtracking, so a lookahead settles the matter once.
  return choices.length === 0 ? '[]' : choices.length === 1 ? choices[0] : `(?:(?=${choices.join('|')})[^])`;
}

const escaped = (codePoint: number) => `\\u{${hexOf(codePoint)}}`;

/** No later code point has a case. */
const LAST_CASED = 0x1e943;

/** JavaScript cannot ignore case in part of a pattern, nor for ASCII alone as Java does, so both cases are listed. */
function rangeSet(first: number, last: number, reader: PatternReader): CharacterSet {
  let listed = first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`;
  const limit = !reader.has('i') ? -1 : reader.has('u') || reader.has('U') ? LAST_CASED : 0x7f;
  for (let codePoint = first; codePoint <= Math.min(last, limit); codePoint++) {
    const character = String.fromCodePoint(codePoint);
    const upper = character.toUpperCase();
    for (const other of new Set([upper, character.toLowerCase(), upper.toLowerCase()])) {
      if (other !== character && other.length === character.length) listed += escaped(codePointOf(other));
    }
  }
  return listing(listed);
}

export function characterSource(character: number | CharacterSet, reader: PatternReader): string {
  if (typeof character !== 'number') return setSource(character);
  return reader.has('i') ? setSource(rangeSet(character, character, reader)) : escaped(character);
}

const CONTROLS = new Map(Object.entries({ t: 9, n: 10, r: 13, f: 12, a: 7, e: 27 }));

/** What follows a backslash, as a code point or a set. */
export function readEscape(reader: PatternReader): number | CharacterSet {
  const pair = reader.match(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
  if (pair) return codePointOf(String.fromCharCode(Number(`0x${pair[1]}`), Number(`0x${pair[2]}`)));
  const hex = reader.match(/x([\da-fA-F]{2})|x\{([\da-fA-F]+)\}|u([\da-fA-F]{4})/y);
  if (hex) return Number(`0x${hex[1] ?? hex[2] ?? hex[3]}`);
  const octal = reader.match(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
  if (octal) return Number(`0o${octal[1]}`);

  const letter = reader.nextCharacter();
  if (!/[\da-zA-Z]/.test(letter)) return codePointOf(letter);
  if (letter === 'c') return codePointOf(reader.nextCharacter()) ^ 0x40;
  const small = letter.toLowerCase();
  const listed =
    small === 'p'
      ? propertyClass(reader.match(/\{([^}]*)\}/y)?.[1] ?? reader.nextCharacter(), reader)
      : shorthandClass(small, reader);
  if (listed !== undefined) return letter === small ? listing(listed) : complement(listing(listed));
  return CONTROLS.get(letter) ?? reader.fail(`\\${letter} is not an escape here`);
}

const readMember = (reader: PatternReader) =>
  reader.accept('\\') ? readEscape(reader) : codePointOf(reader.nextCharacter());

function readItem(reader: PatternReader): CharacterSet {
  if (reader.accept('[')) return reader.nested(() => readClass(reader));
  const first = readMember(reader);
  if (typeof first !== 'number') return first;
  const last = reader.match(/-(?![[\]])/y) ? readMember(reader) : first;
  if (typeof last !== 'number' || last < first) return reader.fail('a range of characters runs backwards');
  return rangeSet(first, last, reader);
}

/** From after the `[` to after the `]`, with nested classes and `&&`. */
export function readClass(reader: PatternReader): CharacterSet {
  const isNegated = reader.accept('^');
  const operands: CharacterSet[][] = [[]];
  for (let isFirst = true; ; isFirst = false) {
    reader.skipComments();
    if (reader.isDone) reader.fail('a [ is not closed');
    if (!isFirst && reader.accept(']')) break;
    if (reader.accept('&&')) operands.push([]);
    else operands[operands.length - 1].push(readItem(reader));
  }
  const [set = listing(''), ...required] = operands
    .filter((items) => items.length > 0)
    .map((items) => ({
      listed: items.map(({ listed }) => listed).join(''),
      others: items.flatMap(({ others }) => others),
    }));
  const conditions = required.map((each) => `(?=${setSource(each)})`).join('');
  const whole = conditions ? matching(`(?:${conditions}${setSource(set)})`) : set;
  return isNegated ? complement(whole) : whole;
}
