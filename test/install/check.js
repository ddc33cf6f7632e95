// Installs the package in an empty project, from a tarball and from the git repository's last commit, and runs one job
// on the pool through the command and through the library, whose types it also checks.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'partwise-install-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });

const ORDERS = 'region,quantities\neast,"[1,2]"\nwest,"[3,0]"\neast,[]\n';
const QUERY =
  "SELECT region, bool_and(forall(quantities, q -> q > 0)) AS ok FROM 'orders.csv' GROUP BY region ORDER BY 1";
const EXPECTED = [
  { region: 'east', ok: true },
  { region: 'west', ok: false },
];

function check(name, specifier) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(project, 'orders.csv'), ORDERS);
  copyFileSync(new URL('job.ts', import.meta.url), join(project, 'job.ts'));
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', specifier);

  const command = join(project, 'node_modules/.bin/partwise');
  assert.deepEqual(JSON.parse(run(project, command, 'sql', QUERY, '--partitions', '3', '--format', 'json')), EXPECTED);

  const tsc = join(root, 'node_modules/.bin/tsc');
  execFileSync(tsc, ['--strict', '--module', 'nodenext', '--target', 'es2022', 'job.ts'], {
    cwd: project,
    stdio: 'inherit',
  });
  assert.deepEqual(JSON.parse(run(project, process.execPath, 'job.js')), EXPECTED);
  console.log(`passed: installed from ${name}`);
}

try {
  const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1);
  check('tarball', join(folder, tarball));
  check('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
