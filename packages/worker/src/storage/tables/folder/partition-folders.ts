import { PartwiseError } from '#planner/errors';
import { literal } from '#planner/plan/expression';
import {
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
} from '#planner/types/data-type';
import { fitsInt64, type Value } from '#planner/types/value';
import { evaluateConstant } from '../../../compute/evaluator.js';
import { valueFormatter } from '../../../values/value-text.js';
import { inFile } from '../../stores/file-errors.js';
import type { ListedEntry } from '../../stores/store.js';
import { parseFolderName } from '../folder-names.js';

/** A column that `key=value` folders give, with each file's text. */
export interface FolderColumn {
  readonly name: string;
  readonly texts: readonly (string | null)[];
}

export function folderColumns(files: readonly ListedEntry[]): FolderColumn[] {
  const pairs = files.map(
    ({ trail }) =>
      new Map(
        trail
          .slice(0, -1)
          .map(parseFolderName)
          .filter((pair) => pair !== undefined),
      ),
  );
  const keysOf = (index: number) => [...pairs[index].keys()].sort().join(', ');
  const odd = pairs.findIndex((_, index) => keysOf(index) !== keysOf(0));
  if (odd >= 0) {
    throw new PartwiseError(
      'CONFLICTING_PARTITION_COLUMN_NAMES',
      `The folders of ${files[0].name} give the columns (${keysOf(0)}), and those of ${files[odd].name} give (${keysOf(odd)}).`,
    );
  }
  return [...(pairs[0]?.keys() ?? [])].map((name) => ({ name, texts: pairs.map((each) => each.get(name) ?? null) }));
}

const isInteger = (text: string) => /^(0|-?[1-9]\d*)$/.test(text);
const isDate = (text: string) => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
const isDouble = (text: string) =>
  /^(-?(Infinity|[1-9]\.(0|\d*[1-9])E-?[1-9]\d*)|NaN)$/.test(text) ||
  (/^-?[\d.]+$/.test(text) && String(Number(text)) === text.replace(/\.0$/, ''));

/** That of numbers which all have the same number of digits after the point. */
function decimalOf(texts: readonly string[]): DataType | undefined {
  const parts = texts.map((text) => /^(?!-[0.]+$)-?(0|[1-9]\d*)(?:\.(\d+))?$/.exec(text));
  const scale = parts[0]?.[2]?.length ?? 0;
  if (!parts.every((each) => each && (each[2]?.length ?? 0) === scale)) return undefined;
  const precision = scale + parts.reduce((most, each) => Math.max(most, each?.[1].length ?? 0), 0);
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : undefined;
}

/** A time that the clocks skip in the zone would come back as another. */
function areTimestamps(texts: readonly string[], timeZone: string): boolean {
  if (!texts.every((text) => /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,6})?)?$/.test(text))) return false;
  const print = valueFormatter(TIMESTAMP, timeZone);
  const values = texts.map((text) => castText(text, TIMESTAMP, timeZone, 'try'));
  const isKept = (value: Value, index: number) => value !== null && print(value).startsWith(texts[index].slice(0, 19));
  return values.every(isKept) && new Set(values).size === texts.length;
}

/** Spark's types, but only where they keep the folders apart and would write their names again: `007` stays a string. */
export function inferFolderType({ texts }: FolderColumn, timeZone: string): DataType {
  const present = [...new Set(texts)].filter((text) => text !== null);
  if (present.length === 0) return STRING;
  if (present.every(isInteger)) {
    if (present.every((text) => Number(text) === (Number(text) | 0))) return INT;
    if (present.every((text) => fitsInt64(BigInt(text)))) return BIGINT;
  } else if (present.every(isDouble) && new Set(present.map(Number)).size === present.length) return DOUBLE;
  if (present.every(isDate)) return DATE;
  return decimalOf(present) ?? (areTimestamps(present, timeZone) ? TIMESTAMP : STRING);
}

export const castText = (text: string | null, type: DataType, timeZone: string, mode: 'ansi' | 'try') =>
  evaluateConstant({ kind: 'cast', child: literal(text, STRING), type, nullable: true, mode, timeZone });

/** Each file's value, as CAST gives it. */
export function folderValues({ texts }: FolderColumn, type: DataType, timeZone: string, files: readonly ListedEntry[]) {
  const values = new Map<string | null, Value>([[null, null]]);
  return texts.map((text, index): Value => {
    if (type.kind === 'string') return text;
    if (!values.has(text)) {
      try {
        values.set(text, castText(text, type, timeZone, 'ansi'));
      } catch (error) {
        throw inFile(error, files[index].name);
      }
    }
    return values.get(text) ?? null;
  });
}
