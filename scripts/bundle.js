// Bundles the three packages into one script, dist/engine.js, in which whatever is behind a dynamic import is evaluated
// on first use. The package's entry points are small ES modules over it: bundle/load.cjs says why.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { assemblyForEsbuild } from './assembly.js';

const ENTRIES = {
  index: './packages/engine/src/index.ts',
  functions: './packages/engine/src/functions.ts',
  cli: './packages/engine/src/cli/main.ts',
  worker: './packages/worker/src/main.ts',
};

const lazyExports = Object.entries(ENTRIES).map(([name, path]) => `export const ${name} = () => require('${path}');`);
const { outputFiles } = await build({
  stdin: { contents: lazyExports.join('\n'), resolveDir: '.' },
  bundle: true,
  write: false,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  define: { 'import.meta.url': 'bundleUrl' },
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 500,
  plugins: [assemblyForEsbuild],
  logLevel: 'warning',
});
const body = outputFiles[0].text
  // A script that comes from a code cache cannot use `import()`, so the loader lends it its own.
  .replaceAll(/\bimport\(/g, 'importModule(')
  // esbuild escapes all but regular expressions. Pure ASCII loads without being decoded.
  .replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
writeFileSync(
  'dist/engine.js',
  `(function (require, importModule, bundleUrl) { 'use strict'; const module = {};\n${body}return module.exports; })\n`,
);
copyFileSync('scripts/bundle/load.cjs', 'dist/load.cjs');

const { entries } = await import('../dist/load.cjs');
const BUNDLED =
  'Partwise cannot be bundled, since its worker threads load its own files. Mark the package as external: ' +
  'esbuild --external:partwise, or `externals` in webpack.';
// `import` would first scan it for exports. A bundler moves this code away from that file, or leaves it no URL.
const LOAD = `import { createRequire } from 'node:module';
let load;
try {
  load = createRequire(import.meta.url);
  load.resolve('./load.cjs');
} catch (cause) {
  throw new Error(${JSON.stringify(BUNDLED)}, { cause });
}
const { entries } = load('./load.cjs');`;
for (const name of ['index', 'functions']) {
  // The locals are numbered, since an export may have a reserved word for a name.
  const names = Object.keys(entries[name]());
  const locals = names.map((each, i) => `${each}: $${i}`);
  const exported = names.map((each, i) => `$${i} as ${each}`);
  writeFileSync(`dist/${name}.js`, `${LOAD}\nconst { ${locals} } = entries.${name}();\nexport { ${exported} };\n`);
}
// Piscina loads this with `require`, and Node aborts the whole process if a thread is stopped while requiring an ES module.
writeFileSync('dist/worker.cjs', "module.exports = require('./load.cjs').entries.worker().default;\n");
writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${LOAD}\nentries.cli();\n`, { mode: 0o755 });

execFileSync(process.execPath, ['scripts/bundle/write-cache.js'], { stdio: ['ignore', 'ignore', 'inherit'] });
