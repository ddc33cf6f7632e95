import { type Expression, literal } from '../../plan/expression.js';
import { arrayType, BINARY, INT, STRING, typeName } from '../../types/data-type.js';
import { typeOfFirst } from '../collections/collection-types.js';
import { castFor } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';

const TEXT_OR_BYTES = [STRING, BINARY];
export const text = (value: string) => literal(value, STRING);
export const int = (value: number) => literal(value, INT);

/** The arguments as they are when all are binary, and otherwise as strings. */
export function allBytesOrText(args: readonly Expression[], site: CallSite): readonly Expression[] {
  if (args.length > 0 && args.every(({ type }) => type.kind === 'binary')) return args;
  return args.map((argument) => castFor(argument, STRING, 'each value', site));
}

function concatenateArrays(args: readonly Expression[], site: CallSite): Expression | undefined {
  if (!args.some(({ type }) => type.kind === 'array')) return undefined;
  const odd = args.find(({ type }) => type.kind !== 'array');
  if (odd) throw site.mismatch('DATA_DIFF_TYPES', `an array does not go with ${typeName(odd.type)}`);
  return site.call('concat_arrays', ...args);
}

/** Spark's two-argument form takes the characters first. The kernels take them last. */
const trimming = {
  parameters: { textOrCharacters: STRING, 'text?': STRING },
  coerce: (args: readonly Expression[]) => args.toReversed(),
  returns: STRING,
};

const padding = {
  parameters: { text: TEXT_OR_BYTES, length: INT, 'pad?': TEXT_OR_BYTES },
  coerce([value, length, pad]: readonly Expression[], site: CallSite) {
    const blank = value.type.kind === 'binary' ? literal(new Uint8Array(1), BINARY) : text(' ');
    const [padded, filler] = allBytesOrText([value, pad ?? blank], site);
    return [padded, length, filler];
  },
  returns: typeOfFirst,
  unbounded: true,
} as const;

