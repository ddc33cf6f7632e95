import type { Expression } from '../../plan/expression.js';
import { BOOLEAN, INT, STRING } from '../../types/data-type.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { allBytesOrText, int, text } from './strings.js';

const testing = { parameters: { text: 'any', part: 'any' } as const, coerce: allBytesOrText, returns: BOOLEAN };

/** A NULL start gives 0, whatever the other arguments are. */
function locateFromNull([part, value, start]: readonly Expression[], site: CallSite) {
  if (!start?.nullable) return undefined;
  const found = site.call('locate', part, value, { ...site.call('coalesce', start, int(0)), nullable: false });
  return site.call('when', site.call('isnull', start), int(0), found);
}

export const stringSearchFunctions = {
  contains: scalar({
    doc: 'Whether the part occurs in a string or a binary value.',
    example: ["contains('partwise', 'twi')", 'true'],
    ...testing,
  }),
  startswith: scalar({
    doc: 'Whether a string or a binary value starts with the part.',
    example: ["startswith('partwise', 'part')", 'true'],
    ...testing,
  }),
  endswith: scalar({
    doc: 'Whether a string or a binary value ends with the part.',
    example: ["endswith('partwise', 'part')", 'false'],
    ...testing,
  }),
  locate: scalar({
    aliases: ['position'],
    doc: 'The position from 1 where the part first occurs, at or after `start`; otherwise 0.',
    example: ["locate('an', 'banana', 3)", '4'],
    parameters: { part: STRING, text: STRING, 'start?': INT },
    redirect: locateFromNull,
    coerce: ([part, value, start = int(1)]) => [part, value, start],
    returns: INT,
  }),
  instr: lowered({
    doc: 'The position from 1 where the part first occurs, or 0.',
    example: ["instr('banana', 'an')", '2'],
    parameters: { text: STRING, part: STRING },
    lower: ([value, part], site) => site.call('locate', part, value),
  }),
  find_in_set: scalar({
    doc: 'The position from 1 of an item in a list separated by commas, or 0.',
    example: ["find_in_set('mid', 'low,mid,high')", '2'],
    parameters: { item: STRING, list: STRING },
    returns: INT,
  }),
  replace: scalar({
    doc: 'Replaces, or by default removes, every occurrence of a part.',
    example: ["replace('1,000,000', ',')", '1000000'],
    parameters: { text: STRING, part: STRING, 'replacement?': STRING },
    coerce: ([value, part, replacement = text('')]) => [value, part, replacement],
    returns: STRING,
  }),
  translate: scalar({
    doc: 'Replaces each character of `from` with the one at the same position in `to`, or removes it if there is none.',
    example: ["translate('1.234,5 €', ',. €', '.')", '1234.5'],
    parameters: { text: STRING, from: STRING, to: STRING },
    returns: STRING,
  }),
  substring_index: scalar({
    doc: 'What precedes the given occurrence of a delimiter, or for a negative count what follows it, from the end.',
    example: ["substring_index('usr/local/bin', '/', -2)", 'local/bin'],
    parameters: { text: STRING, delimiter: STRING, count: INT },
    returns: STRING,
  }),
  split_part: scalar({
    doc: 'One of the parts between delimiters, from 1, or from the end when negative. Empty beyond the last.',
    example: ["split_part('usr/local/bin', '/', 2)", 'local'],
    parameters: { text: STRING, delimiter: STRING, position: INT },
    returns: STRING,
  }),
  levenshtein: scalar({
    doc: 'The fewest insertions, deletions and replacements between two strings, or -1 if that is above the threshold.',
    example: ["levenshtein('flour', 'flower')", '2'],
    parameters: { left: STRING, right: STRING, 'threshold?': INT },
    returns: INT,
    unbounded: true,
  }),
};
