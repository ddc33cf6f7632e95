/** The `k` of the rows `start .. end` that come first, in order. Most take one comparison. */
export function firstRows(
  start: number,
  end: number,
  k: number,
  compare: (a: number, b: number) => number,
): Int32Array {
  const rows = new Int32Array(Math.min(end - start, 2 * k + 16));
  let [count, last] = [0, -1];
  for (let row = start; row < end; row++) {
    if (count === rows.length) [count, last] = [k, rows.sort(compare)[k - 1]];
    if (last < 0 || compare(row, last) < 0) rows[count++] = row;
  }
  return rows.subarray(0, count).sort(compare).subarray(0, k);
}
