import { fstatSync, writeFileSync } from 'node:fs';
import { PartwiseError } from '#planner/errors';
import { printableLines } from '../display/printable.js';
import { styleFor } from '../display/style.js';
import { eraseProgress } from './progress-bar.js';

/** Whoever read standard output has had enough, as `head` does. That is no failure. */
export const CLOSED_PIPE = 'CLOSED_PIPE';

const STANDARD_OUTPUT = 1;
let isFile: boolean | undefined;
let isClosed = false;

// Each write hears of its own failure, and nothing can be done about standard error's.
const ignoringErrors = <Stream extends NodeJS.WriteStream>(stream: Stream) =>
  stream.listeners('error').includes(ignore) ? stream : stream.on('error', ignore);
const ignore = () => {};

/** Writes to standard output. It settles when the bytes are gone, so a slow reader slows the query. */
export async function print(text: string | Uint8Array): Promise<void> {
  eraseProgress();
  isFile ??= fstatSync(STANDARD_OUTPUT).isFile();
  try {
    // To a file, Node's stream makes one call of the system, and does not look at how much that wrote.
    if (isFile) writeFileSync(STANDARD_OUTPUT, text);
    else await toStream(text);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    isClosed ||= code === 'EPIPE' || code === 'ECONNRESET';
    throw new PartwiseError(
      isClosed ? CLOSED_PIPE : 'TASK_WRITE_FAILED',
      `Standard output cannot be written: ${message}.`,
    );
  }
}

const toStream = (text: string | Uint8Array) =>
  new Promise<void>((resolve, reject) => {
    ignoringErrors(process.stdout).write(text, (error) => (error ? reject(error) : resolve()));
  });

/** Writes a line to standard error. */
export function note(line: string): void {
  eraseProgress();
  ignoringErrors(process.stderr).write(`${line}\n`);
}

export const warn = (message: string) =>
  note(`${styleFor(process.stderr).yellow('Warning:')} ${printableLines(message)}`);
