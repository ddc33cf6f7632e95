import { PartwiseError } from '#planner/errors';
import type { FileReference, FileSource, InputFile } from '#planner/plan/source';
import { parseTableSchema } from '#planner/sql/parse';
import { field, type Schema } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { checkOptionNames } from '../../formats/option-names.js';
import { FORMATS, formatOf, formatOfFile } from '../../formats/registry.js';
import { describeFiles } from '../describe-files.js';
import type { TableContext } from '../table.js';
import { switchOf } from '../tolerance.js';
import { uniteSchemas } from '../unite-schemas.js';
import { listFiles } from './list-files.js';
import { folderColumns, folderValues, inferFolderType } from './partition-folders.js';

/** Lists the files of a reference, and finds their format and their schema. */
export async function folderSnapshot(reference: FileReference, context: TableContext): Promise<FileSource> {
  const { options } = reference;
  checkOptionNames(options, 'reading');
  const listed = await listFiles(reference, context);
  const given = options.schema === undefined ? undefined : allNullable(parseTableSchema(options.schema));
  const named = reference.format === undefined ? undefined : formatOf(reference.format);
  const folders = switchOf('recursiveFileLookup', options.recursivefilelookup) ? [] : folderColumns(listed);
  const findFolder = nameFinder(folders);
  const withoutFolders = (schema: Schema) => schema.filter(({ name }) => findFolder(name) < 0);

  const inputs = listed.map(({ trail, ...file }, index) => ({ ...file, index }));
  // With a schema, the files of a partition that no scan wants need never be opened.
  const assumed = given && folders.length > 0 ? (named ?? commonFormat(listed)) : undefined;
  const request = { options, format: named, schema: given && withoutFolders(given) };
  const described = assumed ? undefined : await describeFiles(inputs, request, context);
  const { name: format, isText = false } = assumed ?? described?.format ?? named ?? FORMATS[0];

  const found = described?.files ?? [];
  if (!given && found.length === 0) throw nothingToInferFrom('files', reference);
  const merges = isText || (switchOf('mergeSchema', options.mergeschema) ?? true);
  const stored = given ?? uniteSchemas(merges ? found : found.slice(0, 1), isText);
  if (isText && stored.length === 0) throw nothingToInferFrom('columns', reference);
  const findStored = nameFinder(stored);
  const timeZone = options.timezone ?? context.timeZone;
  const partitions = folders.map((column) => {
    const type = stored[findStored(column.name)]?.type ?? inferFolderType(column, timeZone);
    return { field: field(column.name, type), values: folderValues(column, type, timeZone, listed) };
  });
  return {
    kind: 'files',
    reference,
    format,
    isText,
    schema: [...withoutFolders(stored), ...partitions.map((each) => each.field)],
    partitionColumns: folders.map(({ name }) => name),
    files: (described?.files ?? inputs).map(({ index, ...file }) => ({
      ...file,
      partitionValues: partitions.map(({ values }) => values[index]),
    })),
  };
}

/** A file, or a missing column, may give NULL whatever the schema says. */
const allNullable = (schema: Schema) => schema.map(({ name, type }) => field(name, type));

function commonFormat(files: readonly InputFile[]) {
  const format = formatOfFile(files[0].name);
  return files.every(({ name }) => formatOfFile(name) === format) ? format : undefined;
}

const nothingToInferFrom = (what: string, { paths }: FileReference) =>
  new PartwiseError(
    'UNABLE_TO_INFER_SCHEMA',
    `There are no ${what} in ${paths.join(', ') || 'an empty list of paths'}, and no schema option says what to expect.`,
  );
