import { unsupported } from '#planner/errors';
import type { FileAccess } from './access.js';
import { localStore } from './local/store.js';
import { schemeOf } from './paths.js';
import type { OpenStore, Store } from './store.js';

const STORES: readonly { readonly schemes: readonly string[]; load(): Promise<OpenStore> }[] = [
  { schemes: ['s3', 's3a'], load: async () => (await import('./s3/store.js')).s3Store },
  { schemes: ['http', 'https'], load: async () => (await import('./http/store.js')).httpStore },
];

export async function storeOf(path: string, access: FileAccess, signal?: AbortSignal): Promise<Store> {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localStore(access);
  const found = STORES.find(({ schemes }) => schemes.includes(scheme));
  if (!found) throw unsupported(`${scheme}:// paths`);
  return (await found.load())(access, signal);
}

/** The access that a task needs to read these files. */
export async function sharedAccess(paths: readonly string[], access: FileAccess): Promise<FileAccess> {
  const examples = new Map(paths.map((path) => [schemeOf(path), path]));
  const shares = [...examples.values()].map(async (path) => (await storeOf(path, access)).share?.());
  return Object.assign({ allowedFolders: access.allowedFolders }, ...(await Promise.all(shares)));
}
