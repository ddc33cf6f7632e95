import { PartwiseError } from '../../errors.js';
import { parseLikePattern } from '../../literals/like-pattern.js';
import type { Expression } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { arrayType, BOOLEAN, INT, mapType, STRING } from '../../types/data-type.js';
import { onlyText } from '../collections/collection-types.js';
import { mapOptions } from '../collections/map-keys.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { int, text } from './strings.js';

export interface LikeOptions {
  readonly escapeCharacter: string;
}

const STRINGS = arrayType(STRING, false);

/** The text of a constant, unless computing it fails: that error is for the first row that needs it. */
function knownText(expression: Expression, site: CallSite): string | undefined {
  try {
    if (expression.kind === 'literal') return (expression.value as string | null) ?? undefined;
    return isConstant(expression) ? ((site.evaluate(expression) as string | null) ?? undefined) : undefined;
  } catch (error) {
    if (error instanceof PartwiseError) return undefined;
    throw error;
  }
}

function likeOptions([, , given]: readonly Expression[], site: CallSite): LikeOptions {
  const escapeCharacter = given ? knownText(given, site) : '\\';
  if (escapeCharacter?.length === 1) return { escapeCharacter };
  throw new PartwiseError('INVALID_ESCAPE_CHAR', 'The escape character must be a constant string of length 1.');
}

/** The test that each arrangement of plain text (`x`) and `%` comes to. */
const SIMPLE_LIKES = new Map([
  ['x', '='],
  ['x%', 'startswith'],
  ['%x', 'endswith'],
  ['%x%', 'contains'],
]);

function simplifyLike(args: readonly Expression[], site: CallSite): Expression | undefined {
  const pattern = knownText(args[1], site);
  const { escapeCharacter } = likeOptions(args, site);
  if (pattern === undefined || pattern.includes(escapeCharacter)) return undefined;
  const segments = parseLikePattern(pattern, escapeCharacter);
  const shape = segments.map((segment) => segment.map((part) => (part === null ? '_' : 'x')).join('')).join('%');
  const test = SIMPLE_LIKES.get(shape.replace(/%+/g, '%'));
  return test === undefined ? undefined : site.call(test, args[0], text(segments.flat().join('')));
}

