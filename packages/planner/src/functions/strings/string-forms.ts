import { PartwiseError } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import { arrayType, BIGINT, BOOLEAN, INT, STRING } from '../../types/data-type.js';
import { onlyText } from '../collections/collection-types.js';
import { type CallSite, scalar } from '../signature.js';
import { text } from './strings.js';

function checkFormat(args: readonly Expression[]): readonly Expression[] {
  const [format] = args;
  if (format.kind !== 'literal' || !String(format.value).includes('%0$')) return args;
  throw new PartwiseError('INVALID_PARAMETER_VALUE.ZERO_INDEX', 'A format counts its arguments from %1$, not %0$.');
}

/** What stands for upper-case letters, lower-case letters, digits and the rest. Null keeps them. */
export type MaskOptions = readonly (string | null)[];

const maskOptions = ([, ...given]: readonly Expression[], site: CallSite): MaskOptions =>
  ['X', 'x', 'n', null].map((fallback, i) => {
    const character = given[i] ? (site.constant(given[i], 'a replacement') as string | null) : fallback;
    if (character === null || [...character].length === 1) return character;
    throw site.mismatch('INPUT_SIZE_NOT_ONE', `the replacement '${character}' must be one character`);
  });

export const stringFormFunctions = {
  ascii: scalar({
    doc: 'The code point of the first character, or 0 for an empty string.',
    example: ["ascii('€uro')", '8364'],
    parameters: { text: STRING },
    returns: INT,
  }),
  chr: scalar({
    aliases: ['char'],
    doc: 'The character whose code point is the number modulo 256. Empty for a negative number.',
    example: ['chr(233)', 'é'],
    parameters: { code: BIGINT },
    returns: STRING,
  }),
  initcap: scalar({
    doc: 'Upper case for the first letter of each word, and lower case for the rest. Only spaces end a word.',
    example: ["initcap('NEW york-based')", 'New York-based'],
    parameters: { text: STRING },
    returns: STRING,
  }),
  quote: scalar({
    doc: 'The text in single quotes, with a backslash before each of its own.',
    example: [`quote("o'clock")`, "'o\\'clock'"],
    parameters: { text: STRING },
    returns: STRING,
  }),
  soundex: scalar({
    doc: 'The Soundex code of a name. Text that does not start with an English letter stays as it is.',
    example: ["soundex('Lovelace')", 'L142'],
    parameters: { name: STRING },
    returns: STRING,
  }),
  luhn_check: scalar({
    doc: 'Whether the text is all digits and has a valid Luhn checksum.',
    example: ["luhn_check('4242424242424242')", 'true'],
    parameters: { digits: STRING },
    returns: BOOLEAN,
  }),
  mask: scalar({
    doc: 'Replaces capitals with `X`, small letters with `x` and digits with `n`, or with other characters. NULL keeps a kind.',
    example: ["mask('Card 42-A', '*', NULL)", '*ard nn-*'],
    parameters: { str: 'any', 'upperChar?': 'any', 'lowerChar?': 'any', 'digitChar?': 'any', 'otherChar?': 'any' },
    coerce: onlyText,
    returns: STRING,
    nullable: true,
    options: maskOptions,
  }),
  format_string: scalar({
    aliases: ['printf'],
    doc: "Fills in a format, as Java's `String.format` does.",
    example: ["format_string('%-5s|%07.2f', 'fig', 3.14159d)", 'fig  |0003.14'],
    parameters: { format: STRING, '...values': 'any' },
    coerce: checkFormat,
    returns: STRING,
    nullable: ([format]) => format.nullable,
  }),
  sentences: scalar({
    doc: 'The words of each sentence.',
    example: ["sentences('It works! Ship it.')", '[[It, works], [Ship, it]]'],
    parameters: { text: STRING, 'language?': STRING, 'country?': STRING },
    coerce: ([value, language = text(''), country = text('')]) => [value, language, country],
    returns: arrayType(arrayType(STRING, false), false),
    nullable: true,
  }),
};
