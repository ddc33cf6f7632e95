import { dirname, join } from 'node:path';
import { PartwiseError, unsupported } from '#planner/errors';
import { isNested, type Schema, typeName } from '#planner/types/data-type';
import { nameFinder } from '../formats/column-names.js';
import { maxRecordsPerFile, writeOptions } from '../formats/write-options.js';
import type { Writer } from '../formats/writer.js';
import { type FileAccess, permittedPath } from '../stores/access.js';
import { writeFailure } from '../stores/file-errors.js';
import { OutputFile } from '../stores/output-file.js';
import { commitFile, commitFolder } from './commit.js';
import { localPath } from './list-files.js';
import { type OutputRequest, type OutputTarget, resolveTarget } from './output-target.js';
import { createStaging, sweepStaging } from './staging.js';
import type { Sink, WrittenPart } from './write-part.js';

export type { OutputRequest, SaveMode } from './output-target.js';

/** An output in the making. Until `commit` ends, nothing of it shows but a hidden folder. */
export interface Output {
  readonly sink: Sink;
  /** `parts` are the results of the tasks, in partition order. */
  commit(parts: readonly WrittenPart[], signal?: AbortSignal): Promise<{ rowCount: number }>;
  /** Removes whatever is not committed. It is synchronous, for the sake of signal handlers, and may be called again. */
  discard(): void;
}

export interface OutputContext {
  readonly access: FileAccess;
  readonly timeZone: string;
  readonly config?: Readonly<Record<string, string>>;
}

/** Gives `undefined` when the output exists and the mode is `ignore`. */
export async function beginOutput(
  request: OutputRequest,
  schema: Schema,
  { access, timeZone, config }: OutputContext,
): Promise<Output | undefined> {
  try {
    const path = permittedPath(localPath(request.path), access);
    for (const folder of [dirname(path), path]) sweepStaging(folder);
    const target = resolveTarget(request, access);
    if (target.mode === 'ignore' && target.existing) return undefined;
    const overwriteMode =
      request.options?.partitionoverwritemode ?? config?.['spark.sql.sources.partitionOverwriteMode'];
    // To ignore this would delete the partitions that the user meant to keep.
    if (target.mode === 'overwrite' && request.partitionBy?.length && overwriteMode?.toLowerCase() === 'dynamic')
      throw unsupported('the dynamic partitionOverwriteMode');
    const options = writeOptions(request.options ?? {}, target.format, target.name, config);
    const settings = {
      format: target.format.name,
      options,
      maxRecordsPerFile: maxRecordsPerFile(options, target.isFolder, config),
      timeZone: request.options?.timezone ?? timeZone,
      ...divideColumns(schema, request.partitionBy ?? [], target),
    };
    const writer = await target.format.writer(settings);
    const oldSize = target.mode === 'append' && !target.isFolder ? target.existing?.size : 0;
    const dialect = oldSize ? writer.dialectOf?.({ name: target.name, path, size: oldSize, modifiedMs: 0 }) : undefined;
    const addsToFolder = target.mode === 'append' && target.existing?.isDirectory();
    const { path: staging, discard } = createStaging(addsToFolder ? path : dirname(path));
    const sink = { ...settings, dialect, name: target.name, staging };
    return { sink, discard, commit: (parts, signal) => commit(target, sink, writer, parts, signal) };
  } catch (error) {
    throw writeFailure(error, request.path);
  }
}

/** Which columns name folders, and which go into the files. */
function divideColumns(schema: Schema, partitionNames: readonly string[], { format }: OutputTarget) {
  const find = nameFinder(schema);
  const partitionBy = partitionNames.map((name) => {
    const ordinal = find(name);
    if (ordinal < 0)
      throw new PartwiseError('PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA', `There is no column ${name} to partition by.`);
    const { type } = schema[ordinal];
    if (isNested(type) || type.kind === 'binary' || type.kind === 'calendarInterval')
      throw new PartwiseError(
        'INVALID_PARTITION_COLUMN_DATA_TYPE',
        `A folder cannot be named by ${name}, a ${typeName(type)}.`,
      );
    return { ...schema[ordinal], ordinal };
  });
  const ordinals = [...schema.keys()].filter((ordinal) => !partitionBy.some((each) => each.ordinal === ordinal));
  if (ordinals.length === 0) {
    throw partitionBy.length > 0
      ? new PartwiseError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'At least one column must be left to go in the files.')
      : new PartwiseError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', 'There is no column to write.');
  }
  refuseRepeats(partitionBy);
  if (!format.isDelimited) refuseRepeats(schema);
  return { schema: ordinals.map((ordinal) => schema[ordinal]), ordinals, partitionBy };
}

function refuseRepeats(fields: Schema): void {
  const find = nameFinder(fields);
  const repeated = fields.find(({ name }, index) => find(name) !== index);
  if (repeated)
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', `The column ${repeated.name} is there twice. Rename one of them.`);
}

async function commit(
  target: OutputTarget,
  sink: Sink,
  writer: Writer,
  parts: readonly WrittenPart[],
  signal?: AbortSignal,
) {
  try {
    const files = parts.flatMap((part, partition) => part.files.map((file) => ({ ...file, partition })));
    if (files.length === 0 && sink.partitionBy.length === 0) {
      // A result without rows still has its columns.
      const file = new OutputFile(join(sink.staging, 'empty'));
      (await target.format.writer(sink)).open(file).finish();
      files.push({ path: file.path, folders: [], ordinal: 0, rowCount: 0, size: file.size, partition: 0 });
    }
    await (target.isFolder ? commitFolder : commitFile)({ target, staging: sink.staging, writer, files, signal });
    return { rowCount: parts.reduce((sum, { rowCount }) => sum + rowCount, 0) };
  } catch (error) {
    throw writeFailure(error, target.name);
  }
}
