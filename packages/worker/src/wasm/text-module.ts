// This thread's instance of assembly/text.

import base64 from 'assembly:text';
import { heapMemory } from '../memory/arena.js';
import { HeapBuffer } from '../memory/heap-buffer.js';

interface Exports {
  indexDelimited(index: number, start: number, end: number): number;
  indexJsonValues(index: number, start: number, end: number): number;
  parseColumn(index: number, column: number, sink: number): number;
  indexFields(sink: number): void;
  completeFields(sink: number): void;
  countLineEnds(start: number, end: number): number;
  surveyBraces(state: number, start: number, end: number): void;
  takeTruncatedTimes(): number;
  usePowerTables(tens: number, fives: number): void;
  readonly VARIANT_TABLE_BYTES: WebAssembly.Global;
  useVariantTables(address: number): void;
  variantRoom(size: number): number;
  writeVariant(start: number, wanted: number, target: number, room: number): number;
  variantEnd(): number;
}

export interface TextModule extends Exports {
  /** The whole heap. */
  readonly bytes: Buffer;
  readonly words: Int32Array;
}

/** The sinks that may ask for room, by address. */
export const growers = new Map<number, { grow(rows: number, bytes: number): void }>();

const EXACT_POWERS_OF_TEN = 23;
const POWERS_OF_FIVE = 342 + 1 + 308;

let loaded: TextModule | undefined;

export function textModule(): TextModule {
  loaded ??= load();
  return loaded;
}

function load(): TextModule {
  const memory = heapMemory();
  const grow = (sink: number, rows: number, bytes: number) => growers.get(sink)?.grow(rows, bytes);
  const module = new WebAssembly.Module(Buffer.from(base64, 'base64'));
  const instance = new WebAssembly.Instance(module, { env: { memory }, host: { grow, storePowerOfFive } });
  const exports = instance.exports as unknown as Exports;
  const tables = new HeapBuffer();
  tables.reserve(8 * EXACT_POWERS_OF_TEN + 16 * POWERS_OF_FIVE).fill(0);
  const tens = new Float64Array(memory.buffer, tables.address, EXACT_POWERS_OF_TEN);
  for (let exponent = 0; exponent < tens.length; exponent++) tens[exponent] = Number(`1e${exponent}`);
  exports.usePowerTables(tables.address, tables.address + tens.byteLength);
  exports.useVariantTables(new HeapBuffer().reserve(exports.VARIANT_TABLE_BYTES.value).byteOffset);
  return { ...exports, bytes: Buffer.from(memory.buffer), words: new Int32Array(memory.buffer) };
}

/** The table that Eisel-Lemire is proved for: powers are cut off, and reciprocals are rounded up. */
function storePowerOfFive(exponent: number, target: number): void {
  const power = 5n ** BigInt(Math.abs(exponent));
  const bitsOf = (value: bigint) => BigInt(value.toString(2).length);
  const shift = exponent >= -27 ? bitsOf(power) + 127n : 2n * bitsOf(power) + 128n;
  const scaled = exponent < 0 ? (1n << shift) / power + 1n : power;
  const leading = scaled << (128n - bitsOf(scaled));
  new BigUint64Array(heapMemory().buffer, target, 2).set([leading, leading >> 64n]);
}
