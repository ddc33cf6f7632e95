// Spark reads each CSV cell as text, and these expressions give it the meaning that it has in a local session.
import {
  type DataType,
  type Field,
  isDatetime,
  isIntegral,
  isNested,
  isNumeric,
  quoteName,
  typeName,
} from '#planner/types/data-type';
import type { Notation } from '#worker/entry/handoff';
import { type Guess, markOf, NULL_WORDS } from '#worker/entry/handoff';
import { printString } from '../sql/print-literal.js';

/** What a column's values show of how its numbers and dates are written. */
export interface Spelling {
  readonly mark?: '.' | ',';
  readonly order?: 'dayFirst' | 'monthFirst';
}

export function spellingOf(guess: Guess): Spelling {
  if (guess.kind === 'number') return markOf(guess) === ',' ? { mark: ',' } : {};
  return guess.kind === 'time' && guess.order && guess.order !== 'either' ? { order: guess.order } : {};
}

/** The start of the message of a cell that is not of its column's type. */
export const MALFORMED_CELL = 'Malformed cell: ';

const replace = (text: string, pattern: string, replacement: string) =>
  `regexp_replace(${text}, ${printString(pattern)}, ${printString(replacement)})`;

/** SQL for the value of a cell. Unless `isLenient`, one that cannot be read is an error and never a NULL. */
export function cellValue({ name, type }: Field, spelling: Spelling, notation: Notation, isLenient: boolean): string {
  const cell = quoteName(name);
  if (type.kind === 'string') return cell;
  if (type.kind === 'binary') return `to_binary(${cell}, 'base64')`;
  if (type.kind === 'void') return 'NULL';
  const text = `trim(${cell})`;
  const readings = readingsOf(text, type, spelling, notation, isLenient);
  const advice = ` in the column ${name} cannot be read as ${typeName(type)} on Spark. Give a schema, or set the option upload.`;
  const failure = `raise_error(concat(${printString(MALFORMED_CELL)}, left(${cell}, 60), ${printString(advice)}))`;
  const value = `coalesce(${[...readings, ...(isLenient ? [] : [failure])].join(', ')})`;
  return `CASE WHEN NOT ${text} RLIKE ${printString(`(?i)${NULL_WORDS.source}`)} THEN ${value} END`;
}

function readingsOf(
  text: string,
  type: DataType,
  spelling: Spelling,
  notation: Notation,
  isLenient: boolean,
): string[] {
  const cast = (sql: string) => `try_cast(${sql} AS ${typeName(type)})`;
  if (isNested(type)) {
    const options = `map('mode', '${isLenient ? 'PERMISSIVE' : 'FAILFAST'}', 'timeZone', ${printString(notation.timeZone)})`;
    return [`from_json(${asJson(text, type)}, ${printString(typeName(type))}, ${options})`];
  }
  if (isNumeric(type)) {
    const isComma = (spelling.mark ?? notation.decimalMark) === ',';
    const thousands = `(?<=\\d)[${isComma ? '.' : ','}'’ \u00a0\u202f\u2009](?=(?:\\d\\d,)*\\d{3}(?!\\d))`;
    const plain = `translate(${replace(text, thousands, '')}, '−${isComma ? ',' : ''}', '-.')`;
    const spelled = cast(isIntegral(type) ? replace(plain, '(?<=\\d)\\.0*$', '') : plain);
    return isComma ? [spelled] : [cast(text), spelled];
  }
  return isDatetime(type) ? timeReadings(text, type, spelling, notation).map(cast) : [cast(text)];
}

/** Python writes `None`, `True` and `False`, and PostgreSQL writes an array in braces. Quoted text is left alone. */
function asJson(text: string, type: DataType): string {
  const quoted = `(?:"(?:[^"\\\\]++|\\\\.)*+"|'(?:[^'\\\\]++|\\\\.)*+')`;
  const word = (json: string, written: string, meant: string) =>
    replace(json, `\\G((?:${quoted}|(?!${written})[^"'])*+)(?:${written})`, `$1${meant}`);
  const python = word(word(word(text, 'None|NULL', 'null'), 'True', 'true'), 'False', 'false');
  const isFlat = type.kind === 'array' && !isNested(type.element);
  const spelled = isFlat ? replace(python, '(?s)^\\{(.*)\\}$', '[$1]') : python;
  return `if(${text} RLIKE 'None|NULL|True|False${isFlat ? '|^[{]' : ''}', ${spelled}, ${text})`;
}

function timeReadings(text: string, type: DataType, { order }: Spelling, notation: Notation) {
  const { dateFormat } = notation;
  const timestampFormat = type.kind === 'timestamp' ? notation.timestampFormat : notation.timestampNtzFormat;
  const formats = (type.kind === 'date' ? [dateFormat] : [timestampFormat, dateFormat]).filter(
    (each) => each !== undefined,
  );
  const yearFirst = replace(text, '^(\\d{4})[/.](\\d\\d?)[/.](\\d\\d?)', '$1-$2-$3');
  const iso = order
    ? replace(yearFirst, '^(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4}),?', order === 'dayFirst' ? '$3-$2-$1' : '$3-$1-$2')
    : yearFirst;
  // The cast alone would take a bare year, and would drop the time that follows a date.
  const whole = type.kind === 'date' ? '^[-+]?\\d{4,}-\\d+-\\d+$' : '^[-+]?\\d{4,}-.*';
  return [
    ...formats.map((format) => `try_to_timestamp(${text}, ${printString(format)})`),
    `regexp_substr(${iso}, ${printString(whole)})`,
  ];
}
