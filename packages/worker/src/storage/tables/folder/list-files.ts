import { PartwiseError, unsupported } from '#planner/errors';
import type { FileReference } from '#planner/plan/source';
import { accessDenied, realPath } from '../../stores/access.js';
import { inParallel } from '../../stores/in-parallel.js';
import { isRemote, withoutFileScheme } from '../../stores/paths.js';
import { storeOf } from '../../stores/registry.js';
import type { ListedEntry } from '../../stores/store.js';
import { STANDARD_INPUT } from '../plain-file.js';
import type { TableContext } from '../table.js';
import { expandGlob, filesOf, isHidden, isPattern, nameMatcher, segmentsOf } from './globs.js';
import { OtherTables } from './other-tables.js';
import { withoutStrayFiles } from './stray-files.js';

const CONCURRENT_PATHS = 32;

/** The files that a reference names, in its order, and by name within a folder or a glob. */
export async function listFiles(reference: FileReference, context: TableContext): Promise<ListedEntry[]> {
  const { paths, options } = reference;
  if (options.modifiedbefore ?? options.modifiedafter)
    throw unsupported('the options modifiedBefore and modifiedAfter');
  const isWanted = options.pathglobfilter ? await nameMatcher(options.pathglobfilter) : () => true;
  const lists = await inParallel(paths, CONCURRENT_PATHS, async (given) => {
    const files = await listPath(given, reference, context);
    const wanted = files.filter(({ name, trail }) => isWanted(trail.at(-1) ?? segmentsOf(name).at(-1) ?? name));
    return withoutStrayFiles(wanted, context.warn);
  });
  return options.basepath === undefined ? lists.flat() : lists.flat().map(trailFrom(options.basepath));
}

async function listPath(given: string, reference: FileReference, context: TableContext): Promise<ListedEntry[]> {
  const { access, signal } = context;
  if (given === STANDARD_INPUT || given === '/dev/stdin') {
    if (access.allowedFolders) throw accessDenied('standard input');
    return [{ name: 'standard input', path: STANDARD_INPUT, kind: 'stream', size: 0, modifiedMs: 0, trail: [] }];
  }
  const path = withoutFileScheme(given);
  const store = await storeOf(path, access, signal);
  const others = new OtherTables(given);
  const accept = (name: string) => {
    others.see(name);
    return !isHidden(name);
  };
  // A name such as `data[1].csv` is a pattern only if nothing has that very name.
  const entry = await store.stat(path);
  const files = entry
    ? await filesOf({ ...entry, trail: [] }, store, accept)
    : isPattern(path) && !store.readsOnlyFiles && (await expandGlob(path, store, accept));
  if (!files || (!entry && files.length === 0))
    throw new PartwiseError('PATH_NOT_FOUND', `Path does not exist: ${given}.`);
  others.check(files, !entry || reference.format !== undefined, context);
  return files;
}

/** Makes the trail of each file inside `basePath` start there. */
function trailFrom(basePath: string): (file: ListedEntry) => ListedEntry {
  const base = segmentsOf(isRemote(basePath) ? basePath : realPath(withoutFileScheme(basePath)));
  return (file) => {
    const names = segmentsOf(isRemote(file.path) ? file.name : file.path);
    return base.every((name, index) => name === names[index]) ? { ...file, trail: names.slice(base.length) } : file;
  };
}
