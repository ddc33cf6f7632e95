import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { assemblyForVite } from './scripts/assembly.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  plugins: [assemblyForVite],
  resolve: {
    alias: [{ find: /^#(planner|worker)\/(.*)$/, replacement: path('./packages/$1/src/$2.ts') }],
  },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built package as users do: Vitest cannot compile worker threads.
    server: { deps: { external: [/\/dist\//] } },
  },
});
