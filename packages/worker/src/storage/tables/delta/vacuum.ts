import type { TableCommand } from '#planner/plan/table-change';
import { isInside, realPath } from '../../stores/access.js';
import { inParallel } from '../../stores/in-parallel.js';
import { isRemote } from '../../stores/paths.js';
import { switchOf } from '../tolerance.js';
import { pathsOf } from './deletion-vectors.js';
import { LOG_FOLDER } from './log.js';
import { retentionMs } from './properties.js';
import type { Transaction } from './transaction.js';

const HOUR_MS = 3_600_000;
const GUARD = 'spark.databricks.delta.retentionDurationCheck.enabled';
const CONCURRENT_DELETES = 16;
const TABLE_FILE = /(\.parquet|deletion_vector_[\da-f-]+\.bin)$/;

/** Deletes the data files that no version of the retention period has, and gives their paths. */
export async function vacuum(
  { log, state }: Transaction,
  { hours, isDryRun }: TableCommand & { kind: 'vacuum' },
): Promise<unknown[][]> {
  const { store, context } = log;
  const least = retentionMs(state.metaData) / HOUR_MS;
  if (hours !== undefined && hours < least && switchOf(GUARD, context.config[GUARD]) !== false) {
    const danger = `keeps old files for ${least} hours, since a job that is running may need them. If none is, set ${GUARD} to false`;
    throw log.error('DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT', danger);
  }
  const cutoff = Date.now() - (hours ?? least) * HOUR_MS;
  const recent = [...state.tombstones.values()].filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > cutoff);
  const plain = (path: string) => (isRemote(path) ? path.replace(/^s3a:/i, 's3:') : realPath(path));
  const needed = new Set([...state.files.values(), ...recent].flatMap((file) => pathsOf(log, file)).map(plain));

  const root = await store.stat(store.join(log.root, ''));
  if (!root) throw await log.missing();
  const accept = (name: string) => name === LOG_FOLDER || !/^(\.|_[^=]*$)/.test(name);
  const listed = await store.list(root, { deep: true, accept });
  // Neither a log, nor a table inside this one, nor what a link leads to outside it, is for it to clean.
  const owners = listed
    .filter(({ trail }) => trail.indexOf(LOG_FOLDER) > 0)
    .map(({ trail }) => trail.slice(0, trail.indexOf(LOG_FOLDER)).join('/'));
  const spared = [LOG_FOLDER, ...new Set(owners)];
  const stale = listed.filter(
    ({ path, trail, modifiedMs }) =>
      TABLE_FILE.test(path) &&
      modifiedMs <= cutoff &&
      !needed.has(plain(path)) &&
      !spared.some((folder) => trail.join('/').startsWith(`${folder}/`)) &&
      (isRemote(path) || isInside(path, root.path)),
  );
  if (!isDryRun) await inParallel(stale, CONCURRENT_DELETES, ({ path }) => store.delete(path));
  return stale.map(({ name }) => [name]);
}
