// Java's Matcher and String.split, over a translated expression.
import { PartwiseError, unsupported } from '#planner/errors';
import { checkArrayLength, checkStringSize } from '../size-limits.js';
import type { Replacement } from './replacement.js';
import type { JavaRegex } from './translate.js';

export function firstMatch({ expression }: JavaRegex, text: string): RegExpExecArray | null {
  expression.lastIndex = 0;
  return expression.exec(text);
}

function nextMatch({ expression }: JavaRegex, text: string, previous: RegExpExecArray): RegExpExecArray | null {
  if (previous[0] === '') expression.lastIndex += (text.codePointAt(previous.index) ?? 0) > 0xffff ? 2 : 1;
  return expression.exec(text);
}

function captured(match: RegExpExecArray, { forgetful }: JavaRegex, number: number): string {
  if (match[number] !== undefined || !forgetful.has(number)) return match[number] ?? '';
  throw unsupported('reading a group of a regular expression that the last round of its repetition passed by');
}

/** As in Spark, a group that the pattern lacks is an error only once something matches. */
export function groupOf(match: RegExpExecArray, regex: JavaRegex, group: number): string {
  const { groups } = regex;
  if (group >= 0 && group < groups.length) return captured(match, regex, groups[group]);
  const reason = `The group must be from 0 to ${groups.length - 1}, not ${group}.`;
  throw new PartwiseError('INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX', reason);
}

export function extractAll(text: string, regex: JavaRegex, group: number): string[] {
  const found: string[] = [];
  for (let match = firstMatch(regex, text); match; match = nextMatch(regex, text, match)) {
    checkArrayLength(found.push(groupOf(match, regex, group)), 'regexp_extract_all');
  }
  return found;
}

/** The replacement is asked for only once something matches, which is when Java finds fault with it. */
export function replaceAll(text: string, regex: JavaRegex, replacement: () => Replacement): string {
  let result = '';
  let copied = 0;
  for (let match = firstMatch(regex, text); match; match = nextMatch(regex, text, match)) {
    result += text.slice(copied, match.index);
    for (const part of replacement()) {
      const added = typeof part === 'string' ? part : captured(match, regex, part);
      checkStringSize(result.length + added.length);
      result += added;
    }
    copied = match.index + match[0].length;
  }
  return result + text.slice(copied);
}

export function split(text: string, regex: JavaRegex, limit: number): string[] {
  const parts: string[] = [];
  let from = 0;
  for (
    let match = firstMatch(regex, text);
    match && parts.length + 1 !== limit;
    match = nextMatch(regex, text, match)
  ) {
    // An empty match at the start cuts nothing off. Nor, for Spark, does the empty pattern at the end.
    if (match[0] === '' && (match.index === 0 || (match.index === text.length && regex.isEmpty))) continue;
    checkArrayLength(parts.push(text.slice(from, match.index)), 'split');
    from = match.index + match[0].length;
  }
  parts.push(text.slice(from));
  return parts;
}
