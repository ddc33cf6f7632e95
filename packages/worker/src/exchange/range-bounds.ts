// The first keys of the sorted runs' blocks are a sample of all the rows, which gives the bounds of even partitions.
import type { KeyRange, MapOutput, SortedBlock } from './map-output.js';

/** No key starts with the byte 255. */
export const ALL_KEYS: KeyRange = { low: '', high: '\xff' };

const knownBounds = new WeakMap<readonly MapOutput[], readonly string[]>();

/** The outputs with just the blocks that may hold keys of one of `count` partitions. */
export function narrowToRange(outputs: readonly MapOutput[], count: number, partition: number): MapOutput[] {
  const known = knownBounds.get(outputs);
  const bounds = known?.length === count + 1 ? known : boundsOf(outputs, count);
  knownBounds.set(outputs, bounds);
  const range = { low: bounds[partition], high: bounds[partition + 1] };
  return outputs.map((output) => ({
    ...output,
    range,
    runs: output.runs?.map((run) => blocksIn(run, range)).filter((blocks) => blocks.length > 0),
  }));
}

function blocksIn(run: readonly SortedBlock[], { low, high }: KeyRange): SortedBlock[] {
  if (low === high) return [];
  return run.filter(({ firstKey }, i) => firstKey < high && (run[i + 1]?.firstKey ?? ALL_KEYS.high) >= low);
}

function boundsOf(outputs: readonly MapOutput[], count: number): string[] {
  const blocks = count === 1 ? [] : outputs.flatMap(({ runs = [] }) => runs.flat());
  blocks.sort((a, b) => Number(a.firstKey > b.firstKey) - Number(a.firstKey < b.firstKey));
  const total = outputs.reduce((sum, { rows }) => sum + rows, 0);
  const bounds = [ALL_KEYS.low];
  let before = 0;
  for (const { firstKey, rows } of blocks) {
    while (before * count >= total * bounds.length && bounds.length < count) bounds.push(firstKey);
    before += rows;
  }
  while (bounds.length <= count) bounds.push(ALL_KEYS.high);
  return bounds;
}
