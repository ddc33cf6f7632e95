import base64 from 'assembly:print';
import { instantiateOverHeap } from '../../memory/arena.js';
import { HeapBuffer, viewAs } from '../../memory/heap-buffer.js';

/** `format` is JSON's line end, or the address of a CSV dialect. */
type PrintRows = (
  node: number,
  row: number,
  count: number,
  offsets: number,
  text: number,
  size: number,
  style: number,
  format: number,
) => number;

/** See assembly/print. */
interface PrintLoops {
  printJsonRows: PrintRows;
  printCsvRows: PrintRows;
  usePowersOfTen(address: number): void;
}

const [LEAST_POWER, GREATEST_POWER] = [-292, 324];

let loops: PrintLoops | undefined;
let powers: HeapBuffer | undefined;

export function printLoops(): PrintLoops {
  loops ??= instantiateOverHeap<PrintLoops>(Buffer.from(base64, 'base64'));
  return loops;
}

/** Must come before a float or a double is printed. */
export function loadPowersOfTen(): void {
  if (powers) return;
  powers = new HeapBuffer();
  const words = viewAs(BigUint64Array, powers.reserve(16 * (GREATEST_POWER - LEAST_POWER + 1)));
  const store = (exponent: number, numerator: bigint, denominator: bigint) => {
    const bits = (numerator + denominator - 1n) / denominator;
    words.set([bits, bits >> 64n], 2 * (exponent - LEAST_POWER));
  };
  for (let exponent = 0, power = 1n; exponent <= GREATEST_POWER; exponent++, power *= 10n) {
    const bitCount = BigInt(Math.floor(exponent * Math.log2(10)) + 1);
    store(exponent, power << 128n, 1n << bitCount);
    if (exponent > 0 && -exponent >= LEAST_POWER) store(-exponent, 1n << (bitCount + 127n), power);
  }
  printLoops().usePowersOfTen(powers.address - 16 * LEAST_POWER);
}
