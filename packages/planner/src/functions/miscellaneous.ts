import type { Expression } from '../plan/expression.js';
import { BIGINT, BINARY, INT, STRING } from '../types/data-type.js';
import { requireType } from './collections/collection-types.js';
import { seedOptions } from './seed.js';
import { type CallSite, lowered, scalar } from './signature.js';
import { text } from './strings/strings.js';

const fixed = (name: string, value: string, doc: string) => ({
  doc,
  example: [`${name}()`, value] as const,
  parameters: {},
  lower: () => text(value),
});

function checkLength(args: readonly Expression[], site: CallSite): readonly Expression[] {
  site.constant(args[0], 'the length');
  return args;
}

export const miscellaneousFunctions = {
  uuid: scalar({
    doc: 'A random version 4 UUID. It is not fit for secrets.',
    example: ['length(uuid())', '36'],
    parameters: { 'seed?': 'integral' },
    returns: STRING,
    nullable: false,
    options: ([seed], site) => seedOptions(seed, site),
    volatile: true,
  }),
  randstr: scalar({
    doc: 'A random string of letters and digits. It is not fit for secrets.',
    example: ['length(randstr(12))', '12'],
    parameters: { length: INT, 'seed?': [INT, BIGINT] },
    coerce: checkLength,
    returns: STRING,
    nullable: false,
    options: ([, seed], site) => seedOptions(seed, site),
    volatile: true,
    unbounded: true,
  }),
  current_user: scalar({
    aliases: ['user', 'session_user'],
    doc: 'The name of the account that runs the query.',
    example: ['typeof(current_user())', 'string'],
    parameters: {},
    returns: STRING,
  }),
  input_file_name: lowered(
    fixed('input_file_name', '', "The URL of the row's file, or an empty string if it has none."),
  ),
  current_catalog: lowered(fixed('current_catalog', 'spark_catalog', "The name of Spark's default catalog.")),
  current_schema: lowered({
    aliases: ['current_database'],
    ...fixed('current_schema', 'default', 'The name of the current database.'),
    lower: (_, site) => text(site.settings.database),
  }),
  version: lowered(
    fixed('version', '4.1.0 partwise', 'The version of Spark whose SQL this is, and the word `partwise`.'),
  ),
  collation: lowered({
    doc: 'The collation of a string, which is always the binary one.',
    example: ["collation('fig')", 'SYSTEM.BUILTIN.UTF8_BINARY'],
    parameters: { text: STRING },
    lower: () => text('SYSTEM.BUILTIN.UTF8_BINARY'),
  }),
  bitmap_bucket_number: scalar({
    doc: "The bitmap of 32,768 bits that a number belongs to, in Spark's scheme for counting distinct values.",
    example: ['bitmap_bucket_number(40000)', '2'],
    parameters: { value: BIGINT },
    returns: BIGINT,
  }),
  bitmap_bit_position: scalar({
    doc: "The number's bit within its bitmap.",
    example: ['bitmap_bit_position(40000)', '7231'],
    parameters: { value: BIGINT },
    returns: BIGINT,
  }),
  bitmap_count: scalar({
    doc: 'The number of bits that are set in a binary value.',
    example: ["bitmap_count(x'0F01')", '5'],
    parameters: { bitmap: 'any' },
    coerce: ([bitmap], site) => [requireType(bitmap, BINARY, 'the bitmap', site)],
    returns: BIGINT,
  }),
};
