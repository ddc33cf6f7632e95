// Compiles the source into chunks: sets of modules that are always needed together.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parse } from 'acorn';
import { build, transform } from 'esbuild';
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
 * Each has the `body` of a function that returns its exports, and the names of those. It needs the chunks in `imports` at
 * once, and may load those in `lazyImports` later. Its id is its place in the result.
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
  const names = outputFiles.map(({ path }) => basename(path));
  const idOf = (specifier) => names.indexOf(basename(specifier));
  return Promise.all(
    outputFiles.map(async ({ text }, id) => ({
      id,
      entryPoint: metafile.outputs[`dist/${names[id]}`].entryPoint,
      ...(await asFunction(text, idOf)),
    })),
  );
}

const property = (name, local) => (name === local ? name : `${name}:${local}`);

/** An import from another chunk becomes a constant, so no module may export a variable that it later assigns. */
async function asFunction(text, idOf) {
  const [imports, lazyImports, exported] = [[], [], []];
  let [head, code] = ['', ''];
  for (const node of parse(text, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
    if (node.type === 'ExportNamedDeclaration') exported.push(...node.specifiers);
    else if (node.type !== 'ImportDeclaration' || !node.source.value.startsWith('.'))
      code += text.slice(node.start, node.end);
    // No module is imported for its effects, so a chunk of which nothing is named need not be evaluated.
    else if (node.specifiers.length > 0) {
      imports.push(idOf(node.source.value));
      const bindings = node.specifiers.map(({ imported, local }) => property(imported.name, local.name));
      head += `const{${bindings}}=loadChunk(${imports.at(-1)});\n`;
    }
  }
  code = code
    .replaceAll(/\b(deferChunk\()?import\("(\.[^"]*)"\)/g, (_, deferral, specifier) => {
      lazyImports.push(idOf(specifier));
      return deferral ? `${deferral}${lazyImports.at(-1)}` : `importChunk(${lazyImports.at(-1)})`;
    })
    // A script that comes from a code cache cannot use `import()`, so the loader lends it its own.
    .replaceAll(/\bimport\(/g, 'importModule(');
  code += `;chunkExports={${exported.map(({ exported: { name }, local }) => property(name, local.name))}}`;
  // The imports that are left, of Node's modules and of packages, stay live: a host may wrap `fs` at any time.
  const script = await transform(code, {
    // Under this name, a default import is the whole of `module.exports`, as it is in Node.
    sourcefile: 'chunk.mjs',
    format: 'cjs',
    target: 'node20',
    minifyWhitespace: true,
    lineLimit: 500,
  });
  const exports = exported.map(({ exported: { name } }) => name);
  return { body: `${head}let chunkExports;${asAscii(script.code)}return chunkExports`, imports, lazyImports, exports };
}

/** esbuild escapes all but regular expressions. Pure ASCII loads without being decoded. */
const asAscii = (code) =>
  code.replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
