import { countCharacters, packCharacter, widthOfCharacter } from './code-points.js';

const RETAINED = 1024;
const scratch = new Int32Array(2 * RETAINED);

/** Levenshtein's distance by code point, keeping one row of its table. */
export function editDistance(
  left: Uint8Array,
  start: number,
  end: number,
  right: Uint8Array,
  from: number,
  to: number,
  threshold = 0x7fffffff,
): number {
  const width = countCharacters(right, from, to);
  if (Math.abs(countCharacters(left, start, end) - width) > threshold) return -1;
  // The row of distances, and after it the characters of `right`.
  const cells = width < RETAINED ? scratch : new Int32Array(2 * width + 1);
  cells[0] = 0;
  for (let j = 1, at = from; j <= width; j++, at += widthOfCharacter(right[at])) {
    cells[j] = j;
    cells[width + j] = packCharacter(right, at, to);
  }
  for (let at = start; at < end; at += widthOfCharacter(left[at])) {
    const character = packCharacter(left, at, end);
    let diagonal = cells[0]++;
    for (let j = 1; j <= width; j++) {
      const above = cells[j];
      cells[j] = character === cells[width + j] ? diagonal : 1 + Math.min(diagonal, above, cells[j - 1]);
      diagonal = above;
    }
  }
  return cells[width] > threshold ? -1 : cells[width];
}
