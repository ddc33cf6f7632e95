/** Fewer values are sorted. */
const MIN_PARTITIONED = 32;
/** Sorting what is left after so many poor pivots bounds the time. */
const MAX_ROUNDS = 64;

/** Gives the value with a rank, counted from 0 upward with NaN last. It orders the values only as far as it must. */
export function rankSelector(values: Float64Array): (rank: number) => number {
  if (values.length < MIN_PARTITIONED) {
    values.sort();
    return (rank) => values[rank];
  }
  let count = values.length;
  // Partitioning takes both zeros as equal, so it is their ranks that tell them apart.
  let negatives = 0;
  for (let i = count - 1; i >= 0; i--) {
    if (values[i] <= 0 && !Object.is(values[i], 0)) negatives++;
    if (Number.isNaN(values[i])) values[i] = values[--count];
  }
  /** No value before one of these places is greater than one from it on. */
  const cuts = [0, count];
  const sortedStarts = new Set<number>();
  return (rank) => {
    if (rank >= count) return Number.NaN;
    for (let rounds = 0; ; rounds++) {
      const next = cuts.findIndex((cut) => cut > rank);
      const [start, end] = [cuts[next - 1], cuts[next]];
      if (sortedStarts.has(start)) return values[rank] || (rank < negatives ? -0 : 0);
      if (end - start < MIN_PARTITIONED || rounds > MAX_ROUNDS) {
        values.subarray(start, end).sort();
        sortedStarts.add(start);
        continue;
      }
      const [a, b, c] = [values[start], values[(start + end) >>> 1], values[end - 1]];
      const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
      let cut = moveToFront(values, start, end, pivot, false);
      if (cut === start) {
        // The pivot is the least value, so its copies are in their places.
        cut = moveToFront(values, start, end, pivot, true);
        sortedStarts.add(start);
      }
      if (cut < end) cuts.splice(next, 0, cut);
    }
  };
}

/** Those below the pivot, or those equal to it. Returns where they end. It swaps every value, so as not to branch. */
function moveToFront(values: Float64Array, start: number, end: number, pivot: number, equal: boolean): number {
  let cut = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[cut];
    values[cut] = value;
    cut += equal ? +(value === pivot) : +(value < pivot);
  }
  return cut;
}
