import { PartwiseError } from '#planner/errors';
import type { FileReference, FileSource, InputFile } from '#planner/plan/source';
import { parseTableSchema } from '#planner/sql/parse';
import { field, type Schema } from '#planner/types/data-type';
import { nameFinder } from '../formats/column-names.js';
import { detectFormat } from '../formats/detect-format.js';
import type { Format } from '../formats/format.js';
import { checkOptionNames } from '../formats/option-names.js';
import { FORMATS, formatOf } from '../formats/registry.js';
import type { FileAccess } from '../stores/access.js';
import { inFile } from '../stores/file-errors.js';
import { type ListedFile, listFiles } from './list-files.js';
import { folderColumns, folderValues, inferFolderType } from './partition-folders.js';
import { plainFile } from './plain-file.js';
import { uniteSchemas } from './unite-schemas.js';
import type { WidenedSchemas } from './widen.js';

export interface DescribeContext {
  readonly access: FileAccess;
  /** A private folder that lasts as long as the session. It is asked for only for standard input, pipes and gzip. */
  readonly tempDir: () => string;
  /** The session's, in which text without a zone is read. */
  readonly timeZone?: string;
  readonly widened?: WidenedSchemas;
  /** Awaited between files, to let the host's event loop turn. */
  breathe(): Promise<void> | undefined;
}

/** Files that are unpacked at one time, each on a thread of Node's. */
const CONCURRENT_FILES = 4;

/** Lists the files of a reference, and finds their format and their schema. */
export async function describeFiles(reference: FileReference, context: DescribeContext): Promise<FileSource> {
  checkOptionNames(reference.options, 'reading');
  const listed = await listFiles(reference, context.access);
  const given =
    reference.options.schema === undefined ? undefined : allNullable(parseTableSchema(reference.options.schema));
  if (listed.length === 0) return emptySource(reference, given);

  const inputs = await openInputs(listed, reference.format ? formatOf(reference.format) : undefined, context);
  const { format } = inputs[0];
  const { isText = false } = format;
  const folders = folderColumns(listed);
  const findFolder = nameFinder(folders);
  const withoutFolders = (schema: Schema) => schema.filter(({ name }) => findFolder(name) < 0);
  const timeZone = reference.options.timezone ?? context.timeZone ?? 'UTC';

  const { widened } = context;
  const options: Record<string, string> = { ...reference.options, timezone: timeZone };
  if (format.hasLateColumns && !given) {
    widened?.noteSampledJson();
    if (widened?.readsWholeJson) options.samplesize = 'all';
  }
  const inspector = await format.inspector();
  const files = [];
  for (const { file } of inputs) {
    await context.breathe();
    const describe = () => inspector.describe(file, options, given && withoutFolders(given));
    files.push({ ...file, ...(widened?.of(file.path, reference.options) ?? (await naming(file, describe))) });
  }

  const stored = given ?? uniteSchemas(files, isText);
  if (isText && stored.length === 0) throw nothingToInferFrom('columns', reference);
  const findStored = nameFinder(stored);
  const partitions = folders.map((column) => {
    const type = stored[findStored(column.name)]?.type ?? inferFolderType(column);
    return { field: field(column.name, type), values: folderValues(column, type, timeZone, listed) };
  });
  return {
    kind: 'files',
    reference,
    format: format.name,
    isText,
    schema: [...withoutFolders(stored), ...partitions.map((each) => each.field)],
    partitionColumns: folders.map(({ name }) => name),
    files: files.map((file, index) => ({ ...file, partitionValues: partitions.map(({ values }) => values[index]) })),
  };
}

/** A file, or a missing column, may give NULL whatever the schema says. */
const allNullable = (schema: Schema) => schema.map(({ name, type }) => field(name, type));

async function naming<Result>({ name }: InputFile, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw inFile(error, name);
  }
}

/** The files as plain ones, all of one format. */
async function openInputs(listed: readonly ListedFile[], given: Format | undefined, { tempDir }: DescribeContext) {
  const open = (each: ListedFile) =>
    naming(each, async () => {
      const file = await plainFile(each, tempDir);
      return { file, format: detectFormat(file, given) };
    });
  const inputs: { file: InputFile; format: Format }[] = [];
  for (let start = 0; start < listed.length; start += CONCURRENT_FILES)
    inputs.push(...(await Promise.all(listed.slice(start, start + CONCURRENT_FILES).map(open))));
  const [first] = inputs;
  const odd = inputs.find(({ format }) => format !== first.format);
  if (!odd) return inputs;
  throw new PartwiseError(
    'FAILED_READ_FILE.WRONG_FORMAT',
    `${first.file.name} is ${first.format.name} and ${odd.file.name} is ${odd.format.name}. Choose one format with a glob.`,
  );
}

function emptySource(reference: FileReference, schema: Schema | undefined): FileSource {
  if (!schema) throw nothingToInferFrom('files', reference);
  const { name, isText = false } = reference.format ? formatOf(reference.format) : FORMATS[0];
  return { kind: 'files', reference, format: name, isText, schema, partitionColumns: [], files: [] };
}

const nothingToInferFrom = (what: string, { paths }: FileReference) =>
  new PartwiseError(
    'UNABLE_TO_INFER_SCHEMA',
    `There are no ${what} in ${paths.join(', ') || 'an empty list of paths'}, and no schema option says what to expect.`,
  );
