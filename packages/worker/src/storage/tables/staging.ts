// The hidden folder in which an output is put together, on the output's own file system, so that a rename publishes it.
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { isInside } from '../stores/access.js';
import { systemCode } from '../stores/file-errors.js';

const RETIRED = 'retired';

/**
 * Where a folder waits for the instant in which a new one takes its place. `trail` leads to it from the staging folder's
 * parent, and each step but the last is marked, so that the way can be told from what is at its end.
 */
export const retiredPath = (staging: string, trail: readonly string[]) =>
  join(staging, RETIRED, ...trail.flatMap((name, index) => (index < trail.length - 1 ? [THROUGH, name] : [name])));

const THROUGH = '.through';

export interface Staging {
  readonly path: string;
  /** Removes the folder, and those made for it if they are empty. It is synchronous, and may be called again. */
  discard(): void;
}

/** A process number means something only on one machine and in one container, so the name has a mark of both. */
function namePrefix(): string {
  const namespace = '/proc/self/ns/pid';
  const place = hostname() + (existsSync(namespace) ? readlinkSync(namespace) : '');
  return `.partwise-${createHash('sha256').update(place).digest('hex').slice(0, 8)}-`;
}

export function createStaging(parent: string): Staging {
  const firstCreated = mkdirSync(parent, { recursive: true });
  const path = mkdtempSync(join(parent, `${namePrefix()}${process.pid}-`));
  const discard = () => {
    try {
      // A task that is being stopped may still add a file.
      rmSync(path, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
      for (let folder = parent; firstCreated && isInside(folder, firstCreated); folder = dirname(folder))
        rmdirSync(folder);
    } catch {
      // The folders made for the output now hold it, or the hidden one stays: neither should hide the job's own outcome.
    }
  };
  return { path, discard };
}

/** Removes what killed processes left in `parent`, and first puts back any output that one of them was replacing. */
export function sweepStaging(parent: string): void {
  const prefix = namePrefix();
  try {
    for (const name of readdirSync(parent)) {
      if (!name.startsWith(prefix) || isRunning(Number.parseInt(name.slice(prefix.length), 10))) continue;
      const stats = lstatSync(join(parent, name));
      if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
      putBack(join(parent, name, RETIRED), parent);
      rmSync(join(parent, name), { recursive: true, force: true });
    }
  } catch {
    // There is no such folder yet, or another process is sweeping it too.
  }
}

function putBack(retired: string, parent: string): void {
  for (const name of existsSync(retired) ? readdirSync(retired) : []) {
    const path = join(retired, name);
    if (name === THROUGH) for (const step of readdirSync(path)) putBack(join(path, step), join(parent, step));
    else if (!existsSync(join(parent, name))) renameSync(path, join(parent, name));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) !== 'ESRCH';
  }
}
