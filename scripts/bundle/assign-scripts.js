/**
 * The name of the script for each chunk, by id. A script costs about as much to open as several chunks do, so those of a
 * typical small job share two: one of what a worker may need, and one of the rest. Any other chunk goes with the
 * smallest entry point that imports it.
 */
export function assignScripts(chunks, startIds, worker) {
  const scripts = [];
  const inWorker = reachable(worker.id, (id) => [...chunks[id].imports, ...chunks[id].lazyImports]);
  for (const id of startIds) scripts[id] = inWorker.has(id) ? 'start-tasks' : 'start-session';
  const entries = chunks
    .filter(({ entryPoint }) => entryPoint)
    .map(({ id, entryPoint }) => ({ entryPoint, needed: reachable(id, (each) => chunks[each].imports) }))
    .sort((a, b) => a.needed.size - b.needed.size);
  for (const { entryPoint, needed } of entries)
    for (const id of needed) scripts[id] ??= entryPoint.replace(/^packages\/|src\/|\.ts$/g, '').replaceAll('/', '-');
  return scripts;
}

function reachable(first, next) {
  const found = new Set([first]);
  for (const id of found) for (const other of next(id)) found.add(other);
  return found;
}
