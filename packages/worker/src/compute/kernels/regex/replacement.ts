import { PartwiseError } from '#planner/errors';
import type { JavaRegex } from './translate.js';

/** Plain text, and the numbers of groups in a match. */
export type Replacement = readonly (string | number)[];

/** Reads Java's `$1`, `${name}` and `\$`. */
export function parseReplacement(text: string, { groups, names }: JavaRegex): Replacement {
  const invalid = (reason: string) =>
    new PartwiseError('INVALID_REGEXP_REPLACE', `The replacement '${text}' is invalid: ${reason}.`);
  const parts: (string | number)[] = [];
  for (const [token, escaped, name, digits] of text.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|[^\\$]+|./gsu)) {
    if (token === '\\' || token === '$') throw invalid(`a plain ${token} needs a backslash before it`);
    if (name === undefined && digits === undefined) {
      parts.push(escaped ?? token);
      continue;
    }
    // A number takes as many digits as still name a group.
    let length = 1;
    while (length < digits?.length && Number(digits.slice(0, length + 1)) < groups.length) length++;
    const group = name === undefined ? Number(digits.slice(0, length)) : names.get(name);
    if (group === undefined || group >= groups.length) throw invalid(`there is no group ${name ?? group}`);
    parts.push(groups[group], digits?.slice(length) ?? '');
  }
  return parts.filter((part) => part !== '');
}
