import type { JsonDialect } from '../../../values/json/dialect.js';
import { JsonReader, orIfMalformed } from '../../../values/json/reader.js';

/** How text opens whose first object is indented, even if it goes wrong further on. */
const INDENTED = /^\s*\{(?:.*[,:[{])?[ \t]*[\r\n]+\s*["[\]}]/;

/**
 * Whether the first values of a file span lines or share them. A fault after a first line that is whole is taken for a
 * malformed record of JSON Lines. Undefined when `head`, which is not the whole file, is too short to tell.
 */
export function isFreeForm(head: string, isWhole: boolean, dialect: JsonDialect): boolean | undefined {
  if (INDENTED.test(head)) return true;
  const reader = new JsonReader(dialect);
  const bytes = Buffer.from(head, 'latin1');
  const hasLineEnd = (start: number, end: number) => /[\r\n]/.test(head.slice(start, end));
  let [count, isFree, start] = [0, false, 0];
  try {
    for (let hasMore = reader.open(bytes, 0, bytes.length); hasMore; count++) {
      start = reader.at;
      const kind = reader.value();
      if (kind !== 'object' && kind !== 'array') return false;
      reader.skip(kind);
      const end = reader.at;
      isFree ||= hasLineEnd(start, end);
      hasMore = reader.hasMore();
      const hasComma = head[reader.at] === ',';
      if (hasComma) hasMore = reader.open(bytes, reader.at + 1, bytes.length);
      isFree ||= hasComma || (hasMore && !hasLineEnd(end, reader.at));
    }
    return isFree;
  } catch (fault) {
    // The head may end inside a word or an escape, where the fault is found a few bytes early.
    const isCut = !isWhole && reader.at > bytes.length - 16;
    if (!isCut) return orIfMalformed(false, fault);
    if (count > 0) return isFree;
    return head.slice(start).split(/[\r\n]+/, 4).length > 3 || undefined;
  }
}
