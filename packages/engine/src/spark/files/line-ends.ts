import type { SourceFile } from '#planner/plan/source';
import { withFile } from '#worker/formats/file-bytes';
import type { TextLayout } from '#worker/formats/text/layout';

const [LF, CR] = [0x0a, 0x0d];

/**
 * Spark takes a CSV file's first line end for its only kind. Another kind stays in the cell before it, and its own kind
 * becomes LF inside quotes. This reads the whole file to find either.
 */
export function hasOddLineEnds(file: SourceFile): boolean {
  const { grammar } = file.layout as TextLayout;
  if (grammar.kind !== 'csv') return false;
  const bytes = withFile(file, (source) => Buffer.from(source.read(0, source.size)));
  if (!bytes.includes(CR)) return false;
  const [quote, escaper] = [grammar.quote, grammar.escape].map((character) => character.charCodeAt(0));
  const [outside, inside] = [new Set<string>(), new Set<string>()];
  let isQuoted = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === quote) isQuoted = !isQuoted;
    else if (byte === escaper && isQuoted) at++;
    else if (byte === LF || byte === CR) {
      const end = byte === LF ? 'LF' : bytes[at + 1] === LF ? 'CRLF' : 'CR';
      if (end === 'CRLF') at++;
      (isQuoted ? inside : outside).add(end);
    }
  }
  return outside.size > 1 || [...outside].some((end) => end !== 'LF' && inside.has(end));
}
