// The keys that a query reads of a variant's objects, as values/variant/wanted-keys.ts lays them out.
import { sameBytes } from '../text/bytes';

/** In the place of a list's address. */
export const ALL: usize = 0;
export const NONE: usize = 1;

/** What is wanted of the value under a key. */
@inline
export function wantedUnder(list: usize, key: usize, size: usize): usize {
  for (let entry = list, next = load<u32>(entry); next != 0; next = load<u32>((entry += next))) {
    if (load<u32>(entry, 4) == size && sameBytes(entry + 8, key, size)) return next == 8 + size ? ALL : entry + 8 + size;
  }
  return NONE;
}
