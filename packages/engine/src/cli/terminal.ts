import { PartwiseError } from '#planner/errors';
import { printableLines } from '../display/printable.js';
import { styleFor } from '../display/style.js';
import { eraseProgress } from './progress-bar.js';

/** Whoever read standard output has had enough, as `head` does. That is no failure. */
export const CLOSED_PIPE = 'CLOSED_PIPE';

// Each write hears of its own failure, and nothing can be done about standard error's.
const ignoringErrors = <Stream extends NodeJS.WriteStream>(stream: Stream) =>
  stream.listeners('error').includes(ignore) ? stream : stream.on('error', ignore);
const ignore = () => {};

/** Writes to standard output. It settles when the bytes are gone, so a slow reader slows the query. */
export function print(text: string | Uint8Array): Promise<void> {
  eraseProgress();
  return new Promise((resolve, reject) => {
    ignoringErrors(process.stdout).write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error) return resolve();
      const code = error.code === 'EPIPE' || error.code === 'ECONNRESET' ? CLOSED_PIPE : 'TASK_WRITE_FAILED';
      reject(new PartwiseError(code, `Standard output cannot be written: ${error.message}.`));
    });
  });
}

/** Writes a line to standard error. */
export function note(line: string): void {
  eraseProgress();
  ignoringErrors(process.stderr).write(`${line}\n`);
}

export const warn = (message: string) =>
  note(`${styleFor(process.stderr).yellow('Warning:')} ${printableLines(message)}`);
