// Each function returns the guess that it was given when that already holds the value.
import { BIGINT, type DataType, sameType } from '#planner/types/data-type';
import { patternParser } from '../../../../values/time/parse-pattern.js';
import type { DecimalMark, Notation } from '../layout.js';
import { MAX_RECORD_FIELDS, MAX_STRUCT_FIELDS } from '../limits.js';
import { isCode, plainNumber, typeHolding } from '../number-spelling.js';
import { isVersion, readTime } from '../time-spelling.js';
import { Misfit, parseCell, type Tree } from '../tree.js';
import { type Guess, type NumberGuess, type StructGuess, TEXT, type TimeGuess, UNKNOWN } from './guess.js';

export const NULL_WORDS = /^(?:|null|none|na|n\/a|#n\/a|<na>|nat|nil|\\n)$/i;

/** NULL in any column but one of text. */
export const isNullWord = (text: string) => NULL_WORDS.test(text);

const BOOLEAN: Guess = { kind: 'boolean' };
const NO_FIELDS: StructGuess = { kind: 'struct', fields: [] };
const JSON_NUMBER: NumberGuess = { kind: 'number', types: { '.': BIGINT }, differs: false };

export const anyNumber = ({ decimalMark }: Notation): NumberGuess => ({
  kind: 'number',
  types: decimalMark ? { [decimalMark]: BIGINT } : { '.': BIGINT, ',': BIGINT },
  differs: false,
});

/** Widens guesses by the text of CSV cells. */
export function cellWidener(notation: Notation): (guess: Guess, cell: string) => Guess {
  const { dateFormat, timestampFormat, timeZone } = notation;
  const asDate = dateFormat === undefined ? undefined : patternParser(dateFormat, 'date', timeZone);
  const asTimestamp = timestampFormat === undefined ? undefined : patternParser(timestampFormat, 'timestamp', timeZone);
  const anyTime: TimeGuess = { kind: 'time', hasClock: notation.hasNoDates ?? false };
  const byPattern = (guess: TimeGuess, text: string): Guess | undefined => {
    if (asDate && asDate(text) !== null) return guess;
    if (asTimestamp && asTimestamp(text) !== null) return guess.hasClock ? guess : { ...guess, hasClock: true };
    return undefined;
  };
  return (guess, cell) => {
    const text = cell.trim();
    if (guess.kind === 'text' || isNullWord(text)) return guess;
    const isNew = guess.kind === 'unknown';
    let wider: Guess | undefined;
    if (isNew || guess.kind === 'time') {
      const time = guess.kind === 'time' ? guess : anyTime;
      wider = byPattern(time, text) ?? widenTime(time, text);
    }
    if (isNew || guess.kind === 'number')
      wider ??= widenNumber(guess.kind === 'number' ? guess : anyNumber(notation), text, notation.separator);
    if ((isNew || guess.kind === 'boolean') && /^(?:true|false)$/i.test(text)) return isNew ? BOOLEAN : guess;
    if (wider || (text[0] !== '[' && text[0] !== '{')) return wider ?? TEXT;
    const tree = parseCell(text);
    return tree instanceof Misfit ? TEXT : widenByTree(guess, tree);
  };
}

function widenNumber(guess: NumberGuess, text: string, separator?: string): Guess | undefined {
  if (isCode(text)) return undefined;
  const under = (mark: DecimalMark): [DataType?, string?] => {
    const type = guess.types[mark];
    const plain = type && plainNumber(text, mark);
    return type && plain !== undefined ? [typeHolding(type, plain), plain] : [];
  };
  const [point, byPoint] = under('.');
  // Those who separate cells with commas do not write 1.234 for a thousand.
  const rulesOutComma = point && separator === ',' && text.includes('.');
  const [comma, byComma] = rulesOutComma ? [] : under(',');
  if (!point && !comma) return undefined;
  const differs = Boolean(point && comma) && (guess.differs || byPoint !== byComma);
  const same = (a?: DataType, b?: DataType) => a === b || (a && b && sameType(a, b));
  const showsThousands = !point && !guess.hasThousands && /^\D?\d\d?\.\d{3}/.test(text);
  const isSame = same(point, guess.types['.']) && same(comma, guess.types[',']) && differs === guess.differs;
  if (isSame && !(showsThousands && comma?.kind === 'bigint')) return guess;
  return { ...guess, types: { '.': point, ',': comma }, differs, ...(showsThousands && { hasThousands: true }) };
}

function widenTime(guess: TimeGuess, text: string): Guess | undefined {
  const written = readTime(text);
  if (!written || isVersion(text)) return undefined;
  const { dayFirst, monthFirst } = written;
  const shown = dayFirst === undefined ? 'monthFirst' : monthFirst === undefined ? 'dayFirst' : undefined;
  const known = guess.order === 'either' ? undefined : guess.order;
  if (shown && known && shown !== known) return undefined;
  const order = shown ?? guess.order ?? (dayFirst === monthFirst ? undefined : 'either');
  const hasClock = guess.hasClock || written.clock !== undefined;
  return order === guess.order && hasClock === guess.hasClock ? guess : { kind: 'time', hasClock, order };
}

function widenByTree(guess: Guess, tree: Tree): Guess {
  const isNew = guess.kind === 'unknown';
  if (guess.kind === 'text') return guess;
  switch (tree.kind) {
    case 'null':
      return guess;
    case 'string':
      return TEXT;
    case 'boolean':
      return isNew ? BOOLEAN : guess.kind === 'boolean' ? guess : TEXT;
    case 'number':
      return (
        (isNew || guess.kind === 'number'
          ? widenNumber(guess.kind === 'number' ? guess : JSON_NUMBER, tree.text)
          : undefined) ?? TEXT
      );
    case 'list':
      return isNew || guess.kind === 'list' ? widenList(guess, tree.items) : TEXT;
    case 'object':
      if (guess.kind === 'map') return widenMap(guess, tree.entries);
      return isNew || guess.kind === 'struct'
        ? widenStruct(guess.kind === 'struct' ? guess : NO_FIELDS, tree.entries)
        : TEXT;
  }
}

// Where a struct becomes a map or a map a struct, the earlier values are met again by whoever goes on with the new guess.

function widenStruct(guess: StructGuess, entries: ReadonlyMap<string, Tree>): Guess {
  const struct = widenFields(guess, entries);
  if (struct.fields.length <= (struct.isMixed ? MAX_RECORD_FIELDS : MAX_STRUCT_FIELDS)) return struct;
  return { kind: 'map', inner: struct.isMixed ? TEXT : UNKNOWN };
}

function widenMap(guess: Extract<Guess, { inner: Guess }>, entries: ReadonlyMap<string, Tree>): Guess {
  const values = [...entries.values()];
  const inner = values.reduce(widenByTree, guess.inner);
  if (inner === guess.inner) return guess;
  const isAllText = guess.inner.kind === 'unknown' && values.every(({ kind }) => kind === 'string' || kind === 'null');
  if (inner.kind !== 'text' || isAllText) return { kind: 'map', inner };
  return widenStruct({ ...NO_FIELDS, isMixed: true }, entries);
}

function widenList(guess: Guess, items: readonly Tree[]): Guess {
  const before = 'inner' in guess ? guess.inner : undefined;
  const inner = items.reduce(widenByTree, before ?? UNKNOWN);
  return inner === before ? guess : { kind: 'list', inner };
}

/** Each guess hands its index on to the one that widens it, so that a record costs only its own keys. */
const fieldIndexes = new WeakMap<StructGuess, Map<string, number>>();

export function widenFields(guess: StructGuess, entries: ReadonlyMap<string, Tree>): StructGuess {
  const index = fieldIndexes.get(guess) ?? new Map(guess.fields.map(({ name }, i) => [name, i]));
  fieldIndexes.delete(guess);
  let changed: StructGuess['fields'][number][] | undefined;
  for (const [name, tree] of entries) {
    const position = index.get(name) ?? index.size;
    const before = guess.fields[position]?.guess;
    const wider = widenByTree(before ?? UNKNOWN, tree);
    if (wider === before) continue;
    changed ??= guess.fields.slice();
    changed[position] = { name, guess: wider };
    index.set(name, position);
  }
  const result = changed ? { ...guess, fields: changed } : guess;
  fieldIndexes.set(result, index);
  return result;
}
