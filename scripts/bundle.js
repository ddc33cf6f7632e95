// Bundles the three packages into dist/. Whatever is behind a dynamic import becomes a chunk that loads on first use.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { assemblyForEsbuild } from './assembly.js';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    index: 'packages/engine/src/index.ts',
    functions: 'packages/engine/src/functions.ts',
    cli: 'packages/engine/src/cli/main.ts',
    worker: 'packages/worker/src/main.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  plugins: [assemblyForEsbuild],
  logLevel: 'warning',
});
