// Shipped as dist/load.cjs. Parsing the engine would be most of a small job's time, so it is one script with V8's code
// cache beside it, which Node 20 cannot keep for an ES module. V8 ignores a cache that another version made.
const { existsSync, readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const source = new URL('engine.js', pathToFileURL(__filename));
const cache = new URL('engine.cache', source);

const script = new Script(readFileSync(source, 'latin1'), {
  filename: source.href,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

/** A function for each entry point, which evaluates it and returns its exports. */
const entries = script.runInThisContext()(require, (specifier) => import(specifier), source.href);

module.exports = { cache, entries, script };
