import { PartwiseError } from '#planner/errors';
import {
  type FileOptions,
  type FileSource,
  type InputFile,
  isDescribed,
  type SourceFile,
  type StoredField,
  type TableFile,
} from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { detectFormat } from '../formats/detect-format.js';
import type { Format } from '../formats/format.js';
import { formatOf, formatOfFile } from '../formats/registry.js';
import { withFetched } from '../stores/fetched-ranges.js';
import { fileRemoved, inFile } from '../stores/file-errors.js';
import { inParallel } from '../stores/in-parallel.js';
import { localStore } from '../stores/local/store.js';
import { isRemote } from '../stores/paths.js';
import type { ByteRange, Entry } from '../stores/store.js';
import { formatOfCompressed } from './compressed-text.js';
import { plainFile } from './plain-file.js';
import { aboutFiles, type TableContext } from './table.js';
import { toleratedErrors } from './tolerance.js';

export interface DescribeRequest {
  readonly options: FileOptions;
  /** Without it, each file's format is detected, and all must agree. */
  readonly format?: Format;
  /** The user's, without the partition columns. */
  readonly schema?: Schema;
  readonly storedFields?: readonly StoredField[];
  /** The files are known from a table's log, and have not been seen in their store. */
  readonly areLogged?: boolean;
}

/** Local files that are expanded at one time, each on a thread of Node's. */
const CONCURRENT_LOCAL_FILES = 4;
const CONCURRENT_REMOTE_FILES = 128;
const MARK_BYTES = 256;
const TEXT_SAMPLE_BYTES = 1.5 * 2 ** 20;
const [MIN_TAIL_BYTES, MAX_TAIL_BYTES] = [2 ** 13, 2 ** 17];

/** Asks the format what each file holds. Those that the options say to pass over when damaged are left out. */
export async function describeFiles<File extends InputFile>(
  inputs: readonly File[],
  request: DescribeRequest,
  context: TableContext,
) {
  const tolerated = toleratedErrors(request.options, context.config);
  const skipped: string[] = [];
  const formats = new Map<Format, File>();
  const describe = async (input: File) => {
    let format: Format | undefined;
    const file = await plainFile(input, context, async (compressed) => {
      if (!context.streamed) return false;
      format = await formatOfCompressed(compressed, request.format);
      // Inference from all records goes through them more than once.
      return format.isText === true && !/^all$/i.test(optionsFor(input, format, request, context).samplesize);
    });
    format = file.compression && format ? format : detectFormat(file, request.format);
    if (formats.size > 0 && !formats.has(format) && tolerated.length === 0) throw mixedFormats(formats, input, format);
    if (!formats.has(format)) formats.set(format, input);
    const known = context.widened?.of(file.name, request.options);
    const inspector = await format.inspector();
    const options = optionsFor(file, format, request, context);
    const found = known ?? (await inspector.describe(file, options, request.schema, request.storedFields));
    if (format.isText && !request.schema) context.widened?.noteSample(format, found.schema);
    return { file: { ...input, ...file, ...found }, format };
  };
  const results = await inParallel(inputs, concurrencyOf(inputs, request, context), async (given) => {
    await context.breathe();
    context.signal?.throwIfAborted();
    try {
      const input = request.areLogged ? await lookedUp(given, context) : given;
      return [await withFetched(input, context, () => describe(input), firstRanges(input, request.format))];
    } catch (cause) {
      const error = inFile(cause, given.name);
      if (!tolerated.includes(error.code)) throw error;
      skipped.push(given.name);
      return [];
    }
  });
  if (skipped.length > 0)
    context.warn(aboutFiles('CORRUPT_FILES', 'Files left out as damaged or missing', skipped.sort()));
  const described = results.flat();
  const odd = described.find(({ format }) => format !== described[0].format);
  if (odd) throw mixedFormats(formats, odd.file, odd.format);
  const format = described.at(0)?.format;
  const files = described.map(({ file }) => file);
  const { reconcile } = (await format?.inspector()) ?? {};
  if (!format || !reconcile) return { format, files };
  const again = async (file: InputFile, changes: FileOptions) => {
    const options = { ...optionsFor(file, format, request, context), ...changes };
    const describe = async () => (await format.inspector()).describe(file, options, request.schema);
    return withFetched(file, context, describe, firstRanges(file, format));
  };
  const revised = await reconcile(files, again);
  return { format, files: files.map((file, i) => ({ ...file, ...revised[i] })) };
}

/** Describes those of a source's files that its snapshot left as they were listed. */
export async function describeRest(
  source: FileSource,
  files: readonly TableFile[],
  context: TableContext,
): Promise<readonly SourceFile[]> {
  if (files.every(isDescribed)) return files;
  const { options } = source.reference;
  const schema = source.schema.filter(({ name }) => !source.partitionColumns.includes(name));
  return (
    await describeFiles(
      files,
      {
        options,
        format: formatOf(source.format),
        schema,
        storedFields: source.storedFields,
        areLogged: source.table !== undefined,
      },
      context,
    )
  ).files;
}

/** A local file is read by its real path, once that is found to be allowed. A remote store checks each read. */
async function lookedUp<File extends InputFile>(file: File, { access }: TableContext): Promise<File> {
  if (isRemote(file.path)) return file;
  const found = await localStore(access).stat(file.path);
  if (found?.kind !== 'file') throw fileRemoved(file.name);
  return { ...file, ...found };
}

const optionsFor = (
  file: InputFile,
  format: Format,
  { options }: DescribeRequest,
  context: TableContext,
): FileOptions => ({
  timezone: context.timeZone,
  ...options,
  ...(format.isText && context.widened?.optionsFor(file.name, format, options)),
});

/** What describing a file is likely to read: its mark, a sample if it is text, and its footer or last lines. */
function firstRanges(file: InputFile & Partial<Entry>, format = formatOfFile(file.name)): ByteRange[] {
  if (file.kind === 'stream') return [];
  const tail = Math.min(Math.max(MIN_TAIL_BYTES, Math.floor(file.size / 32)), MAX_TAIL_BYTES);
  return [
    { start: 0, end: format?.isText ? TEXT_SAMPLE_BYTES : MARK_BYTES },
    { start: file.size - tail, end: file.size },
  ];
}

function concurrencyOf(inputs: readonly InputFile[], { format }: DescribeRequest, { fetchLimits }: TableContext) {
  if (!inputs.some(({ path }) => isRemote(path))) return CONCURRENT_LOCAL_FILES;
  const sizeOf = (file: InputFile) => Math.min(file.size, (firstRanges(file, format).at(0)?.end ?? 0) + MAX_TAIL_BYTES);
  const largest = inputs.reduce((most, file) => Math.max(most, sizeOf(file)), 1);
  return Math.min(CONCURRENT_REMOTE_FILES, Math.ceil(fetchLimits.maxBytes / largest));
}

function mixedFormats(seen: ReadonlyMap<Format, InputFile>, file: InputFile, format: Format) {
  const [[other, example]] = [...seen].filter(([each]) => each !== format);
  return new PartwiseError(
    'FAILED_READ_FILE.WRONG_FORMAT',
    `${example.name} is ${other.name} and ${file.name} is ${format.name}. Choose one format with a glob.`,
  );
}
