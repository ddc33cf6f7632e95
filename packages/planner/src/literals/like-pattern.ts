import { PartwiseError } from '../errors.js';

/** What lies between two `%` signs: runs of plain text, with `null` for each `_`. */
export type LikeSegment = readonly (string | null)[];

/** Cuts a LIKE pattern at each `%`. There is always one more segment than there are signs. */
export function parseLikePattern(pattern: string, escapeCharacter: string): LikeSegment[] {
  const segments: (string | null)[][] = [[]];
  const addText = (segment: (string | null)[], text: string) =>
    segment.push(typeof segment.at(-1) === 'string' ? segment.pop() + text : text);
  for (let at = 0; at < pattern.length; at++) {
    const segment = segments[segments.length - 1];
    if (pattern[at] === escapeCharacter) {
      const escaped = pattern[++at];
      if (escaped === undefined) throw invalid('ESC_AT_THE_END', pattern, 'ends with the escape character');
      if (!`_%${escapeCharacter}`.includes(escaped))
        throw invalid('ESC_IN_THE_MIDDLE', pattern, `escapes '${escaped}'`);
      addText(segment, escaped);
    } else if (pattern[at] === '%') segments.push([]);
    else if (pattern[at] === '_') segment.push(null);
    else addText(segment, pattern[at]);
  }
  return segments;
}

const invalid = (subclass: string, pattern: string, fault: string) =>
  new PartwiseError(
    `INVALID_FORMAT.${subclass}`,
    `The LIKE pattern '${pattern}' ${fault}. Only _, % and the escape character can be escaped.`,
  );
