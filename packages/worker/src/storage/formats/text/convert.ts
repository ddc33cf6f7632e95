// Turns the cells that the fast path has left into values. A converter throws a `Misfit` for one that it cannot take.

import { PartwiseError, unsupported } from '#planner/errors';
import { fitDecimal, parseScaledNumber } from '#planner/literals/decimal';
import { parseDayTimeInterval, parseYearMonthInterval } from '#planner/literals/interval-text';
import { parseBoolean, parseDouble } from '#planner/literals/number-text';
import { localOf } from '#planner/literals/time/calendar';
import { type DatetimeKind, parseDate, parseTimestamp, parseTimestampNtz } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import { type DataType, INTEGER_BITS, isNested, isNumeric, type StructType, typeName } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { patternParser } from '../../../values/time/parse-pattern.js';
import { nameFinder } from '../column-names.js';
import { type Guess, markOf, UNKNOWN } from './inference/guess.js';
import { isNullWord } from './inference/widen-guess.js';
import { clockFormatOf, type Notation } from './layout.js';
import { isLongInteger, plainNumber } from './number-spelling.js';
import { postgresArray, postgresMap, postgresRow } from './postgres.js';
import { readTime } from './time-spelling.js';
import { Misfit, NULL_TREE, parseCell, stringTree, type Tree } from './tree.js';
import /* defer */ * as variants from './variants.js';

export type Converter = (tree: Tree) => Value;

/** A value that is well formed in two ways, which no mode may settle. */
export class Ambiguity extends Misfit {}

/** Gives null for text that is no such value. */
type TextParser = (text: string) => Value;

const quoted = (text: string) => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

/** `guess` tells how a CSV column spells its numbers and dates. Where types are inferred, no integer is rounded. */
export function converterOf(type: DataType, guess: Guess, notation: Notation, isInferred: boolean): Converter {
  if (type.kind === 'string') return (tree) => (tree.kind === 'null' ? null : tree.text);
  if (type.kind === 'variant') return variants.variantConverter();
  const inner = (child: DataType) => converterOf(child, UNKNOWN, { ...notation, decimalMark: '.' }, isInferred);
  const parse = isNested(type) ? undefined : textParser(type, guess, notation, isInferred);
  const convert = parse ? (tree: Tree) => parse(tree.text.trim()) : nestedConverter(type, inner, isInferred);
  const takesWords = type.kind === 'binary';
  return (tree) => {
    if (tree.kind === 'null' || (tree.kind === 'string' && !takesWords && isNullWord(tree.text.trim()))) return null;
    const value = convert(tree);
    if (value === null) throw new Misfit(`${quoted(tree.text)} cannot be read as ${typeName(type)}`);
    return value;
  };
}

function nestedConverter(type: DataType, inner: (type: DataType) => Converter, isInferred: boolean): Converter {
  const opened = (tree: Tree) => {
    const parsed = tree.kind === 'string' ? parseCell(tree.text) : tree;
    return parsed instanceof Misfit ? tree : parsed;
  };
  if (type.kind === 'array') {
    const element = inner(type.element);
    return (cell) => {
      const tree = opened(cell);
      return (tree.kind === 'list' ? tree.items : postgresArray(cell.text.trim()))?.map(element) ?? null;
    };
  }
  if (type.kind === 'map') {
    const [key, value] = [inner(type.key), inner(type.value)];
    return (cell) => {
      const tree = opened(cell);
      const entries = tree.kind === 'object' ? tree.entries : postgresMap(cell.text);
      const pairs = entries && Array.from(entries, ([name, item]) => [key(stringTree(name)), value(item)]);
      return pairs?.every(([each]) => each !== null) ? pairs : null;
    };
  }
  const { fields } = type as StructType;
  const converters = fields.map((each) => inner(each.type));
  return (cell) => {
    const tree = opened(cell);
    if (tree.kind === 'object')
      return fieldTrees(fields, tree.entries, isInferred).map((each, i) => converters[i](each));
    const items = cell.kind === 'string' && tree.kind === 'list' ? tree.items : postgresRow(cell.text.trim());
    return items?.length === fields.length ? items.map((item, i) => converters[i](item)) : null;
  };
}

/** The fields of the user's schema match keys in any letter case. */
export function fieldTrees(
  fields: readonly { name: string }[],
  entries: ReadonlyMap<string, Tree>,
  isExact: boolean,
): Tree[] {
  if (isExact || fields.every(({ name }) => entries.has(name)))
    return fields.map(({ name }) => entries.get(name) ?? NULL_TREE);
  const members = Array.from(entries, ([name, tree]) => ({ name, tree }));
  const find = nameFinder(members, fields);
  return fields.map(({ name }) => members[find(name)]?.tree ?? NULL_TREE);
}

