// Functions that the tests register. Those that take a path use it to talk to the test across threads.
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** True for only one caller, on whichever thread. */
function isFirst(path) {
  try {
    mkdirSync(path);
    return true;
  } catch {
    return false;
  }
}

export default (value) => value;
export const slug = (text) => text?.toLowerCase().replaceAll(' ', '-');
export const thread = () => threadId;
export const typeOf = (value) => typeof value;
export const later = async () => Promise.reject(new Error('late'));

export function explode(value) {
  throw new RangeError(`no good: ${value}`);
}

export function slow(value) {
  sleep(2);
  return value;
}

export function endless(path) {
  writeFileSync(path, '');
  for (;;) sleep(5);
}

/** Holds the row `at` until the gate exists, having made `gate.reached`. */
export function gated(value, at, gate) {
  if (value !== at) return value;
  writeFileSync(`${gate}.reached`, '');
  while (!existsSync(gate)) sleep(2);
  return value;
}

export function logged(value, path) {
  appendFileSync(path, 'x');
  return value;
}

export function exitOnce(value, at, path) {
  if (value === at && isFirst(path)) process.exit(1);
  return value;
}

export function hoardOnce(value, at, path) {
  if (value !== at || !isFirst(path)) return value;
  const hoard = [];
  for (;;) hoard.push(new Array(2 ** 16).fill(hoard));
}

export function exit(path) {
  appendFileSync(path, 'x');
  process.exit(3);
}

export function removing(value, path) {
  rmSync(path, { force: true });
  return value;
}
