import { type Origin, PartwiseError } from '#planner/errors';
import type { FileSource } from '#planner/plan/source';
import { isDescribed } from '#planner/plan/source';
import { quoteIfNeeded, typeName } from '#planner/types/data-type';
import { formatOf } from '../formats/registry.js';

const MAX_COLUMNS_SEARCHED = 20;
const MAX_QUOTED_CHARACTERS = 60;

/** Adds to an error about a string the cell that kept a column from having another type, if there is one. */
export async function blameStrayCell(error: PartwiseError, sources: readonly FileSource[]): Promise<PartwiseError> {
  const { code, reason, context } = error.data;
  const suspects = sources
    .flatMap(({ format, files }) =>
      files.filter(isDescribed).map((file) => ({ file, find: formatOf(format).findStrayCell })),
    )
    .flatMap((each) =>
      each.find ? each.file.schema.map((column, position) => ({ ...each, ...column, position })) : [],
    )
    .filter(({ type }) => type.kind === 'string')
    .map((column) => ({ ...column, nearness: nearness(column.name, context.origin) }))
    .filter((column) => column.nearness > 0)
    .sort((a, b) => b.nearness - a.nearness);
  for (const { file, find, name, position, nearness } of suspects.slice(0, MAX_COLUMNS_SEARCHED)) {
    const stray = nearness === suspects[0].nearness ? await find?.(file, position) : undefined;
    if (!stray) continue;
    const cell = JSON.stringify(stray.text.slice(0, MAX_QUOTED_CHARACTERS));
    const cause = `The column ${quoteIfNeeded(name)} is a string, not ${typeName(stray.usualType)}, because line ${stray.line} of ${file.name} has ${cell}.`;
    const advice =
      'Correct it, or give the type in the schema option, with mode PERMISSIVE to read such cells as NULL.';
    return new PartwiseError(code, `${reason} ${cause} ${advice}`, context);
  }
  return error;
}

/** 2 if the failing expression names the column, 1 if the query does or has no text, and else 0. */
function nearness(name: string, origin: Origin | undefined): number {
  if (!origin) return 1;
  const word = new RegExp(`(?<!\\w)${name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}(?!\\w)`, 'i');
  const { text } = origin.source;
  return word.test(text.slice(origin.start, origin.end)) ? 2 : Number(word.test(text));
}
