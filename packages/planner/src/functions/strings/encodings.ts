import { type Expression, literal } from '../../plan/expression.js';
import { BINARY, BOOLEAN, STRING } from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { share } from '../share.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { text } from './strings.js';

export interface CodingOptions {
  /** Whether what a character set cannot express is replaced, as it was before Spark 4, rather than refused. */
  readonly replaces: boolean;
}

const codingOptions = (_: readonly Expression[], { settings }: CallSite): CodingOptions => ({
  replaces: settings.config['spark.sql.legacy.codingErrorAction']?.toLowerCase() === 'true',
});

/** `decode(value, search, result, ..., default)`, in which NULL matches NULL. */
function decodeByCases([value, ...rest]: readonly Expression[], site: CallSite): Expression | undefined {
  if (rest.length < 2) return undefined;
  const complete = rest.length % 2 === 0 ? [...rest, literal(null, STRING)] : rest;
  return share(value, site, (shared) =>
    site.call(
      'when',
      ...complete.map((each, i) => (i % 2 === 0 && i < complete.length - 1 ? site.call('<=>', shared, each) : each)),
    ),
  );
}

function toBinary([value, given = text('hex')]: readonly Expression[], site: CallSite): Expression {
  const format = site.constant(given, 'the format');
  if (format === null) return literal(null, BINARY);
  const name = String(format).toLowerCase();
  if (name === 'utf-8' || name === 'utf8') return site.cast(value, BINARY);
  if (name === 'hex' || name === 'base64') return site.call('strict_binary', value, text(name));
  if (site.mode === 'try') return literal(null, BINARY);
  throw site.mismatch('INVALID_ARG_VALUE', `the format must be 'hex', 'base64' or 'utf-8', not '${format}'`);
}

const TO_BINARY = { text: STRING, 'format?': STRING };

export const encodingFunctions = {
  base64: scalar({
    doc: 'The bytes in Base64, with CR LF after every 76 characters unless `spark.sql.chunkBase64String.enabled` is false.',
    example: ["base64('fig')", 'Zmln'],
    parameters: { bytes: BINARY },
    returns: STRING,
    options: (_, { settings }) => settings.config['spark.sql.chunkBase64String.enabled']?.toLowerCase() !== 'false',
  }),
  unbase64: scalar({
    doc: "The bytes that Base64 text stands for. Characters outside Base64's alphabet are skipped.",
    example: ["unbase64('Zmln')", 'fig'],
    parameters: { text: STRING },
    returns: BINARY,
  }),
  encode: scalar({
    doc: 'The bytes of a string in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.',
    example: ["hex(encode('é', 'utf-16le'))", 'E900'],
    parameters: { text: STRING, charset: STRING },
    returns: BINARY,
    options: codingOptions,
  }),
  decode: scalar({
    doc: 'Undoes `encode`. `decode(value, search, result, ..., [default])` gives the result for the first equal search.',
    example: ["decode(x'E9', 'iso-8859-1') || decode(2, 1, 'one', 2, 'two')", 'étwo'],
    parameters: { value: 'any', charset: 'any', '...cases': 'any' },
    redirect: decodeByCases,
    coerce: ([bytes, charset], site) => [
      castFor(bytes, BINARY, 'the value', site),
      castFor(charset, STRING, 'the charset', site),
    ],
    returns: STRING,
    options: codingOptions,
  }),
  to_binary: lowered({
    doc: "The bytes that text stands for in the format 'hex' (the default), 'base64' or 'utf-8'.",
    example: ["to_binary('666967')", 'fig'],
    parameters: TO_BINARY,
    lower: toBinary,
  }),
  try_to_binary: lowered({
    doc: 'As `to_binary`, but NULL for malformed text.',
    example: ["try_to_binary('fig!', 'base64') IS NULL", 'true'],
    parameters: TO_BINARY,
    lower: (args, site) => toBinary(args, site.inMode('try')),
  }),
  strict_binary: scalar({ parameters: { text: STRING, format: STRING }, returns: BINARY }),
  is_valid_utf8: scalar({
    doc: "Whether the string's bytes are valid UTF-8.",
    example: ["is_valid_utf8(x'C3')", 'false'],
    parameters: { text: [STRING, BINARY] },
    returns: BOOLEAN,
  }),
  make_valid_utf8: scalar({
    doc: 'The string with U+FFFD for each sequence that is not valid UTF-8.',
    example: ["make_valid_utf8(x'61C3')", 'a\ufffd'],
    parameters: { text: [STRING, BINARY] },
    returns: STRING,
  }),
  validate_utf8: scalar({
    doc: 'The string, or an error if it is not valid UTF-8.',
    example: ["validate_utf8(x'C3A9')", 'é'],
    parameters: { text: [STRING, BINARY] },
    returns: STRING,
  }),
  try_validate_utf8: lowered({
    doc: 'The string, or NULL if it is not valid UTF-8.',
    example: ["try_validate_utf8(x'C3') IS NULL", 'true'],
    parameters: { text: [STRING, BINARY] },
    lower: (args, site) => site.inMode('try').call('validate_utf8', ...args),
  }),
};
