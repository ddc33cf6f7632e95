import { type Expression, literal } from '../../plan/expression.js';
import {
  BIGINT,
  DATE,
  type DataType,
  isDatetime,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../types/data-type.js';
import { only } from '../exact-types.js';
import { castFor } from '../match-parameters.js';
import { castInMode } from '../resolve-cast.js';
import { type CallSite, lowered, scalar } from '../signature.js';

const SOURCES = [STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ];
const usualPattern = () => literal('yyyy-MM-dd HH:mm:ss', STRING);

/** A pattern applies only to a string. A timestamp of either kind then keeps its microseconds, as in Spark. */
function read(source: Expression, pattern: Expression, type: DataType, site: CallSite): Expression {
  if (source.type.kind === 'string')
    return site.call(type === TIMESTAMP_NTZ ? 'parse_timestamp_ntz' : 'parse_timestamp', source, pattern);
  const timestamp = source.type.kind === 'date' ? site.cast(source, TIMESTAMP) : source;
  return timestamp.type.kind === type.kind ? timestamp : site.call('retype_timestamp', timestamp);
}

const converter = (doc: string, example: readonly [string, string], type: DataType, aliases: string[] = []) =>
  lowered({
    doc,
    example,
    aliases,
    parameters: { value: 'any', 'pattern?': STRING },
    lower([value, pattern], given) {
      const site = given.name.startsWith('try_') ? given.inMode('try') : given;
      const isSeconds = type === TIMESTAMP && !pattern && isNumeric(value.type);
      const source = isSeconds ? value : castFor(value, SOURCES, 'argument 1 (value)', site);
      if (!pattern) return castInMode(source, type, site);
      return site.cast(read(source, pattern, type === DATE ? TIMESTAMP : type, site), type);
    },
  });

function toSeconds([value, pattern = usualPattern()]: readonly Expression[], site: CallSite): Expression {
  const [source] = only(STRING, (type) => type.kind === 'string' || isDatetime(type))([value], site);
  const micros = site.call('unix_micros', read(source, pattern, TIMESTAMP, site));
  return site.call('div', micros, literal(1_000_000, BIGINT));
}

export const datetimeFormatFunctions = {
  date_format: scalar({
    doc: 'Writes a timestamp in a pattern.',
    example: ["date_format('2024-02-10', 'EEE d MMM yyyy')", 'Sat 10 Feb 2024'],
    parameters: { timestamp: TIMESTAMP, pattern: STRING },
    returns: STRING,
  }),
  from_unixtime: lowered({
    doc: 'Writes the time so many seconds after the start of 1970 in UTC, in a pattern.',
    example: ['from_unixtime(86400)', '1970-01-02 00:00:00'],
    parameters: { seconds: BIGINT, 'pattern?': STRING },
    lower: ([seconds, pattern = usualPattern()], site) => {
      const micros = site.inMode('legacy').call('*', seconds, literal(1_000_000, BIGINT));
      return site.call('date_format', site.call('timestamp_micros', micros), pattern);
    },
  }),
  to_date: converter(
    'Reads a date in a pattern, or else casts to one.',
    ["to_date('10/02/2024', 'dd/MM/yyyy')", '2024-02-10'],
    DATE,
  ),
  try_to_date: converter(
    'As `to_date`, but NULL for text that is not a date.',
    ["try_to_date('2023-02-29') IS NULL", 'true'],
    DATE,
  ),
  to_timestamp: converter(
    'Reads a timestamp in a pattern, or else casts to one.',
    ["to_timestamp('10 Feb 2024 8 PM', 'd MMM yyyy h a')", '2024-02-10 20:00:00'],
    TIMESTAMP,
    ['to_timestamp_ltz'],
  ),
  try_to_timestamp: converter(
    'As `to_timestamp`, but NULL for text that is not a timestamp.',
    ["try_to_timestamp('soon') IS NULL", 'true'],
    TIMESTAMP,
  ),
  to_timestamp_ntz: converter(
    'Reads a timestamp without a zone in a pattern, or else casts to one.',
    ["to_timestamp_ntz('202402100830', 'yyyyMMddHHmm')", '2024-02-10 08:30:00'],
    TIMESTAMP_NTZ,
  ),
  to_unix_timestamp: lowered({
    doc: 'The seconds since the start of 1970 in UTC of a date, a timestamp, or text in a pattern.',
    example: ["to_unix_timestamp('1970-01-02 00:00:00')", '86400'],
    parameters: { value: 'any', 'pattern?': STRING },
    lower: toSeconds,
  }),
  unix_timestamp: lowered({
    doc: 'As `to_unix_timestamp`, and of the start of the query when there is no argument.',
    example: ["unix_timestamp('02.01.1970', 'dd.MM.yyyy')", '86400'],
    parameters: { 'value?': 'any', 'pattern?': STRING },
    lower: (args, site) => toSeconds(args.length > 0 ? args : [literal(site.now, TIMESTAMP)], site),
  }),
  parse_timestamp: scalar({ parameters: { text: STRING, pattern: STRING }, returns: TIMESTAMP, nullable: true }),
  parse_timestamp_ntz: scalar({
    parameters: { text: STRING, pattern: STRING },
    returns: TIMESTAMP_NTZ,
    nullable: true,
  }),
  retype_timestamp: scalar({
    parameters: { timestamp: 'any' },
    returns: ([{ type }]) => (type.kind === 'timestamp' ? TIMESTAMP_NTZ : TIMESTAMP),
  }),
};
