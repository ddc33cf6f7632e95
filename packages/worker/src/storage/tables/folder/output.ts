import { dirname, join } from 'node:path';
import type { Schema } from '#planner/types/data-type';
import { maxRecordsPerFile, writeOptions } from '../../formats/write-options.js';
import { permittedPath } from '../../stores/access.js';
import { withFetched } from '../../stores/fetched-ranges.js';
import { writeFailure } from '../../stores/file-errors.js';
import { OutputFile } from '../../stores/output-file.js';
import { isRemote, withoutFileScheme } from '../../stores/paths.js';
import { divideColumns } from '../divide-columns.js';
import { createStaging, sweepStaging } from '../staging.js';
import type { Output, OutputRequest, TableContext } from '../table.js';
import type { Sink, WrittenPart } from '../write-part.js';
import { checkFit } from './check-fit.js';
import type { Commit } from './commit.js';
import { commitFile, onLatest } from './commit-file.js';
import { type OutputTarget, resolveTarget } from './output-target.js';
import { renameFolder } from './rename-folder.js';
import { uploadFolder } from './upload-folder.js';

export async function beginOutput(request: OutputRequest, schema: Schema, context: TableContext) {
  try {
    if (!isRemote(request.path)) {
      const path = permittedPath(withoutFileScheme(request.path), context.access);
      for (const folder of [dirname(path), path]) sweepStaging(folder);
    }
    const target = await resolveTarget(request, context);
    if (target.mode === 'ignore' && target.existing) return undefined;
    const options = writeOptions(request.options ?? {}, target.format, target.name, context.config);
    const settings = {
      format: target.format.name,
      options,
      maxRecordsPerFile: maxRecordsPerFile(options, target.isFolder, context.config),
      timeZone: request.options?.timezone ?? context.timeZone,
      ...divideColumns(schema, request.partitionBy ?? [], target.format),
    };
    const writer = await target.format.writer(settings);
    const { path: staging, discard } = createStaging(stagingParent(target, context));
    const draft = { target, sink: { ...settings, name: target.name, staging }, writer, context };
    try {
      const dialect = await onLatest(target, target.mode === 'append' ? target.existing : undefined, async (old) => {
        if (old && !target.fits) await checkFit(draft, old);
        return old?.kind === 'file' && old.size > 0
          ? withFetched(old, context, () => writer.dialectOf?.(old))
          : undefined;
      });
      const sink = { ...draft.sink, dialect };
      return { sink, discard, commit: (parts) => commit({ ...draft, sink }, parts) } satisfies Output;
    } catch (error) {
      discard();
      throw error;
    }
  } catch (error) {
    throw writeFailure(error, request.path);
  }
}

function stagingParent({ path, mode, existing }: OutputTarget, { tempDir }: TableContext): string {
  if (isRemote(path)) return tempDir();
  return existing?.kind === 'folder' && mode !== 'overwrite' ? path : dirname(path);
}

async function commit(draft: Omit<Commit, 'files'>, parts: readonly WrittenPart[]) {
  const { target, sink, context } = draft;
  try {
    const files = parts.flatMap((part, partition) => part.files.map((file) => ({ ...file, partition })));
    if (files.length === 0 && sink.partitionBy.length === 0) files.push(await emptyFile(sink, target));
    const publish = target.isFolder ? (isRemote(target.path) ? uploadFolder : renameFolder) : commitFile;
    if (!(await publish({ ...draft, files }))) return { rowCount: 0 };
    for (const [level, { name }] of sink.partitionBy.entries()) {
      if (!files.some(({ folders }) => folders[level].endsWith('='))) continue;
      const message = `An empty string in ${name} was written as the folder '${name}=', so Spark cannot read ${target.name}. To write it as NULL, partition by nullif(${name}, '').`;
      context.warn({ code: 'EMPTY_PARTITION_VALUE', count: 1, message });
    }
    return { rowCount: parts.reduce((sum, { rowCount }) => sum + rowCount, 0) };
  } catch (error) {
    throw writeFailure(error, target.name);
  }
}

/** A result without rows still has its columns. */
async function emptyFile(sink: Sink, { format }: OutputTarget) {
  const file = new OutputFile(join(sink.staging, 'empty'));
  (await format.writer(sink)).open(file).finish();
  return { path: file.path, folders: [], ordinal: 0, rowCount: 0, size: file.size, partition: 0 };
}
