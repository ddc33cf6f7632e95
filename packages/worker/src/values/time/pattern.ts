// Spark's datetime patterns: those of java.time, less what would read differently from Spark 2's.
import { PartwiseError, unsupported } from '#planner/errors';

export interface PatternField {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type PatternPart =
  | PatternField
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'optional'; readonly parts: readonly PatternPart[] };

/** The numbers of times that each letter may be repeated. */
const COUNTS: Readonly<Record<string, string>> = {
  G: '1234',
  y: '123456',
  D: '123',
  M: '1234',
  L: '1234',
  d: '12',
  Q: '1234',
  q: '1234',
  E: '1234',
  F: '1',
  a: '1',
  h: '12',
  K: '12',
  k: '12',
  H: '12',
  m: '12',
  s: '12',
  S: '123456789',
  V: '2',
  z: '1234',
  O: '14',
  X: '12345',
  x: '12345',
  Z: '12345',
};

const MAX_NESTING = 100;

export function readPattern(pattern: string, use: 'format' | 'parse'): readonly PatternPart[] {
  const open: PatternPart[][] = [[]];
  for (const [token, quoted, letter] of pattern.matchAll(/'((?:[^']|'')*)'|([A-Za-z])\2*|./gs)) {
    const parts = open[open.length - 1];
    if (letter) parts.push(checkedField(pattern, letter, token.length, use));
    else if (quoted !== undefined) parts.push({ kind: 'text', text: quoted.replaceAll("''", "'") || "'" });
    else if (token === '[' && open.length <= MAX_NESTING) {
      open.push([]);
      parts.push({ kind: 'optional', parts: open[open.length - 1] });
    } else if (token === ']' && open.length > 1) open.pop();
    else if ("[]{}#'".includes(token)) throw invalidPattern(pattern, 'WITH_SUGGESTION', `${token} is out of place`);
    else parts.push({ kind: 'text', text: token });
  }
  return open[0];
}

function checkedField(pattern: string, letter: string, count: number, use: 'format' | 'parse'): PatternField {
  if ('YWwuec'.includes(letter)) {
    const reason = `The pattern '${pattern}' has the week-based letter ${letter}: use extract instead, or y for the year.`;
    throw new PartwiseError('INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN', reason);
  }
  if ('gv'.includes(letter)) throw unsupported(`the letter ${letter} in datetime patterns`);
  if ('ABnNp'.includes(letter) || (use === 'parse' && 'EFqQ'.includes(letter)))
    throw invalidPattern(pattern, 'ILLEGAL_CHARACTER', `${letter} cannot be used to ${use}`);
  if (!Object.hasOwn(COUNTS, letter)) throw invalidPattern(pattern, 'WITH_SUGGESTION', `${letter} has no meaning`);
  if (count > 9 || !COUNTS[letter].includes(String(count))) {
    const subclass = 'GMLEQqy'.includes(letter) ? 'LENGTH' : 'WITH_SUGGESTION';
    throw invalidPattern(pattern, subclass, `${letter} cannot be written ${count} times`);
  }
  return { kind: 'field', letter, count };
}

/** Spark has a class of its own for a pattern that Spark 2 would have taken. */
function invalidPattern(pattern: string, subclass: string, why: string): PartwiseError {
  const wasValid = !/[^GyMdkHmsSEDFwWahKzZYuXL\W\d_]|'|XXXX/.test(pattern.replace(/'[^']*'/g, ' '));
  const code = wasValid
    ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION'
    : `INVALID_DATETIME_PATTERN.${subclass}`;
  return new PartwiseError(code, `'${pattern}' is not a valid datetime pattern: ${why}.`);
}

/** With an era, `y` counts up from 1 on both sides of it. Without, there is a year 0 and there are negative years. */
export const hasEra = (parts: readonly PatternPart[]): boolean =>
  parts.some((part) => (part.kind === 'optional' ? hasEra(part.parts) : part.kind === 'field' && part.letter === 'G'));

/** How an `X`, `x` or `Z` field writes an offset. */
export function offsetStyle({ letter, count }: PatternField) {
  const form = letter !== 'Z' ? count : count < 4 ? 2 : 5;
  return {
    separator: form === 3 || form === 5 ? ':' : '',
    needsMinutes: form > 1,
    allowsSeconds: form > 3,
    zeroIsZ: letter === 'X' || (letter === 'Z' && count === 5),
  };
}

export const isLocalisedOffset = ({ letter, count }: PatternField) => letter === 'O' || (letter === 'Z' && count === 4);
