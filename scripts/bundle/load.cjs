// Shipped as dist/load.cjs. Parsing the engine would be most of a small job's time, so it is plain scripts with V8's
// code caches beside them, which Node 20 cannot keep for ES modules.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

// V8's own check is not enough: releases of Node that share its tag crash on each other's caches.
const maker = [process.version, process.versions.v8, process.platform, process.arch].join('-');
const sources = join(__dirname, 'engine');
const caches = join(__dirname, `cache-${maker}`);
const hasCaches = existsSync(caches);
/** The name of each chunk's script, by the chunk's id. */
const scriptNames = JSON.parse(readFileSync(join(__dirname, 'scripts.json'), 'utf8'));

const scripts = new Map();
/** The exports of each chunk that has been evaluated, by its id. */
const chunks = new Map();

function openScript(name) {
  if (!scripts.has(name)) {
    const script = new Script(readFileSync(`${sources}/${name}.js`, 'latin1'), {
      // The cache keeps this name for stack traces, so it must hold wherever the package is installed.
      filename: `partwise/dist/engine/${name}.js`,
      cachedData: hasCaches ? readFileSync(`${caches}/${name}`) : undefined,
    });
    scripts.set(name, { script, bodies: script.runInThisContext()(surroundings) });
  }
  return scripts.get(name);
}

function loadChunk(id) {
  if (!chunks.has(id)) chunks.set(id, openScript(scriptNames[id]).bodies[id]());
  return chunks.get(id);
}

const surroundings = {
  require,
  importModule: (specifier) => import(specifier),
  bundleUrl: pathToFileURL(__filename).href,
  loadChunk,
  importChunk: async (id) => loadChunk(id),
  deferChunk: (id) => new Proxy({}, { get: (_, name) => loadChunk(id)[name] }),
};

module.exports = { caches, chunks, loadChunk, openScript, sources };
