// Shipped as dist/load.js. Parsing the engine would be most of a small job's time, so it is one script with V8's code
// cache beside it, which Node 20 cannot keep for an ES module. V8 ignores a cache that another version made.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const source = new URL('engine.js', import.meta.url);
export const cache = new URL('engine.cache', import.meta.url);

export const script = new Script(readFileSync(source, 'latin1'), {
  filename: source.href,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

/** A function for each entry point, which evaluates it and returns its exports. */
export const entries = script.runInThisContext()(require, (specifier) => import(specifier), source.href);