function textParser(type: DataType, guess: Guess, notation: Notation, isInferred: boolean): TextParser {
  if (isNumeric(type)) return numberParser(type, guess, notation, isInferred);
  switch (type.kind) {
    case 'void':
      return () => null;
    case 'boolean':
      return parseBoolean;
    case 'binary':
      return (text) => (/^[\w+/-]*={0,2}$/.test(text) ? Buffer.from(text, 'base64') : null);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return timeParser(type.kind, guess, notation);
    case 'yearMonthInterval':
      return orNull((text) => parseYearMonthInterval(text, type));
    case 'dayTimeInterval':
      return orNull((text) => parseDayTimeInterval(text, type));
    case 'unreadable':
    case 'variant':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'decimal':
    case 'string':
    case 'calendarInterval':
    case 'array':
    case 'map':
    case 'struct':
      throw unsupported(`columns of type ${typeName(type)} in CSV and JSON`);
  }
}

const orNull = (parse: TextParser) => (text: string) => {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof PartwiseError) return null;
    throw error;
  }
};

function numberParser(type: DataType, guess: Guess, notation: Notation, isInferred: boolean): TextParser {
  const mark = guess.kind === 'number' ? markOf(guess) : notation.decimalMark;
  const fromPlain = plainParser(type, isInferred);
  return (text) => {
    const plain = plainNumber(text, mark ?? '.');
    const other = mark ? undefined : plainNumber(text, ',');
    if (plain !== undefined && other !== undefined && plain !== other)
      throw new Ambiguity(`${quoted(text)} may be ${plain} or ${other}. Set the option decimal to '.' or ','`);
    const number = plain ?? other;
    return number === undefined ? null : fromPlain(number);
  };
}

function plainParser(type: DataType, isInferred: boolean): TextParser {
  if (type.kind === 'double') return (plain) => (isInferred && isLongInteger(plain) ? null : parseDouble(plain));
  if (type.kind === 'float') return parseDouble;
  const target = type.kind === 'decimal' ? type : ({ kind: 'decimal', precision: 19, scale: 0 } as const);
  const bound = type.kind === 'decimal' ? Infinity : 2 ** (INTEGER_BITS[type.kind] - 1);
  return (plain) => {
    const number = parseScaledNumber(plain);
    const value = number && fitDecimal(number, target);
    if (!number || value === null || value < -bound || value >= bound) return null;
    // An integer may be written as 12.0, but is never rounded.
    const isWhole =
      number.scale <= 0 || number.digits === 0 || String(number.digits).endsWith('0'.repeat(number.scale));
    return type.kind === 'decimal' || isWhole ? value : null;
  };
}

function timeParser(kind: DatetimeKind, guess: Guess, notation: Notation): TextParser {
  const { dateFormat, timeZone } = notation;
  const zone = zoneOf(timeZone);
  const order = guess.kind === 'time' && guess.order !== 'either' ? guess.order : undefined;
  const formats = kind === 'date' ? [dateFormat] : [clockFormatOf(kind, notation), dateFormat];
  const patterns = formats.flatMap((format) => (format === undefined ? [] : [patternParser(format, kind, timeZone)]));
  const cast = {
    date: parseDate,
    timestamp: (text: string) => parseTimestamp(text, zone),
    timestamp_ntz: parseTimestampNtz,
  }[kind];
  return (text) => {
    for (const pattern of patterns) {
      const value = pattern(text);
      if (value !== null) return value;
    }
    const written = readTime(text);
    // The cast also takes a bare year or time, which in a file is more likely a serial number or a mistake.
    if (!written) return /^[-+]?\d{4,}-/.test(text) ? cast(text) : null;
    const { dayFirst, monthFirst, clock = 0 } = written;
    if (!order && dayFirst !== undefined && monthFirst !== undefined && dayFirst !== monthFirst) {
      const option = written.clock === undefined ? 'dateFormat' : 'timestampFormat';
      const [separator] = /\D/.exec(text) ?? [];
      const example = (...letters: string[]) =>
        `'${letters.join(separator)}${written.clock === undefined ? '' : ' H:mm[:ss]'}'`;
      throw new Ambiguity(
        `${quoted(text)} may have the day or the month first. Set the option ${option}, as to ${example('d', 'M', 'yyyy')} or ${example('M', 'd', 'yyyy')}`,
      );
    }
    const days = order ? written[order] : (dayFirst ?? monthFirst);
    if (days === undefined || kind === 'date') return days ?? null;
    return kind === 'timestamp' ? (written.zone ?? zone).toInstant(localOf(days, clock)) : localOf(days, clock);
  };
}
