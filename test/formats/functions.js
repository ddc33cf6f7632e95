// User functions that disturb a job in the middle of its writing.
import { existsSync, writeFileSync } from 'node:fs';

/** Ends its worker at the row `at`, unless the file `mark` shows that this has been done. */
export function crashOnce(id, at, mark) {
  if (id === at && !existsSync(mark)) {
    writeFileSync(mark, '');
    process.exit(1);
  }
  return id;
}

/** Sends its own process a signal at the row `at`, and goes no further. */
export function signalAt(id, at, signal) {
  if (id === at) {
    process.kill(process.pid, signal);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  }
  return id;
}
