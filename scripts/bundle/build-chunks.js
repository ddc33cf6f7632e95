// Compiles the source into chunks: sets of modules that are always needed together.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parse } from 'acorn';
import { build } from 'esbuild';
import { assemblyForEsbuild } from '../assembly.js';

/** Stands for the proposed `import defer`: the module loads, synchronously, when its namespace is first read. */
const DEFERRED_IMPORT = /^import \/\* defer \*\/ \* as (\w+) from ('.*');$/gm;

const deferredImports = {
  name: 'deferred imports',
  setup(bundle) {
    bundle.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(DEFERRED_IMPORT, 'const $1 = deferChunk(import($2));'),
      loader: 'ts',
    }));
  },
};

/**
 * A chunk has its `code` without import and export declarations, its `imports` (each from a `chunk`, or else from the
 * package `specifier`), the chunks that it loads later by their `lazyImports`, and the local name of each of its `exports`.
 */
export async function buildChunks(entryPoints) {
  const { outputFiles, metafile } = await build({
    entryPoints,
    entryNames: '[name]-[hash]',
    outdir: 'dist',
    bundle: true,
    splitting: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    define: { 'import.meta.url': 'bundleUrl' },
    minifySyntax: true,
    minifyWhitespace: true,
    plugins: [assemblyForEsbuild, deferredImports],
    logLevel: 'warning',
  });
  const outputs = outputFiles.map(({ path }) => metafile.outputs[`dist/${basename(path)}`]);
  const chunks = outputs.map(({ entryPoint }, id) => ({ id, entryPoint }));
  const bySpecifier = new Map(outputFiles.map(({ path }, id) => [`./${basename(path)}`, chunks[id]]));
  return chunks.map((chunk, id) => {
    const lazy = outputs[id].imports.filter(({ kind, external }) => kind === 'dynamic-import' && !external);
    const specifiers = lazy.map(({ path }) => `./${basename(path)}`);
    const lazyImports = new Map(specifiers.map((specifier) => [specifier, bySpecifier.get(specifier)]));
    return Object.assign(chunk, takeApart(outputFiles[id].text, bySpecifier), { lazyImports });
  });
}

function takeApart(text, bySpecifier) {
  const [imports, exports] = [[], {}];
  let code = '';
  for (const node of parse(text, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
    if (node.type === 'ExportNamedDeclaration')
      for (const { exported, local } of node.specifiers) exports[exported.name] = local.name;
    else if (node.type !== 'ImportDeclaration') code += `${text.slice(node.start, node.end)}\n`;
    // No module is imported for its effects, so a chunk of which nothing is named need not be evaluated.
    else if (node.specifiers.length > 0)
      imports.push({ specifier: node.source.value, chunk: bySpecifier.get(node.source.value), names: node.specifiers });
  }
  return { code, imports, exports };
}
