import { unsupported } from '#planner/errors';
import type { FileAccess } from './access.js';
import { localStore } from './local/store.js';
import { schemeOf } from './paths.js';
import type { OpenStore, Store } from './store.js';

/** By the scheme of a URL. */
const STORES = new Map<string, () => Promise<OpenStore>>([]);

export async function storeOf(path: string, access: FileAccess, signal?: AbortSignal): Promise<Store> {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localStore(access);
  const load = STORES.get(scheme);
  if (!load) throw unsupported(`${scheme}:// paths`);
  return (await load())(access, signal);
}

/** The access that a task needs to read these files. */
export async function sharedAccess(paths: readonly string[], access: FileAccess): Promise<FileAccess> {
  const examples = new Map(paths.map((path) => [schemeOf(path), path]));
  const shares = [...examples.values()].map(async (path) => (await storeOf(path, access)).share?.());
  return Object.assign({ allowedFolders: access.allowedFolders }, ...(await Promise.all(shares)));
}
