import { quoteName } from './types/data-type.js';

const LONGEST_COMPARED = 64;
/** Starts the names of the columns that the engine adds to a statement's rows for its own use. */
const INTERNAL_PREFIX = '__pw_';

/** A sentence, with a space before it, that offers the candidates nearest to a mistyped name. */
export function suggestNames(typed: string, candidates: readonly (readonly string[])[], count = 5): string {
  const typedParts = typed.split('.').length;
  const nearest = candidates
    .filter((parts) => !parts.at(-1)?.startsWith(INTERNAL_PREFIX))
    .map((parts) => ({ parts, distance: editDistance(typed, parts.slice(-typedParts).join('.')) }))
    .sort((a, b) => a.distance - b.distance)
    .map(({ parts }) => quoteParts(parts));
  const offered = [...new Set(nearest)].slice(0, count);
  return offered.length === 0 ? '' : ` Did you mean ${offered.length > 1 ? 'one of ' : ''}${offered.join(', ')}?`;
}

export const quoteParts = (parts: readonly string[]) => parts.map(quoteName).join('.');

/** Insertions, deletions, replacements and swaps of neighbours, whatever the case. */
function editDistance(first: string, second: string): number {
  const [a, b] = [first, second].map((text) => text.slice(0, LONGEST_COMPARED).toLowerCase());
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}
