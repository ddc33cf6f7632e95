/** A cut moves to the edge of an item when that changes a piece by no more than this share. */
const TOLERANCE = 1 / 16;

/**
 * Cuts a row of weighted items into `count` pieces of about equal weight, and gives the `count + 1` points between them,
 * counted in items: 2.5 is the middle of the third. Edges are preferred, since a compressed item that is cut is
 * decompressed on both sides.
 */
export function cutEvenly(weights: ArrayLike<number>, count: number): number[] {
  let total = 0;
  for (let item = 0; item < weights.length; item++) total += weights[item];
  const slack = (TOLERANCE * total) / count;
  const cuts = [0];
  let item = 0;
  let before = 0;
  for (let piece = 1; piece < count; piece++) {
    const goal = (total * piece) / count;
    while (item < weights.length && before + weights[item] <= goal) before += weights[item++];
    const inside = goal - before;
    const weight = item < weights.length ? weights[item] : 0;
    if (weight === 0) cuts.push(item);
    else cuts.push(item + (Math.min(inside, weight - inside) <= slack ? Math.round(inside / weight) : inside / weight));
  }
  return [...cuts, weights.length];
}
