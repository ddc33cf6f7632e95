import { type FilePlace, PartwiseError } from '#planner/errors';
import type { SourceFile } from '#planner/plan/source';
import { quoteIfNeeded, type Schema, sameType, schemaToDdl, typeName } from '#planner/types/data-type';
import { SCHEMA_TOO_NARROW } from '../../format.js';
import type { CellParser } from '../cell-parser.js';
import type { Quoting, TextLayout, TextSplit } from '../layout.js';
import type { Guess } from './guess.js';
import { infer, schemaOf } from './infer.js';

/** Up to here it is cheaper to infer from the whole file than to risk a second rerun. */
const WHOLE_FILE_BYTES = 256 * 2 ** 20;

/** The error for a row that needs a `wider` guess. It carries a layout that also holds what else can be foreseen. */
export function tooNarrow(
  file: SourceFile<TextLayout>,
  split: TextSplit,
  parser: CellParser,
  row: number,
  wider: Guess,
): PartwiseError {
  const place = parser.placeOf(row);
  const { cells, isWidened } = file.layout;
  const withRow = { ...file.layout, cells: cells.with(parser.position, { ...cells[parser.position], guess: wider }) };
  const isWhole = isWidened || file.size <= WHOLE_FILE_BYTES;
  // Compressed text cannot be gone through again from here.
  const inferred = file.compression
    ? withRow
    : infer(file, isWhole ? file.layout : withRow, Infinity, isWhole ? undefined : split);
  const layout = { ...inferred, isWidened: true };
  const schema = schemaOf(layout);
  const ddl = schemaToDdl(schema).replace(/(?<=[ :<,])void(?=[,>]|$)/g, 'string');
  const reason = `${difference(file.schema, schemaOf(withRow))} With this schema option the file is read in one go: ${ddl}`;
  const description = file.compression ? undefined : { schema, layout };
  return new PartwiseError(SCHEMA_TOO_NARROW, reason, { place, details: { name: file.name, description } });
}

/** The error for a record that is well formed only under another quoting. */
export function misquoted({ name }: SourceFile, { quote }: Quoting, place: FilePlace): PartwiseError {
  const reason = quote
    ? "A backslash escapes a quote, unlike at the start of the file. Set the option escape to '\\'."
    : "A quote seems to be plain text. Set the option quote to '', or to '\"' if the file does quote cells.";
  return new PartwiseError(SCHEMA_TOO_NARROW, reason, { place, details: { name } });
}

function difference(before: Schema, after: Schema): string {
  const index = after.findIndex(({ type }, i) => i >= before.length || !sameType(type, before[i].type));
  if (index < 0) return 'A value is spelled unlike those at the start of the file.';
  const name = quoteIfNeeded(after[index].name);
  if (index >= before.length) return `The field ${name} is not among those at the start of the file.`;
  if (before[index].type.kind === 'void') return `The column ${name} has no values at the start of the file.`;
  return `A value of ${name} does not fit ${typeName(before[index].type)}, the type at the start of the file.`;
}
