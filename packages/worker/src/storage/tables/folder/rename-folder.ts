// Publishes a folder on this machine. The renames that do it are synchronous, so that no signal handler and no other job
// of this process can come between them.
import { chmodSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PartwiseError } from '#planner/errors';
import { permittedPath, realPath } from '../../stores/access.js';
import { systemCode } from '../../stores/file-errors.js';
import { rename } from '../../stores/local/put.js';
import { retiredPath } from '../staging.js';
import { checkFit } from './check-fit.js';
import {
  type Commit,
  giveWay,
  inTouchedPartition,
  isExclusive,
  namedParts,
  partitionKey,
  SUCCESS_MARK,
} from './commit.js';

type Move = readonly [from: string, to: string];

export async function renameFolder(commit: Commit): Promise<boolean> {
  const { target, sink, context } = commit;
  const fresh = join(sink.staging, 'new');
  const parts = namedParts(commit);
  mkdirSync(fresh);
  for (const { path, trail } of parts) move([path, checkedPath(fresh, trail)]);
  writeFileSync(join(fresh, SUCCESS_MARK), '');
  context.signal?.throwIfAborted();
  if (!existsSync(target.path) && claim(fresh, target.path)) return true;
  if (isExclusive(target)) return giveWay(target);
  if (target.mode === 'overwrite') {
    moveAll(swap(fresh, target.path, retiredPath(sink.staging, [basename(target.path)])));
    return true;
  }
  const existing = await target.store.stat(target.name);
  if (target.mode === 'append') {
    if (existing && !target.existing) await checkFit(commit, existing);
    changeFolder(
      commit,
      parts.map(({ trail }) => [join(fresh, ...trail), checkedPath(target.path, trail)]),
    );
  } else {
    const isReplaced = inTouchedPartition(commit);
    const old = existing ? await checkFit(commit, existing, isReplaced) : [];
    changeFolder(
      commit,
      partitionSwaps(
        commit,
        fresh,
        old.filter(isReplaced).map(({ trail }) => trail.slice(0, -1)),
      ),
    );
  }
  return true;
}

/** Whether the folder took the name, which fails if another process has just made one there. */
function claim(folder: string, path: string): boolean {
  try {
    rename(folder, path);
    return true;
  } catch (error) {
    if (systemCode(error) && existsSync(path)) return false;
    throw error;
  }
}

/** No system call of Node's swaps two folders, so the old one steps aside first. */
function swap(fresh: string, path: string, retired: string): Move[] {
  const old = statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) chmodSync(fresh, old.mode);
  return old
    ? [
        [path, retired],
        [fresh, path],
      ]
    : [[fresh, path]];
}

/** `replaced` are the old folders of the touched partitions, which another writer may have spelled otherwise. */
function partitionSwaps({ files, sink, target }: Commit, fresh: string, replaced: readonly string[][]): Move[] {
  const spellings = new Map<string, readonly string[]>(replaced.map((folders) => [partitionKey(folders), folders]));
  const touched = new Map(files.map(({ folders }) => [partitionKey(folders), folders]));
  const isBeside = dirname(sink.staging) !== target.path;
  return [...new Map([...spellings, ...touched])].flatMap(([key, folders]): Move[] => {
    const place = spellings.get(key) ?? folders;
    const retired = retiredPath(sink.staging, isBeside ? [basename(target.path), ...place] : place);
    const path = checkedPath(target.path, place);
    return touched.has(key) ? swap(join(fresh, ...folders), path, retired) : [[path, retired]];
  });
}

/** The folder lacks its mark of success for as long as it has only some of the new files. */
function changeFolder({ target, context }: Commit, moves: readonly Move[]): void {
  context.signal?.throwIfAborted();
  // A `key=value` folder that is already there could be a link to anywhere.
  for (const [, to] of moves) permittedPath(to, context.access);
  const mark = join(target.path, SUCCESS_MARK);
  const hadMark = existsSync(mark);
  rmSync(mark, { force: true });
  try {
    moveAll(moves);
  } catch (error) {
    if (hadMark) writeFileSync(mark, '');
    throw error;
  }
  writeFileSync(mark, '');
}

/** All or none. */
function moveAll(moves: readonly Move[]): void {
  let done = 0;
  try {
    for (; done < moves.length; done++) move(moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) rename(to, from);
    throw error;
  }
}

function move([from, to]: Move): void {
  mkdirSync(dirname(to), { recursive: true });
  rename(from, to);
}

/** Where letter case does not tell names apart, rows would come back with the value of another's folder. */
function checkedPath(folder: string, trail: readonly string[]): string {
  let path = folder;
  for (const name of trail) {
    path = join(path, name);
    const found = process.platform === 'linux' ? name : basename(realPath(path));
    if (found !== name && found.toLowerCase() === name.toLowerCase()) {
      const reason = `The folders ${found} and ${name} are one on this file system. Partition by values in one letter case.`;
      throw new PartwiseError('INVALID_OUTPUT_PATH', reason);
    }
  }
  return path;
}
