import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('.', import.meta.url));
const npm = (...args) => execFileSync('npm', [...args, '--silent'], { cwd: folder, stdio: ['ignore', 2, 2] });

/** Installs DuckDB and Polars under bench/, unless they are there. */
export function installPeers() {
  const binding = `nodejs-polars-${process.platform}-${process.arch}${{ linux: '-gnu', win32: '-msvc' }[process.platform] ?? ''}`;
  if (existsSync(`${folder}node_modules/${binding}`)) return;
  npm('ci');
  // Polars' binding says that it needs Node 22, so npm on Node 20 skips it unless it is asked for by name.
  const version = JSON.parse(readFileSync(`${folder}package.json`, 'utf8')).dependencies['nodejs-polars'];
  npm('install', '--no-save', `${binding}@${version}`);
}
