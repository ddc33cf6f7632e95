// Bundles the three packages into the scripts of dist/engine, which load when their code is first needed. The package's
// entry points are small ES modules over them: bundle/load.cjs says why.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { assignScripts } from './bundle/assign-scripts.js';
import { buildChunks } from './bundle/build-chunks.js';

const ENTRIES = {
  index: 'packages/engine/src/index.ts',
  functions: 'packages/engine/src/functions.ts',
  cli: 'packages/engine/src/cli/main.ts',
  worker: 'packages/worker/src/main.ts',
};

const BUNDLED =
  'Partwise cannot be bundled, since its worker threads load its own files. Mark the package as external: ' +
  'esbuild --external:partwise, or `externals` in webpack.';
// `import` would first scan it for exports. A bundler moves this code away from that file, or leaves it no URL.
const LOAD = `import { createRequire } from 'node:module';
let loader;
try {
  loader = createRequire(import.meta.url);
  loader.resolve('./load.cjs');
} catch (cause) {
  throw new Error(${JSON.stringify(BUNDLED)}, { cause });
}
const { loadChunk } = loader('./load.cjs');`;

const chunks = await buildChunks(Object.values(ENTRIES));
const entry = (name) => chunks.find(({ entryPoint }) => entryPoint === ENTRIES[name]);

/** The parentheses have V8 compile each function at once, and so keep it in the code cache. */
const scriptOf = (
  members,
) => `'use strict';(function({require,importModule,bundleUrl,loadChunk,importChunk,deferChunk}){return{
${members.map(({ id, body }) => `${id}:(function(){\n${body}}),\n`).join('')}}})\n`;

/** `startIds` are the chunks that a typical small job evaluates. */
function writeDist(startIds) {
  const scripts = assignScripts(chunks, startIds, entry('worker'));
  rmSync('dist', { recursive: true, force: true });
  mkdirSync('dist/engine', { recursive: true });
  for (const name of new Set(Object.values(scripts)))
    writeFileSync(`dist/engine/${name}.js`, scriptOf(chunks.filter(({ id }) => scripts[id] === name)));
  writeFileSync('dist/scripts.json', JSON.stringify(scripts));
  copyFileSync('scripts/bundle/load.cjs', 'dist/load.cjs');

  const load = (name) => `loadChunk(${entry(name).id})`;
  for (const name of ['index', 'functions']) {
    // The locals are numbered, since an export may have a reserved word for a name.
    const names = entry(name).exports;
    const locals = names.map((each, i) => `${each}: $${i}`);
    const exported = names.map((each, i) => `$${i} as ${each}`);
    writeFileSync(`dist/${name}.js`, `${LOAD}\nconst { ${locals} } = ${load(name)};\nexport { ${exported} };\n`);
  }
  // Piscina loads this with `require`, and Node aborts the whole process if a thread is stopped while requiring an ES module.
  writeFileSync('dist/worker.cjs', `module.exports = require('./load.cjs').${load('worker')}.default;\n`);
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${LOAD}\n${load('cli')};\n`, { mode: 0o755 });
}

const run = (script) => execFileSync(process.execPath, [script], { stdio: ['ignore', 'pipe', 'inherit'] });

writeDist([]);
writeDist(JSON.parse(run('scripts/bundle/list-start.js')));
run('scripts/bundle/write-caches.js');
