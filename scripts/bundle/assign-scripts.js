/**
 * The name of the script for each chunk. A script costs about as much to open as several chunks do, so those of a
 * typical small job share two: one of what a worker may need, and one of the rest. Any other chunk goes with the
 * smallest entry point that imports it.
 */
export function assignScripts(chunks, startIds, worker) {
  const scripts = new Map();
  const inWorker = reachable(worker, (chunk) => [...importsOf(chunk), ...chunk.lazyImports.values()]);
  for (const id of startIds) scripts.set(chunks[id], inWorker.has(chunks[id]) ? 'start-tasks' : 'start-session');
  const entries = chunks
    .filter(({ entryPoint }) => entryPoint)
    .map((entry) => ({ entry, needed: reachable(entry, importsOf) }))
    .sort((a, b) => a.needed.size - b.needed.size);
  for (const { entry, needed } of entries) {
    const name = entry.entryPoint.replace(/^packages\/|src\/|\.ts$/g, '').replaceAll('/', '-');
    for (const chunk of needed) if (!scripts.has(chunk)) scripts.set(chunk, name);
  }
  return scripts;
}

const importsOf = ({ imports }) => imports.flatMap(({ chunk }) => chunk ?? []);

function reachable(first, next) {
  const found = new Set([first]);
  for (const chunk of found) for (const other of next(chunk)) found.add(other);
  return found;
}
