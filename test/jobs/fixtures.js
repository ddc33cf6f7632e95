import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSession } from 'partwise';
import { onTestFinished, vi } from 'vitest';

export const module = new URL('./functions.js', import.meta.url);

const NUMERIC = [
  'slow',
  'endless',
  'gated',
  'logged',
  'exitOnce',
  'hoardOnce',
  'exit',
  'removing',
  'thread',
  'explode',
];

/** A folder for one test, with an empty `temp` inside it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'partwise-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  mkdirSync(join(folder, 'temp'));
  return (...names) => join(folder, ...names);
}

/** A session for one test, with the functions of functions.js. */
export function setUp(options) {
  const path = scratch();
  const session = createSession({ workers: 2, tempDir: path('temp'), ...options });
  onTestFinished(() => session.close());
  for (const name of NUMERIC) session.registerFunction(name, { module, export: name, returns: 'bigint' });
  const values = async (sql, parameters) => (await session.sql(sql, parameters).collect()).flatMap(Object.values);
  return { session, path, values };
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });
export const appears = (path) => until(() => existsSync(path));

export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

/** The first column of a table or of batches, as numbers. */
export async function numbersOf(batches) {
  const numbers = [];
  for await (const batch of batches) for (const value of batch.getChildAt(0).toArray()) numbers.push(Number(value));
  return numbers;
}

export const countsUp = (numbers, length) => numbers.length === length && numbers.every((value, i) => value === i);

/** Runs a program in a process of its own, where `createSession` and `module` are in scope. */
export function program(source, { flags = [], shell = '' } = {}) {
  const header = `import { createSession } from 'partwise'; const module = ${JSON.stringify(module)};`;
  const command = [process.execPath, ...flags, '--input-type=module', '-e', header + source];
  const child = spawn('sh', ['-c', `${shell} exec "$@"`, 'sh', ...command]);
  onTestFinished(() => child.kill('SIGKILL'));
  const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const ended = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]).then(
    ([[status, signal], stdout, stderr]) => ({ status, signal, stdout: stdout.trim(), stderr }),
  );
  return { child, ended };
}
