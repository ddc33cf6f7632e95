// Publishes a folder on a store without rename. The new parts come before the old ones go, so that nothing is lost at any
// step, and the mark of success is away for as long as a reader would find both.

import { inParallel } from '../../stores/in-parallel.js';
import { storeOf } from '../../stores/registry.js';
import type { Entry } from '../../stores/store.js';
import { checkFit } from './check-fit.js';
import { type Commit, giveWay, inTouchedPartition, isExclusive, namedParts, SUCCESS_MARK } from './commit.js';

const CONCURRENT_UPLOADS = 8;
const CONCURRENT_DELETES = 32;
const EMPTY = new Uint8Array(0);

export async function uploadFolder(commit: Commit): Promise<boolean> {
  const { target, context } = commit;
  const { store } = target;
  const existing = await store.stat(target.path);
  if (existing && isExclusive(target)) return giveWay(target);
  const replaced = await replacedFiles(commit, existing);
  const mark = store.join(target.path, SUCCESS_MARK);
  const hadMark = existing !== undefined && (await store.stat(mark)) !== undefined;
  // A cancelled job still has to clean up, and one that has begun to delete has to finish.
  const lasting = await storeOf(target.path, context.access);
  const deleteAll = (paths: readonly string[]) => inParallel(paths, CONCURRENT_DELETES, (path) => lasting.delete(path));
  const begun: string[] = [];
  try {
    if (hadMark) await store.delete(mark);
    await inParallel(namedParts(commit), CONCURRENT_UPLOADS, async ({ path, trail }) => {
      const place = store.join(target.path, ...trail);
      begun.push(place);
      await store.put(place, { path });
    });
    context.signal?.throwIfAborted();
    if (isExclusive(target)) {
      if (await lasting.putIfAbsent(mark, EMPTY)) return true;
      await deleteAll(begun.splice(0));
      return giveWay(target);
    }
  } catch (error) {
    // The first failure is the one to report.
    await deleteAll(begun)
      .then(() => (hadMark ? lasting.put(mark, EMPTY) : undefined))
      .catch(() => {});
    throw error;
  }
  await deleteAll(replaced.map(({ path }) => path));
  await lasting.put(mark, EMPTY);
  return true;
}

async function replacedFiles(commit: Commit, existing: Entry | undefined): Promise<readonly Entry[]> {
  const { target } = commit;
  if (!existing) return [];
  if (target.mode === 'overwrite')
    return existing.kind === 'folder' ? target.store.list(existing, { deep: true }) : [existing];
  if (target.mode === 'append') {
    if (!target.existing) await checkFit(commit, existing);
    return [];
  }
  const isReplaced = inTouchedPartition(commit);
  return (await checkFit(commit, existing, isReplaced)).filter(isReplaced);
}
