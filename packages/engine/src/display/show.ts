import { quoteIfNeeded, type Schema, typeName } from '#planner/types/data-type';
import type { Rows } from '../backend/backend.js';
import { printable } from './printable.js';
import { styleFor } from './style.js';
import { omissions, writeTable } from './table.js';

export async function showRows(rows: Rows, timeZone: string, maxRows: number, maxCellWidth: number | undefined) {
  const pieces: string[] = [];
  const options = { timeZone, style: styleFor(process.stdout), maxRows, maxCellWidth };
  const summary = await writeTable([rows], options, (text) => pieces.push(text));
  console.log((pieces.join('') + omissions(summary)).trimEnd());
}

export function showSchema(schema: Schema): void {
  const lines = schema.map(
    ({ name, type, nullable }) => `${quoteIfNeeded(name)} ${typeName(type)}${nullable ? '' : ' not null'}`,
  );
  console.log(lines.map(printable).join('\n'));
}
