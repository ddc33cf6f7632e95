import { type Expression, literal } from '../../plan/expression.js';
import { BIGINT, BINARY, containsType, containsVariant, INT, STRING } from '../../types/data-type.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { text } from './strings.js';

const hashing = {
  parameters: { value: 'any', '...more': 'any' } as const,
  coerce(args: readonly Expression[], site: CallSite) {
    if (args.some(({ type }) => containsVariant(type)))
      throw site.mismatch('HASH_VARIANT_TYPE', 'equal variants may hash differently, so a variant cannot be hashed');
    const allowsMaps = site.settings.config['spark.sql.legacy.allowHashOnMapType']?.toLowerCase() === 'true';
    if (allowsMaps || !args.some(({ type }) => containsType(type, ({ kind }) => kind === 'map'))) return args;
    throw site.mismatch('HASH_MAP_TYPE', 'equal maps may hash differently, so a map cannot be hashed');
  },
  nullable: false,
};

const NO_BYTES = literal(new Uint8Array(0), BINARY);
const CIPHER = { input: BINARY, key: BINARY, 'mode?': STRING, 'padding?': STRING };

const withDefaults = (args: readonly Expression[], count: number) =>
  [args[0], args[1], text('GCM'), text('DEFAULT'), NO_BYTES, NO_BYTES]
    .slice(0, count)
    .map((each, i) => args[i] ?? each);

export const hashFunctions = {
  hash: scalar({
    doc: "Spark's 32-bit Murmur3 hash of the values. NULLs are skipped.",
    example: ["hash('fig', 8)", '-1325433064'],
    ...hashing,
    returns: INT,
  }),
  xxhash64: scalar({
    doc: "Spark's 64-bit xxHash of the values. NULLs are skipped.",
    example: ["xxhash64('fig', 8)", '-579120507830855867'],
    ...hashing,
    returns: BIGINT,
  }),
  crc32: scalar({
    doc: 'The CRC-32 checksum.',
    example: ["crc32('fig')", '3572648597'],
    parameters: { bytes: BINARY },
    returns: BIGINT,
  }),
  md5: scalar({
    doc: 'The MD5 digest, in hexadecimal.',
    example: ["left(md5('fig'), 8)", '04d8b0d7'],
    parameters: { bytes: BINARY },
    returns: STRING,
  }),
  sha1: scalar({
    aliases: ['sha'],
    doc: 'The SHA-1 digest, in hexadecimal.',
    example: ["left(sha1('fig'), 8)", 'b219a5c9'],
    parameters: { bytes: BINARY },
    returns: STRING,
  }),
  sha2: scalar({
    doc: 'The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal. NULL for any other size.',
    example: ["left(sha2('fig', 256), 8)", '8c39c634'],
    parameters: { bytes: BINARY, bits: INT },
    returns: STRING,
    nullable: true,
  }),
  aes_encrypt: scalar({
    doc: 'Encrypts with a key of 16, 24 or 32 bytes, in mode GCM (the default), CBC or ECB. The IV, by default random, leads the result.',
    example: ["length(aes_encrypt('fig', 'sixteen byte key'))", '31'],
    parameters: { ...CIPHER, 'iv?': BINARY, 'aad?': BINARY },
    coerce: (args) => withDefaults(args, 6),
    returns: BINARY,
    // Were it folded, every row would share one IV.
    volatile: true,
  }),
  aes_decrypt: scalar({
    doc: 'Undoes `aes_encrypt`.',
    example: ["aes_decrypt(aes_encrypt('fig', 'sixteen byte key'), 'sixteen byte key')", 'fig'],
    parameters: { ...CIPHER, 'aad?': BINARY },
    coerce: (args) => withDefaults(args, 5),
    returns: BINARY,
  }),
  try_aes_decrypt: lowered({
    doc: 'As `aes_decrypt`, but NULL where that fails.',
    example: ["try_aes_decrypt('not encrypted', 'sixteen byte key') IS NULL", 'true'],
    parameters: { ...CIPHER, 'aad?': BINARY },
    lower: (args, site) => site.inMode('try').call('aes_decrypt', ...args),
  }),
};
