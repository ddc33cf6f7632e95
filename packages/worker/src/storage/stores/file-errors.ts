import { PartwiseError } from '#planner/errors';

/** Bytes that break their format's rules. Decoders do not know their file: `inFile` adds it. */
export const corrupt = (reason: string) =>
  new PartwiseError('FAILED_READ_FILE.CORRUPT', `The data is corrupt or cut short: ${reason}.`);

export const FILE_CHANGED = 'FAILED_READ_FILE.FILE_CHANGED';

export const fileChanged = (file: string) =>
  new PartwiseError(FILE_CHANGED, 'The file changed while the job was reading it.', {
    place: { file },
  });

export const fileRemoved = (file: string) =>
  new PartwiseError('FAILED_READ_FILE.FILE_NOT_EXIST', 'The file was removed before the job could read it.', {
    place: { file },
  });

/** The code of a failed system call, such as `ENOENT`. */
export const systemCode = (error: unknown): string | undefined =>
  error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Whatever went wrong while `file` was read, as an error that names it. */
export function inFile(error: unknown, file: string): PartwiseError {
  const place = { file };
  if (error instanceof PartwiseError) {
    const { code, reason, context } = error.data;
    return context.place ? error : new PartwiseError(code, reason, { ...context, place });
  }
  if (systemCode(error) === 'ENOENT') return fileRemoved(file);
  return new PartwiseError('FAILED_READ_FILE.NO_HINT', `The file cannot be read: ${messageOf(error)}.`, {
    place,
    cause: error,
  });
}

const WRITE_FAILURES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would pass the size that the system allows',
  EACCES: 'permission is denied',
  EPERM: process.platform === 'win32' ? 'permission is denied, or another program has it open' : 'permission is denied',
  EBUSY: 'another program has it open',
  EROFS: 'the file system is read-only',
  ENOTDIR: 'a part of the path is not a folder',
};

/** A failed system call on the way to `file`, in words. Any other error comes back as it is. */
export function writeFailure(error: unknown, file: string): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  return new PartwiseError('TASK_WRITE_FAILED', `Writing failed: ${WRITE_FAILURES[code] ?? messageOf(error)}.`, {
    place: { file },
    cause: error,
  });
}
