// Rewrites a Java regular expression for V8, which compiles it to machine code.
import { unsupported } from '#planner/errors';
import { characterSource, readClass, readEscape, setSource } from './character-class.js';
import { shorthandClass, VERTICAL_SPACE } from './named-classes.js';
import { codePointOf, PatternReader } from './pattern-reader.js';

export interface JavaRegex {
  /** Global, so `lastIndex` must be set before each use. */
  readonly expression: RegExp;
  /** For each of Java's groups from 0, its number in `expression`, which has more of them. */
  readonly groups: readonly number[];
  readonly names: ReadonlyMap<string, number>;
  /** Groups of `expression` that a repetition may pass by. V8 then forgets their earlier match, whereas Java keeps it. */
  readonly forgetful: ReadonlySet<number>;
  readonly isEmpty: boolean;
  /** Runs of plain text that every match holds. */
  readonly requiredTexts: readonly string[];
}

const LINE_END = '\\n\\r\\x85\\u2028\\u2029';
const OUTSIDE_CRLF = '(?!(?<=\\r)\\n)';

class Translator {
  /** The names that groups have in the output. Numbers are known only at the end, as `X*+` wraps X after the fact. */
  readonly groups: string[] = [];
  readonly names = new Map<string, number>();
  /** Whether a back reference ignores case, which JavaScript can do only for a whole pattern. */
  foldsReferences = false;
  hasExactCase = false;
  readonly forgetful = new Set<string>();
  /** The groups so far that a match may pass by. */
  private readonly optional = new Set<string>();
  private atomics = 0;
  /** What was last read in a row, unless it was a choice. In the end, that is the whole pattern. */
  terms: readonly string[] = [];

  constructor(private readonly reader: PatternReader) {}

  alternatives(): string {
    const { reader } = this;
    const before = this.groups.length;
    const choices: string[][] = [[]];
    for (reader.skipComments(); !reader.isDone && !reader.isAt(')'); reader.skipComments()) {
      if (reader.accept('|')) choices.push([]);
      else choices[choices.length - 1].push(this.term());
    }
    if (choices.length > 1) for (const name of this.groups.slice(before)) this.optional.add(name);
    this.terms = choices.length > 1 ? [] : choices[0];
    return choices.map((terms) => terms.join('')).join('|');
  }

  private term(): string {
    const { reader } = this;
    const before = this.groups.length;
    const atom = this.atom();
    reader.skipComments();
    const quantifier = atom === '' ? null : reader.match(/([?*+]|\{\d+(?:,\d*)?\})([?+]?)/y);
    if (!quantifier) return atom;
    for (const name of this.groups.slice(before)) {
      if (quantifier[1] !== '?' && this.optional.has(name)) this.forgetful.add(name);
      if (/^([?*]|\{0)/.test(quantifier[1])) this.optional.add(name);
    }
    const repeated = `(?:${atom})${quantifier[1]}`;
    return quantifier[2] === '+' ? this.atomic(repeated) : repeated + quantifier[2];
  }

  /** A lookahead is never backtracked into. */
  private atomic(source: string): string {
    const name = `a${this.atomics++}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  private atom(): string {
    const { reader } = this;
    // Java lets a count repeat nothing.
    if (reader.match(/\{\d+(?:,\d*)?\}[?+]?/y)) return '';
    const character = reader.nextCharacter();
    if (!'(^$.'.includes(character) && !reader.has('i')) this.hasExactCase = true;
    const lineEnd = reader.has('d') ? '\\n' : LINE_END;
    switch (character) {
      case '(':
        return this.group();
      case '[':
        return setSource(readClass(reader));
      case '\\':
        return this.escape();
      case '.':
        return reader.has('s') ? '[^]' : `[^${lineEnd}]`;
      case '^':
        return reader.has('m') ? `(?<![^${lineEnd}])${OUTSIDE_CRLF}(?!$)` : '^';
      case '$':
        return reader.has('m') ? `(?![^${lineEnd}])${reader.has('d') ? '' : OUTSIDE_CRLF}` : this.endOfLastLine();
      default:
        if ('?*+{'.includes(character)) reader.fail(`${character} has nothing to repeat, or is malformed`);
        return characterSource(codePointOf(character), reader);
    }
  }

  private endOfLastLine(): string {
    return this.reader.has('d') ? '(?=\\n?$)' : `(?:$|(?=(?:\\r\\n|[${LINE_END}])$)${OUTSIDE_CRLF})`;
  }

  private escape(): string {
    const { reader } = this;
    const name = reader.match(/k<(\w+)>/y)?.[1];
    if (name) return this.reference(this.names.get(name) ?? reader.fail(`there is no group named ${name}`));
    const digit = reader.match(/[1-9]/y);
    if (digit) {
      let group = Number(digit[0]);
      for (let next = 0; next < 10 && 10 * group + next <= this.groups.length; next++) {
        if (reader.accept(String(next))) [group, next] = [10 * group + next, -1];
      }
      return this.reference(group);
    }
    const word = `[${reader.has('U') ? shorthandClass('w', reader) : '\\p{L}\\p{Nd}_'}]`;
    const special = reader.match(/b\{g\}|[AzZbBRGXN]/y)?.[0];
    switch (special) {
      case undefined:
        return characterSource(readEscape(reader), reader);
      case 'A':
        return '^';
      case 'z':
        return '$';
      case 'Z':
        return this.endOfLastLine();
      case 'b':
        return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
      case 'B':
        return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`;
      case 'R':
        return `(?:\\r\\n|[${VERTICAL_SPACE}])`;
      default:
        throw unsupported(`\\${special} in regular expressions`);
    }
  }

