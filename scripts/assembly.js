// `import base64 from 'assembly:NAME'` gives the WebAssembly compiled from packages/worker/assembly/NAME/index.ts.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CACHE = join(ROOT, 'node_modules/.cache/assembly');
const PREFIX = 'assembly:';
// Modules share one memory and have no allocator, so they keep their state in buffers that the caller passes in.
const FLAGS = '-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory --use abort='.split(' ');

function fingerprint(folder) {
  const hash = createHash('sha256').update(FLAGS.join(' '));
  hash.update(createRequire(import.meta.url)('assemblyscript/package.json').version);
  for (const name of readdirSync(folder).sort()) {
    const source = readFileSync(join(folder, name), 'utf8');
    hash.update(name).update(source);
    for (const [, path] of source.matchAll(/from '(\.\.\/.*)'/g)) hash.update(readFileSync(join(folder, `${path}.ts`)));
  }
  return hash.digest('hex').slice(0, 16);
}

async function moduleSource(specifier) {
  const name = specifier.slice(PREFIX.length);
  const folder = join(ROOT, 'packages/worker/assembly', name);
  const cached = join(CACHE, `${name}-${fingerprint(folder)}.wasm`);
  if (!existsSync(cached)) {
    const { main } = await import('assemblyscript/asc');
    const partial = `${cached}.${process.pid}.wasm`;
    mkdirSync(CACHE, { recursive: true });
    const { error, stderr } = await main(['index.ts', '--baseDir', folder, '--outFile', partial, ...FLAGS]);
    if (error) throw new Error(`${specifier} does not compile:\n${stderr}`);
    renameSync(partial, cached);
  }
  return `export default '${readFileSync(cached, 'base64')}';`;
}

export const assemblyForEsbuild = {
  name: 'assembly',
  setup(build) {
    build.onResolve({ filter: /^assembly:/ }, ({ path }) => ({ path, namespace: 'assembly' }));
    build.onLoad({ filter: /./, namespace: 'assembly' }, async ({ path }) => ({ contents: await moduleSource(path) }));
  },
};

export const assemblyForVite = {
  name: 'assembly',
  resolveId: (id) => (id.startsWith(PREFIX) ? `\0${id}` : null),
  load: (id) => (id.startsWith(`\0${PREFIX}`) ? moduleSource(id.slice(1)) : null),
};
