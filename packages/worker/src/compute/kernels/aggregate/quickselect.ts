/** Fewer values are sorted. */
const MIN_PARTITIONED = 32;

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
    // Sorting what is left after too many poor pivots bounds the time.
    for (let rounds = 0; ; rounds++) {
      const next = cuts.findIndex((cut) => cut > rank);
      const [start, end] = [cuts[next - 1], cuts[next]];
      if (sortedStarts.has(start)) return values[rank] || (rank < negatives ? -0 : 0);
      if (end - start >= MIN_PARTITIONED && rounds < 64) cuts.splice(next, 0, partition(values, start, end));
      else {
        values.subarray(start, end).sort();
        sortedStarts.add(start);
      }
    }
  };
}

/** Hoare's, around the median of three values. Neither part is empty. */
function partition(values: Float64Array, start: number, end: number): number {
  const [a, b, c] = [values[start], values[(start + end) >>> 1], values[end - 1]];
  const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  for (let low = start, high = end - 1; ; low++, high--) {
    while (values[low] < pivot) low++;
    while (values[high] > pivot) high--;
    if (low >= high) return low;
    const value = values[low];
    values[low] = values[high];
    values[high] = value;
  }
}