  private reference(group: number): string {
    // To a group that took no part, Java's reference fails and JavaScript's succeeds.
    if (this.optional.has(`g${group}`))
      throw unsupported('a back reference to an optional group in a regular expression');
    this.foldsReferences ||= this.reader.has('i');
    return group > this.groups.length ? '[]' : `\\k<g${group}>`;
  }

  private group(): string {
    const { reader } = this;
    const outerFlags = reader.flags;
    const change = reader.match(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    if (change) {
      const [, on, off = '', closer] = change;
      reader.flags = [...new Set(outerFlags + on)].filter((flag) => !off.includes(flag)).join('');
      if (closer === ')') return '';
    }
    const kind = change ? '?:' : (reader.match(/\?(?:<?[=!]|>)/y)?.[0] ?? this.capture());
    const body = reader.nested(() => this.alternatives());
    if (!reader.accept(')')) reader.fail('a ( is not closed');
    reader.flags = outerFlags;
    return kind === '?>' ? this.atomic(body) : `(${kind}${body})`;
  }

  private capture(): string {
    const { reader, groups, names } = this;
    const name = reader.match(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (reader.isAt('?')) reader.fail('it has an unknown flag or kind of group');
    groups.push(`g${groups.length + 1}`);
    if (name && names.has(name)) reader.fail(`two groups are named ${name}`);
    if (name) names.set(name, groups.length);
    return `?<g${groups.length}>`;
  }
}

/** The terms that are one character, joined where they are neighbours. Bytes cannot show a surrogate or a U+FFFD. */
function plainRuns(terms: readonly string[]): string[] {
  const runs = [''];
  for (const term of terms) {
    const hex = /^\\u\{(?!d[89a-f]..\}|fffd\})(\w+)\}$/.exec(term)?.[1];
    if (hex) runs[runs.length - 1] += String.fromCodePoint(Number(`0x${hex}`));
    else runs.push('');
  }
  return runs.filter((run) => run !== '');
}

export function translateRegex(pattern: string): JavaRegex {
  const reader = new PatternReader(pattern);
  const translator = new Translator(reader);
  const named = translator.alternatives();
  if (!reader.isDone) reader.fail('a ) closes nothing');
  if (translator.foldsReferences && translator.hasExactCase) {
    throw unsupported('a back reference in a regular expression that ignores case only in part');
  }
  // Numbered groups spare each match an object of names.
  const numbers = new Map<string, number>();
  const source = named
    .replace(/\(\?<([ag]\d+)>/g, (_, name) => numbers.set(name, numbers.size + 1) && '(')
    .replace(/\\k<(\w+)>/g, (_, name) => `(?:\\${numbers.get(name)})`);
  try {
    const expression = new RegExp(source, translator.foldsReferences ? 'giu' : 'gu');
    // V8 finds that a pattern is too large only on its first use.
    expression.test('');
    return {
      expression,
      groups: [0, ...translator.groups.map((name) => numbers.get(name) ?? 0)],
      names: translator.names,
      forgetful: new Set(Array.from(translator.forgetful, (name) => numbers.get(name) ?? 0)),
      isEmpty: pattern === '',
      requiredTexts: plainRuns(translator.terms),
    };
  } catch (error) {
    return reader.fail(String(error).replace(/.*: /s, '').toLowerCase());
  }
}