/** The one text that a constant regular expression matches, if it has no operators. Bytes can be searched for that. */
function plainText(regex: Expression, site: CallSite): Expression | undefined {
  const source = knownText(regex, site);
  if (source === undefined || source.length > 1000) return undefined;
  const isPlain = /^(?:[^\\^$.|?*+()[{]|\\[^\da-zA-Z])+$/.test(source);
  return isPlain ? text(source.replace(/\\(.)/gs, '$1')) : undefined;
}

function replacePlainText([value, regex, replacement, position]: readonly Expression[], site: CallSite) {
  const sought = !position && /^[^$\\]*$/.test(knownText(replacement, site) ?? '$') && plainText(regex, site);
  return sought ? site.call('replace', value, sought, replacement) : undefined;
}

function coerceReplace([value, regex, replacement, position = int(1)]: readonly Expression[], site: CallSite) {
  const start = position.kind === 'literal' ? position.value : site.constant(position, 'the position');
  if (start === null || Number(start) > 0) return [value, regex, replacement, position];
  throw site.mismatch('VALUE_OUT_OF_RANGE', `the position must be at least 1, not ${start}`);
}

const searching = { parameters: { text: STRING, regex: STRING }, unbounded: true };

const extracting = {
  parameters: { ...searching.parameters, 'group?': INT },
  coerce: ([value, regex, group = int(1)]: readonly Expression[]) => [value, regex, group],
  unbounded: true,
};

const LIKE_PARAMETERS = { text: STRING, pattern: STRING, 'escape?': STRING };

export const patternFunctions = {
  like: scalar({
    doc: 'Whether all of the text fits the pattern, in which `_` is any one character and `%` any run of them.',
    example: ["'report.csv' LIKE 're_ort.%'", 'true'],
    parameters: LIKE_PARAMETERS,
    redirect: simplifyLike,
    returns: BOOLEAN,
    options: likeOptions,
  }),
  ilike: lowered({
    doc: 'As `like`, ignoring case.',
    example: ["'REPORT.CSV' ILIKE '%.csv'", 'true'],
    parameters: LIKE_PARAMETERS,
    lower: ([value, pattern, ...rest], site) =>
      site.call('like', site.call('lower', value), site.call('lower', pattern), ...rest),
  }),
  rlike: scalar({
    aliases: ['regexp', 'regexp_like'],
    doc: 'Whether a Java regular expression matches anywhere in the text.',
    example: ["'order 66' RLIKE '[0-9]+$'", 'true'],
    ...searching,
    redirect([value, regex], site) {
      const sought = plainText(regex, site);
      return sought && site.call('contains', value, sought);
    },
    returns: BOOLEAN,
  }),
  regexp_count: lowered({
    doc: 'The number of matches.',
    example: ["regexp_count('3 figs, 12 pears', '[0-9]+')", '2'],
    parameters: searching.parameters,
    lower: (args, site) => site.call('array_size', site.call('regexp_extract_all', ...args, int(0))),
  }),
  regexp_extract: scalar({
    doc: 'A group of the first match, by default group 1. Group 0 is the whole match. Empty if nothing matches.',
    example: ["regexp_extract('size=42', '(.+)=(.+)', 2)", '42'],
    ...extracting,
    returns: STRING,
  }),
  regexp_extract_all: scalar({
    doc: 'A group of each match, by default group 1.',
    example: ["regexp_extract_all('x=1, y=2', '([a-z])=')", '[x, y]'],
    ...extracting,
    returns: arrayType(STRING),
  }),
  regexp_substr: lowered({
    doc: 'The first match, or NULL if there is none or it is empty.',
    example: ["regexp_substr('3 figs', '[a-z]+')", 'figs'],
    parameters: searching.parameters,
    lower: (args, site) => site.call('nullif', site.call('regexp_extract', ...args, int(0)), text('')),
  }),
  regexp_instr: scalar({
    doc: 'The position from 1 of the first match, or 0. As in Spark, `group` has no effect.',
    example: ["regexp_instr('3 figs', '[a-z]+')", '3'],
    ...extracting,
    returns: INT,
  }),
  regexp_replace: scalar({
    doc: 'Replaces each match from a position on. In the replacement, `$1` stands for group 1.',
    example: ["regexp_replace('31/01', '(..)/(..)', '$2-$1')", '01-31'],
    parameters: { ...searching.parameters, replacement: STRING, 'position?': INT },
    redirect: replacePlainText,
    coerce: coerceReplace,
    returns: STRING,
    unbounded: true,
  }),
  split: scalar({
    doc: 'The parts between the matches of a regular expression: at most `limit` of them, if that is positive.',
    example: ["split('a, b;c', '[,;] ?')", '[a, b, c]'],
    parameters: { ...searching.parameters, 'limit?': INT },
    redirect([value, regex, limit = int(-1)], site) {
      const delimiter = plainText(regex, site);
      return delimiter && site.call('split_at_text', value, delimiter, limit);
    },
    coerce: ([value, regex, limit = int(-1)]) => [value, regex, limit],
    returns: STRINGS,
    unbounded: true,
  }),
  split_at_text: scalar({ parameters: { text: STRING, delimiter: STRING, limit: INT }, returns: STRINGS }),
  str_to_map: scalar({
    doc: 'Cuts text into entries, and each into a key and a value, at regular expressions: by default `,` and `:`.',
    example: ["str_to_map('x=1&y', '&', '=')", '{x -> 1, y -> null}'],
    parameters: { text: 'any', 'betweenEntries?': 'any', 'afterKey?': 'any' },
    coerce: ([value, betweenEntries = text(','), afterKey = text(':')], site) =>
      onlyText([value, betweenEntries, afterKey], site),
    returns: mapType(STRING, STRING),
    options: mapOptions,
    unbounded: true,
  }),
};