export const stringFunctions = {
  length: scalar({
    aliases: ['len', 'char_length', 'character_length'],
    doc: 'The number of code points in a string, or of bytes in a binary value.',
    example: ["length('naïve')", '5'],
    parameters: { text: TEXT_OR_BYTES },
    returns: INT,
  }),
  octet_length: scalar({
    doc: 'The number of bytes, in UTF-8 for a string.',
    example: ["octet_length('naïve')", '6'],
    parameters: { text: TEXT_OR_BYTES },
    returns: INT,
  }),
  bit_length: scalar({
    doc: 'The number of bits, in UTF-8 for a string.',
    example: ["bit_length('é')", '16'],
    parameters: { text: TEXT_OR_BYTES },
    returns: INT,
  }),
  concat: scalar({
    doc: 'Joins strings, binary values or arrays end to end, as `||` does. NULL if any of them is.',
    example: ["concat('row', '-', 7)", 'row-7'],
    parameters: { '...values': 'any' },
    redirect: concatenateArrays,
    coerce: allBytesOrText,
    returns: (args) => args[0]?.type ?? STRING,
  }),
  concat_ws: scalar({
    doc: 'Joins strings, and the elements of arrays, with a separator. It skips NULLs.',
    example: ["concat_ws('/', 'usr', NULL, array('local', 'bin'))", 'usr/local/bin'],
    parameters: { separator: STRING, '...values': [STRING, arrayType(STRING)] },
    returns: STRING,
    nullable: ([separator]) => separator.nullable,
  }),
  substring: scalar({
    aliases: ['substr'],
    doc: 'The part that starts at a position from 1, or from the end when negative, and has at most this length.',
    example: ["substring('partwise', 5, 3)", 'wis'],
    parameters: { text: TEXT_OR_BYTES, position: INT, 'length?': INT },
    coerce: ([value, position, length = int(0x7fffffff)]) => [value, position, length],
    returns: typeOfFirst,
  }),
  left: lowered({
    doc: 'The first characters of a string, or bytes of a binary value.',
    example: ["left('partwise', 4)", 'part'],
    parameters: { text: TEXT_OR_BYTES, length: INT },
    lower: ([value, length], site) => site.call('substring', value, int(1), length),
  }),
  right: scalar({
    doc: 'The last characters of a string.',
    example: ["right('partwise', 4)", 'wise'],
    parameters: { text: STRING, length: INT },
    returns: STRING,
  }),
  btrim: scalar({
    doc: 'Removes spaces, or any of these characters, from both ends.',
    example: ["btrim('--id_', '_-')", 'id'],
    parameters: { text: STRING, 'characters?': STRING },
    returns: STRING,
  }),
  trim: lowered({
    doc: 'Removes spaces from both ends. `trim([BOTH | LEADING | TRAILING] characters FROM text)` removes others.',
    example: ["trim(LEADING '0' FROM '00420')", '420'],
    parameters: trimming.parameters,
    lower: (args, site) => site.call('btrim', ...args.toReversed()),
  }),
  ltrim: scalar({
    doc: 'Removes spaces from the start. With two arguments, the first lists the characters to remove.',
    example: ["ltrim('  id')", 'id'],
    ...trimming,
  }),
  rtrim: scalar({
    doc: 'Removes spaces from the end. With two arguments, the first lists the characters to remove.',
    example: ["rtrim('.0', '12.00')", '12'],
    ...trimming,
  }),
  upper: scalar({
    aliases: ['ucase'],
    doc: 'The string in upper case.',
    example: ["upper('straße')", 'STRASSE'],
    parameters: { text: STRING },
    returns: STRING,
  }),
  lower: scalar({
    aliases: ['lcase'],
    doc: 'The string in lower case.',
    example: ["lower('ÉCOLE')", 'école'],
    parameters: { text: STRING },
    returns: STRING,
  }),
  lpad: scalar({
    doc: 'Pads the start to this length, with spaces or zero bytes by default. A longer value is cut.',
    example: ["lpad('42', 5, '0')", '00042'],
    ...padding,
  }),
  rpad: scalar({
    doc: 'Pads the end to this length, with spaces or zero bytes by default. A longer value is cut.',
    example: ["rpad('id', 5, '.')", 'id...'],
    ...padding,
  }),
  repeat: scalar({
    doc: 'The string this many times over.',
    example: ["repeat('ab', 3)", 'ababab'],
    parameters: { text: STRING, count: INT },
    returns: STRING,
    unbounded: true,
  }),
  space: lowered({
    doc: 'A string of this many spaces.',
    example: ["'a' || space(3) || 'b'", 'a   b'],
    parameters: { count: INT },
    lower: ([count], site) => site.call('repeat', text(' '), count),
  }),
  reverse: scalar({
    doc: 'The characters, bytes or elements in reverse order.',
    example: ["reverse('stressed')", 'desserts'],
    parameters: { value: [STRING, BINARY, 'array'] },
    returns: typeOfFirst,
  }),
  overlay: scalar({
    doc: "Replaces `length` characters from a position. By default that is the replacement's own length.",
    example: ["overlay('2024-01-31' PLACING '12' FROM 6)", '2024-12-31'],
    parameters: { text: TEXT_OR_BYTES, replacement: TEXT_OR_BYTES, position: INT, 'length?': INT },
    coerce([value, replacement, position, length = int(-1)], site) {
      if (value.type.kind === replacement.type.kind) return [value, replacement, position, length];
      throw site.mismatch('DATA_DIFF_TYPES', 'a string does not go with a binary value');
    },
    returns: typeOfFirst,
  }),
  elt: scalar({
    doc: 'The value at a position from 1 among the rest. Beyond them it fails in ANSI mode, and is otherwise NULL.',
    example: ["elt(2, 'low', 'mid', 'high')", 'mid'],
    parameters: { position: INT, value: 'any', '...more': 'any' },
    coerce: ([position, ...values], site) => [position, ...allBytesOrText(values, site)],
    returns: ([, value]) => value.type,
    nullable: true,
  }),
};
