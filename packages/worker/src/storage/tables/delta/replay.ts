import { PartwiseError } from '#planner/errors';
import { inParallel } from '../../stores/in-parallel.js';
import type { Action, Add, DomainMetadata, Metadata, Protocol, Remove, Transaction } from './actions.js';
import { checkReadable } from './features.js';
import type { Listing, Log } from './log.js';
import { readCheckpoint } from './read-checkpoint.js';

const CONCURRENT_COMMITS = 16;
const DAMAGED = ['FAILED_READ_FILE.CORRUPT', 'FAILED_READ_FILE.WRONG_FORMAT', 'FAILED_READ_FILE.FILE_NOT_EXIST'];

/** A table at one version. */
export interface TableState {
  readonly version: number;
  readonly protocol: Protocol;
  readonly metaData: Metadata;
  /** By path. */
  readonly files: ReadonlyMap<string, Add>;
  /** By path and deletion vector. */
  readonly tombstones: ReadonlyMap<string, Remove>;
  /** By application. */
  readonly transactions: ReadonlyMap<string, Transaction>;
  readonly domains: ReadonlyMap<string, DomainMetadata>;
}

/** Goes through the last checkpoint up to the version, and the commits after it. The last word on each thing holds. */
export async function replay(log: Log, listing: Listing, version = listing.latest): Promise<TableState> {
  let protocol: Protocol | undefined;
  let metaData: Metadata | undefined;
  const [files, tombstones] = [new Map<string, Add>(), new Map<string, Remove>()];
  const [transactions, domains] = [new Map<string, Transaction>(), new Map<string, DomainMetadata>()];
  const apply = (actions: readonly Action[]) => {
    for (const action of actions) {
      const { add, remove, txn, domainMetadata } = action;
      protocol = action.protocol ?? protocol;
      metaData = action.metaData ?? metaData;
      if (add) {
        const path = log.resolve(add.path);
        files.set(path, add);
        tombstones.delete(path + vectorId(add));
      }
      if (remove) {
        const path = log.resolve(remove.path);
        if (vectorId(files.get(path)) === vectorId(remove)) files.delete(path);
        tombstones.set(path + vectorId(remove), remove);
      }
      if (txn) transactions.set(txn.appId, txn);
      if (domainMetadata) domains.set(domainMetadata.domain, domainMetadata);
    }
  };

  const checkpoint = listing.checkpoints.findLast((each) => each.version <= version);
  const commits = await commitsBetween(log, listing, (checkpoint?.version ?? -1) + 1, version);
  try {
    if (checkpoint) for await (const actions of readCheckpoint(log, checkpoint)) apply(actions);
  } catch (error) {
    if (!(error instanceof PartwiseError && DAMAGED.includes(error.code))) throw error;
    // A checkpoint only repeats what came before it, which may still be there.
    const checkpoints = listing.checkpoints.filter((each) => each !== checkpoint);
    return replay(log, { ...listing, checkpoints }, version).catch(() => Promise.reject(error));
  }
  for (const actions of await inParallel(commits, CONCURRENT_COMMITS, (file) => log.readLines(file))) apply(actions);

  const lacks = (what: string) => log.error('DELTA_STATE_RECOVER_ERROR', `has no ${what} action in its log`);
  if (!protocol) throw lacks('protocol');
  checkReadable(log, protocol);
  if (!metaData) throw lacks('metaData');
  return { version, protocol, metaData, files, tombstones, transactions, domains };
}

/** Tells apart the forms that one data file takes as its rows are deleted. */
export function vectorId(file: Add | Remove | undefined): string {
  const vector = file?.deletionVector;
  return vector ? `\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : '';
}

async function commitsBetween(log: Log, { commits }: Listing, first: number, last: number) {
  const files = [];
  for (let version = first; version <= last; version++) {
    // A listing made while others commit may have a version and lack the one before.
    const file = commits.get(version) ?? (await log.store.stat(log.versionPath(version)));
    if (!file) {
      const code = version === 0 ? 'DELTA_TRUNCATED_TRANSACTION_LOG' : 'DELTA_VERSIONS_NOT_CONTIGUOUS';
      throw log.error(code, `cannot be read at version ${last}, since version ${version} is missing from its log`);
    }
    files.push(file);
  }
  return files;
}
