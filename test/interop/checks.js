// What the two scripts of this folder share: a Python to ask, and a tally of checks.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { exactColumn } from './exact-values.js';

export function python(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return execFileSync(process.env.PARTWISE_PYTHON ?? 'python3', ['-B', path, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

const tally = { passed: 0, failed: 0 };

export async function check(name, run) {
  try {
    await run();
    tally.passed++;
  } catch (error) {
    tally.failed++;
    console.error(`FAILED ${name}: ${error.message.slice(0, 800)}`);
  }
}

export function report() {
  console.log(`${tally.passed} passed, ${tally.failed} failed`);
  process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
}

/** `expected` has each column's exact values under its name. */
export async function expectColumns(frame, expected) {
  for (const [name, values] of Object.entries(expected))
    deepStrictEqual({ [name]: await exactColumn(frame, name) }, { [name]: values });
}
