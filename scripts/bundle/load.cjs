// Shipped as dist/load.cjs. Parsing the engine would be most of a small job's time, so it is one script with V8's code
// cache beside it, which Node 20 cannot keep for an ES module.
const { existsSync, readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const source = new URL('engine.js', pathToFileURL(__filename));
// V8's own check is not enough: releases of Node that share its tag crash on each other's caches.
const maker = [process.version, process.versions.v8, process.platform, process.arch].join('-');
const cache = new URL(`engine-${maker}.cache`, source);

const script = new Script(readFileSync(source, 'latin1'), {
  // The cache keeps this name for stack traces, so it must hold wherever the package is installed.
  filename: 'partwise/dist/engine.js',
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

/** A function for each entry point, which evaluates it and returns its exports. */
const entries = script.runInThisContext()(require, (specifier) => import(specifier), source.href);

module.exports = { cache, entries, script };
