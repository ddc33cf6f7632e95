import { parse, sep } from 'node:path';
import { PartwiseError } from '#planner/errors';
import { inParallel } from '../../stores/in-parallel.js';
import { isRemote } from '../../stores/paths.js';
import { byTrail, type ListedEntry, type Store } from '../../stores/store.js';

type Accept = (name: string) => boolean;

const CONCURRENT_LISTINGS = 32;
const MAX_ALTERNATIVES = 10_000;

export const isPattern = (text: string) => /[*?[{]/.test(text);

/** Spark's rule for what is not data: `_SUCCESS`, `.part.crc` and our own unfinished output, but not `_id=1`. */
export const isHidden = (name: string) => name.startsWith('.') || (name.startsWith('_') && !name.includes('='));

const separatorsOf = (path: string) => (sep === '/' || isRemote(path) ? /\// : /[\\/]/);

export const segmentsOf = (path: string, separators = separatorsOf(path)) => path.split(separators).filter(Boolean);

export async function nameMatcher(pattern: string): Promise<Accept> {
  const { default: picomatch } = await import('picomatch');
  return picomatch(pattern.replace(/[()|]/g, '\\$&'), { dot: true, nonegate: true, posix: true, windows: false });
}

/** The entry itself, or the files at any depth inside it. */
export const filesOf = async (entry: ListedEntry, store: Store, accept: Accept): Promise<ListedEntry[]> =>
  entry.kind === 'folder' ? below(entry, await store.list(entry, { deep: true, accept })) : [entry];

const below = (folder: ListedEntry, entries: readonly ListedEntry[]) =>
  entries.map((entry) => ({ ...entry, trail: [...folder.trail, ...entry.trail] }));

/** The files that match, or lie in folders that do, each once. Their trails start at the first segment with a pattern. */
export async function expandGlob(glob: string, store: Store, accept: Accept): Promise<ListedEntry[]> {
  const root = isRemote(glob) ? glob.replace(/^([^/]*\/\/[^/]*).*/s, '$1/') : parse(glob).root;
  const separators = separatorsOf(glob);
  const segments = segmentsOf(glob.slice(root.length), separators);
  const fixed = segments.findIndex(isPattern);
  const start = fixed >= 0 && (await store.stat(store.join(root || '.', ...segments.slice(0, fixed), '') || '.'));
  if (!start) return [];
  const lists = await inParallel(alternativesOf(segments.slice(fixed).join('/')), CONCURRENT_LISTINGS, (pattern) =>
    match({ ...start, trail: [] }, segmentsOf(pattern, separators), store, accept),
  );
  return [...new Map(lists.flat().map((file) => [file.name, file])).values()].sort(byTrail);
}

/** Goes folder by folder, so that none is listed before it has passed the session's confinement. */
async function match(entry: ListedEntry, pattern: string[], store: Store, accept: Accept): Promise<ListedEntry[]> {
  const [segment, ...rest] = pattern;
  if (segment === undefined) return filesOf(entry, store, accept);
  if (entry.kind !== 'folder') return [];
  if (segment === '**') return matchAtAnyDepth(entry, pattern, store, accept);
  let children: ListedEntry[];
  if (isPattern(segment)) {
    const matches = await nameMatcher(segment);
    const prefix = segment.slice(0, segment.search(/[*?[{\\]/));
    const isWanted = (name: string) => (accept(name) || isHidden(segment)) && matches(name);
    children = await store.list(entry, { accept: isWanted, prefix });
  } else {
    const child = await store.stat(store.join(entry.name, segment));
    children = child ? [{ ...child, trail: [segment] }] : [];
  }
  const deeper = (child: ListedEntry) => match(child, rest, store, accept);
  return (await inParallel(below(entry, children), CONCURRENT_LISTINGS, deeper)).flat();
}

async function matchAtAnyDepth(folder: ListedEntry, pattern: string[], store: Store, accept: Accept) {
  const matches = await nameMatcher(pattern.join('/'));
  const asked = await Promise.all(pattern.filter(isHidden).map(nameMatcher));
  const isWanted = (name: string) => accept(name) || asked.some((each) => each(name));
  const files = await store.list(folder, { deep: true, accept: isWanted });
  const isMatch = ({ trail }: ListedEntry) => trail.some((_, index) => matches(trail.slice(0, index + 1).join('/')));
  return below(folder, files.filter(isMatch));
}

/** Writes out the braces that hold a slash, since the other patterns are matched against one name at a time. */
function alternativesOf(pattern: string): string[] {
  const opened: number[][] = [];
  for (const { 0: mark, index } of pattern.matchAll(/\\.|[{,}]/g)) {
    if (mark === '{') opened.push([index]);
    else if (mark === ',') opened.at(-1)?.push(index);
    else if (mark === '}') {
      const cuts = opened.pop();
      if (!cuts || !pattern.slice(cuts[0], index).includes('/')) continue;
      const all = cuts.flatMap((cut, i) =>
        alternativesOf(
          pattern.slice(0, cuts[0]) + pattern.slice(cut + 1, cuts[i + 1] ?? index) + pattern.slice(index + 1),
        ),
      );
      if (all.length <= MAX_ALTERNATIVES) return all;
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', `A glob has more than ${MAX_ALTERNATIVES} alternatives.`);
    }
  }
  return [pattern];
}
