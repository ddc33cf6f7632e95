// One CSV record as Spark's functions read and write it, with backslashes before quotes. Files have their own, faster parser.
import { PartwiseError } from '#planner/errors';
import type { FormatSettings } from '../json/format-settings.js';

function characterOption(settings: FormatSettings, name: string, fallback: string): string {
  const value = settings.text(name) ?? fallback;
  if (value.length <= 1) return value || '\0';
  throw new PartwiseError('OPTION_VALUE_EXCEEDS_ONE_CHARACTER', `The option ${name} must be one character.`);
}

function dialectOf(settings: FormatSettings, trimsByDefault: boolean) {
  const separator = (settings.text('sep') ?? settings.text('delimiter') ?? ',')
    .replaceAll('\\t', '\t')
    .replaceAll('\\\\', '\\');
  if (separator === '')
    throw new PartwiseError('INVALID_DELIMITER_VALUE.EMPTY_STRING', 'The separator cannot be empty.');
  return {
    separator,
    quote: characterOption(settings, 'quote', '"'),
    escapeMark: characterOption(settings, 'escape', '\\'),
    trimsStart: settings.flag('ignoreLeadingWhiteSpace', trimsByDefault),
    trimsEnd: settings.flag('ignoreTrailingWhiteSpace', trimsByDefault),
  };
}

function withoutBlanks(text: string, atStart: boolean, atEnd: boolean): string {
  let [start, end] = [0, text.length];
  while (atStart && start < end && text[start] <= ' ') start++;
  while (atEnd && start < end && text[end - 1] <= ' ') end--;
  return text.slice(start, end);
}

/** An unquoted empty cell is null. */
export function recordSplitter(settings: FormatSettings): (record: string) => (string | null)[] {
  const { separator, quote, escapeMark, trimsStart, trimsEnd } = dialectOf(settings, false);
  const emptyValue = settings.text('emptyValue') ?? '';
  return (record) => {
    const cells: (string | null)[] = [];
    const nextSeparator = (from: number) => {
      const found = record.indexOf(separator, from);
      return found < 0 ? record.length : found;
    };
    for (let at = 0; at <= record.length; at += separator.length) {
      while (trimsStart && record[at] <= ' ' && !record.startsWith(separator, at)) at++;
      const start = at;
      if (record[at] !== quote) {
        at = nextSeparator(at);
        cells.push(withoutBlanks(record.slice(start, at), false, trimsEnd) || null);
        continue;
      }
      let cell = '';
      for (at++; at < record.length; at++) {
        if (record[at] === escapeMark && (record[at + 1] === quote || record[at + 1] === escapeMark)) at++;
        else if (record[at] === quote) break;
        cell += record[at];
      }
      const closer = at;
      at = nextSeparator(closer + 1);
      // Text after the closing quote makes the whole cell an unquoted one.
      cells.push(
        withoutBlanks(record.slice(closer + 1, at), true, false) === '' ? cell || emptyValue : record.slice(start, at),
      );
    }
    return cells;
  };
}

export function recordJoiner(settings: FormatSettings): (cells: readonly (string | null)[]) => string {
  const { separator, quote, escapeMark, trimsStart, trimsEnd } = dialectOf(settings, true);
  const quotesAll = settings.flag('quoteAll');
  const triggers = [separator, '\n', '\r', ...(settings.flag('escapeQuotes', true) ? [quote] : [])];
  const [nullValue, emptyValue] = [settings.text('nullValue') ?? '', settings.text('emptyValue') ?? '""'];
  const quoted = (text: string) =>
    quote +
    Array.from(text, (each) => (each === quote || each === escapeMark ? escapeMark + each : each)).join('') +
    quote;
  const write = (cell: string | null, i: number) => {
    const text = cell === null ? nullValue : withoutBlanks(cell, trimsStart, trimsEnd);
    if (text === '' && cell !== null) return emptyValue;
    const looksLikeComment = i === 0 && text[0] === '#';
    return quotesAll || looksLikeComment || text[0] === quote || triggers.some((each) => text.includes(each))
      ? quoted(text)
      : text;
  };
  return (cells) => cells.map(write).join(separator);
}
