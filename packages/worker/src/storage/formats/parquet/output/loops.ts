import base64 from 'assembly:parquet-output';
import { instantiateOverHeap } from '../../../../memory/arena.js';

type Convert = (values: number, count: number, width: number, out: number) => void;
type Bound = (values: number, count: number, out: number) => void;

export type Conversion =
  'copyValues' | 'widenIntegers' | 'narrowLongs' | 'packBooleans' | 'reverseDecimals' | 'widenMonths';
export type Order = 'Int32s' | 'Int64s' | 'Int128s' | 'Floats' | 'Doubles';

/** See assembly/parquet-output. */
interface OutputLoops extends Record<Conversion, Convert>, Record<`bound${Order}`, Bound> {
  countUp(entries: number, first: number, count: number): void;
  applyValidity(entries: number, count: number, validity: number, first: number, level: number): void;
  expandLists(
    entries: number,
    repetitions: number,
    count: number,
    offsets: number,
    level: number,
    depth: number,
    outEntries: number,
    outRepetitions: number,
  ): number;
  finishLevels(entries: number, count: number, most: number, levels: number): number;
  writeRuns(values: number, count: number, width: number, out: number): number;
  writeStrings(rows: number, count: number, offsets: number, bytes: number, out: number): number;
  boundStrings(rows: number, count: number, offsets: number, bytes: number, out: number): void;
  encodeNumbers(dictionary: number, values: number, count: number, width: number, codes: number): number;
  encodeStrings(dictionary: number, rows: number, count: number, offsets: number, bytes: number, codes: number): number;
  keepFirstOfEachCode(rows: number, count: number, codes: number, seen: number): number;
}

let loops: OutputLoops | undefined;

export function outputLoops(): OutputLoops {
  loops ??= instantiateOverHeap<OutputLoops>(Buffer.from(base64, 'base64'));
  return loops;
}
