// Installs the package in an empty project, from a tarball and from the git repository's last commit, and runs one job
// on the pool through the command and through the library, whose types it also checks. The tarball's build then runs under
// other releases of Node, and inside an app that esbuild bundles.

import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { longJob } from '../api/long-job.js';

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

/** The oldest that is supported, one that shares V8's cache tag with later ones, and each newer line. */
const NODES = ['20.0.0', '20.18.3', '22', '24'];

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
  return project;
}

function checkUnderNode(project, version) {
  const home = join(folder, `node-${version}`);
  mkdirSync(home);
  // The package `node` only installs this one, from a script that npm may decline to run.
  const binary = `node-${process.platform === 'win32' ? 'win' : process.platform}-${process.arch}`;
  run(home, 'npm', 'install', '--prefix', home, '--no-audit', '--no-fund', '--loglevel=error', `${binary}@${version}`);
  const node = join(home, 'node_modules', binary, 'bin/node');
  assert.ok(run(project, node, '--version').startsWith(`v${version}`));
  assert.deepEqual(JSON.parse(run(project, node, 'job.js')), EXPECTED);
  const sql = (...args) => run(project, node, 'node_modules/partwise/dist/cli.js', 'sql', ...args, '--partitions', '3');
  sql(QUERY, '-o', 'out.parquet', '--write-option', 'compression=zstd');
  assert.deepEqual(JSON.parse(sql("FROM 'out.parquet'", '--format', 'json')), EXPECTED);
  console.log(`passed: under Node ${version}`);
}

/** The tests of the API's types, which `npm test` runs with the repository's compiler, under an older one. */
function checkTypes(project, version) {
  run(
    project,
    'npm',
    'install',
    '--no-save',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
    `typescript@${version}`,
    'expect-type',
  );
  for (const name of ['inference.ts', 'schemas.ts']) {
    const source = readFileSync(join(root, 'test/api/types', name), 'utf8');
    writeFileSync(join(project, name), source.replace("'vitest'", "'expect-type'"));
  }
  writeFileSync(join(project, 'long.ts'), longJob(200));
  const args = [
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'inference.ts',
    'schemas.ts',
    'long.ts',
  ];
  execFileSync(join(project, 'node_modules/.bin/tsc'), args, { cwd: project, stdio: 'inherit' });
  console.log(`passed: types under TypeScript ${version}`);
}

function checkStackTrace(project) {
  const source = "import('partwise').then((m) => m.createSession().sql('SELECT (')).catch((e) => console.log(e.stack))";
  const stack = run(project, process.execPath, '-e', source);
  assert.match(stack, /PARSE_SYNTAX_ERROR.*\(partwise\/dist\/engine\//s);
  assert.ok(!stack.includes(root), stack);
  console.log('passed: stack traces do not name the folder of the build');
}

function checkBundled(project) {
  const bundled = (format, external) => {
    const outfile = join(project, `bundle/app.${format === 'esm' ? 'mjs' : 'cjs'}`);
    const stdin = { contents: "import { createSession } from 'partwise'; createSession();", resolveDir: project };
    const input = external ? { entryPoints: [join(project, 'job.js')], external } : { stdin };
    buildSync({ ...input, outfile, format, bundle: true, platform: 'node', logLevel: 'error' });
    return spawnSync(process.execPath, [outfile], { cwd: project, encoding: 'utf8' });
  };
  for (const format of ['esm', 'cjs']) assert.match(bundled(format).stderr, /Error: Partwise cannot be bundled/);
  assert.deepEqual(JSON.parse(bundled('esm', ['partwise']).stdout), EXPECTED);
  console.log('passed: in a bundled app');
}

try {
  const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1);
  const project = check('tarball', join(folder, tarball));
  for (const version of NODES) checkUnderNode(project, version);
  checkStackTrace(project);
  checkBundled(project);
  checkTypes(project, '5.9');
  check('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
