import type { FileReference, FileSource } from '#planner/plan/source';
import { type FileAccess, type TableContext, tableOf } from '#worker/entry/tables';
import type { JobControl, LocalReader, Query } from './backend.js';
import { breathe } from './breathe.js';

/** Of the memory limit, the share for bytes that have been fetched from remote stores and not yet decoded. */
const FETCH_SHARE = 1 / 8;
const [MIN_FETCH_BYTES, MAX_FETCH_BYTES] = [4 * 2 ** 20, 64 * 2 ** 20];

export function tableContext(
  { settings }: Query,
  access: FileAccess,
  { folder, options }: Pick<LocalReader, 'folder' | 'options'>,
  { signal, recorder }: JobControl,
): TableContext {
  const share = Math.floor((FETCH_SHARE * options.memoryLimit) / options.workers);
  return {
    access: { ...access, s3: options.s3 },
    signal,
    fetchLimits: {
      maxBytes: Math.min(Math.max(share, MIN_FETCH_BYTES), MAX_FETCH_BYTES),
      spoolFolder: options.tempDir,
    },
    tempDir: () => folder.create(),
    timeZone: settings.timeZone,
    config: settings.config,
    warn: (warning) => recorder.warn(warning),
    breathe,
  };
}

export const snapshotOf = async (reference: FileReference, context: TableContext): Promise<FileSource> =>
  (await tableOf(reference, context)).snapshot(reference, context);
