// Commits are optimistic: whoever first creates the log's next file has made that version.
import { setTimeout } from 'node:timers/promises';
import { writeFailure } from '../../stores/file-errors.js';
import type { Queries } from '../table.js';
import type { Action } from './actions.js';
import { type Listing, type Log, PLACEHOLDER } from './log.js';
import { replay, type TableState } from './replay.js';
import { Transaction } from './transaction.js';
import { checkpointIfDue } from './write-checkpoint.js';

/** For the table's history. */
export interface Operation {
  readonly name: string;
  readonly parameters?: Readonly<Record<string, string>>;
}

const MAX_ATTEMPTS = 50;
const [FIRST_WAIT_MS, MAX_WAIT_MS] = [20, 2000];

/** Runs `work` on the latest version and commits what it did. After a conflict it is run again on the newer version. */
export async function transact<Result>(
  log: Log,
  queries: Queries,
  operation: Operation,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const listing = await log.list();
    const transaction = new Transaction(log, queries, listing.latest < 0 ? noTable() : await replay(log, listing));
    const abandon = () => Promise.allSettled(transaction.published.map((path) => log.store.delete(path)));
    try {
      const result = await work(transaction).catch((error) => abandon().then(() => Promise.reject(error)));
      // If this fails, the commit may have been made all the same, so its files stay.
      if ((await isStillThere(log, listing)) && (await commit(transaction, operation))) return result;
    } catch (error) {
      throw writeFailure(error, log.root);
    }
    await abandon();
    queries.forgetSources();
    await setTimeout(Math.random() * Math.min(FIRST_WAIT_MS * 2 ** attempt, MAX_WAIT_MS));
  }
  throw log.error('DELTA_CONCURRENT_WRITE', `was changed by others during each of ${MAX_ATTEMPTS} attempts`);
}

/** A commit into a log that was deleted meanwhile would be acknowledged, and never read. */
async function isStillThere({ store }: Log, { commits, checkpoints, latest }: Listing): Promise<boolean> {
  const last = commits.get(latest) ?? checkpoints.at(-1)?.parts[0];
  return !last || (await store.stat(last.path))?.size === last.size;
}

const noTable = (): TableState => ({
  version: -1,
  protocol: { minReaderVersion: 1, minWriterVersion: 2 },
  metaData: {
    id: crypto.randomUUID(),
    format: { provider: 'parquet', options: {} },
    schemaString: '{"type":"struct","fields":[]}',
    partitionColumns: [],
    configuration: {},
    createdTime: Date.now(),
  },
  files: new Map(),
  tombstones: new Map(),
  transactions: new Map(),
  domains: new Map(),
});

/** Gives false if a commit that came first conflicts with it. */
async function commit(transaction: Transaction, { name, parameters = {} }: Operation): Promise<boolean> {
  const { log, state, metaData, queries } = transaction;
  const queriesItself = queries.sources().some(({ reference }) => reference.paths.some((path) => log.isAt(path)));
  transaction.hasRead ||= queriesItself;
  const timestamp = Date.now();
  const actions = transaction.actions(timestamp);
  if (actions.length === 0) return true;
  const commitInfo = {
    timestamp,
    operation: name,
    operationParameters: parameters,
    ...(state.version >= 0 && { readVersion: state.version }),
    isolationLevel: 'WriteSerializable',
    isBlindAppend: !transaction.hasRead,
    engineInfo: 'Partwise',
  };
  const bytes = Buffer.from([{ commitInfo }, ...actions].map((action) => `${JSON.stringify(action)}\n`).join(''));
  // A query of its own may have seen rows that were appended after the transaction began, and new rules have not.
  const isStrict =
    queriesItself || metaData !== state.metaData || metaData.configuration?.['delta.isolationLevel'] === 'Serializable';
  for (let version = state.version + 1; ; version++) {
    log.context.signal?.throwIfAborted();
    const path = log.versionPath(version);
    if (await log.store.putIfAbsent(path, bytes)) {
      const tidying =
        version === 0 ? log.store.delete(log.pathOf(PLACEHOLDER)) : checkpointIfDue(log, version, metaData);
      // The change is made, and must not be reported as failed.
      await tidying.catch(() => {});
      return true;
    }
    const winner = await log.store.stat(path);
    if (!winner || conflicts(transaction, await log.readLines(winner), isStrict)) return false;
  }
}

/** Unless it is strict, rows that were appended without a look at the table count as having come later. */
function conflicts({ hasRead, otherActions }: Transaction, theirs: readonly Action[], isStrict: boolean): boolean {
  const isBlind = theirs.some(({ commitInfo }) => commitInfo?.isBlindAppend === true);
  return theirs.some(
    (action) =>
      action.protocol ||
      action.metaData ||
      (action.txn && otherActions.some(({ txn }) => txn?.appId === action.txn?.appId)) ||
      (hasRead && (action.remove || (action.add && (isStrict || !isBlind)))),
  );
}
