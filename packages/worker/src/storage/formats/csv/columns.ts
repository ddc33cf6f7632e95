// Names a CSV file's cells, and pairs them with the columns of the user's schema.
import { type Field, isDatetime, isNumeric, type Schema } from '#planner/types/data-type';
import { nameFinder } from '../column-names.js';
import { type Guess, TEXT } from '../text/inference/guess.js';
import { anyNumber } from '../text/inference/widen-guess.js';
import type { Notation } from '../text/layout.js';
import { isValue } from './detect-header.js';
import type { SampleRow } from './sample-rows.js';

/** The header without the empty names at its end that have nothing below them, which come of a trailing separator. */
export function headerCells([header, ...rows]: readonly SampleRow[]): readonly string[] {
  const isUsed = (name: string, i: number) => name !== '' || i === 0 || rows.some(({ cells }) => cells[i]);
  return header.cells.slice(0, header.cells.findLastIndex(isUsed) + 1);
}

/** R writes no name above its row names, which are all different: quoted, numbered from 1, or words. */
export function withRowNames(rows: readonly SampleRow[]): readonly SampleRow[] {
  const [header, ...body] = rows;
  const isOneShort = ({ cells }: SampleRow) => cells.length === header.cells.length + 1 && cells[0] !== '';
  if (body.length === 0 || !body.every(isOneShort) || !body.some(({ cells }) => cells.at(-1))) return rows;
  const names = body.map(({ cells }) => cells[0]);
  const isQuoted = header.cells.length > 0 && header.quoted.every(Boolean) && body.every(({ quoted }) => quoted[0]);
  const isPlausible =
    body.length > 1 &&
    header.cells.length > 1 &&
    !header.cells.some(isValue) &&
    (names.every((name, i) => name === String(i + 1)) || !names.some(isValue));
  if (new Set(names).size < names.length || !(isQuoted || isPlausible)) return rows;
  return [{ ...header, cells: ['', ...header.cells], quoted: [isQuoted, ...header.quoted] }, ...body];
}

/** An empty name becomes `_c` and its position, as in Spark. One that repeats in any letter case gets `_2`, `_3`... */
export function columnNames(written: readonly string[]): string[] {
  const names = written.map((name, i) => name || `_c${i}`);
  const taken = new Set(names.map((name) => name.toLowerCase()));
  const lastNumbers = new Map<string, number>();
  return names.map((name) => {
    const folded = name.toLowerCase();
    let number = (lastNumbers.get(folded) ?? 0) + 1;
    while (number > 1 && taken.has(`${folded}_${number}`)) number++;
    lastNumbers.set(folded, number);
    if (number === 1) return name;
    taken.add(`${folded}_${number}`);
    return `${name}_${number}`;
  });
}

/**
 * The schema's column for each cell. They pair by name, unless there is no header, or the schema renames it: the names
 * that the two share are then in the same places.
 */
export function pairColumns(header: readonly string[] | undefined, schema: Schema): readonly (Field | undefined)[] {
  if (!header) return schema;
  const find = nameFinder(schema);
  const found = header.map(find);
  const isRenaming = header.length === schema.length && found.every((index, i) => index < 0 || index === i);
  return isRenaming || found.every((index) => index < 0) ? schema : found.map((index) => schema[index]);
}

/** Under a schema, only the spelling of numbers and dates is left to find out. */
export function spellingGuess(column: Field | undefined, notation: Notation): Guess {
  if (column && isNumeric(column.type)) return anyNumber(notation);
  return column && isDatetime(column.type) ? { kind: 'time', hasClock: false } : TEXT;
}
