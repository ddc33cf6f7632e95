import { zoneOf } from '../../literals/time/zone.js';
import { type Expression, literal } from '../../plan/expression.js';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  isIntegral,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  typeName,
} from '../../types/data-type.js';
import { only } from '../exact-types.js';
import { castFor, matchParameters, wrongCount } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';

const EITHER = [TIMESTAMP, TIMESTAMP_NTZ];
const SAMPLE = "TIMESTAMP '2024-02-10 08:30:15'";

const ofClock = {
  parameters: { timestamp: EITHER },
  coerce: ([timestamp]: readonly Expression[], site: CallSite) => [site.cast(timestamp, TIMESTAMP_NTZ)],
};

const clockField = (name: string, result: string) =>
  scalar({ ...ofClock, doc: `A timestamp's ${name}.`, example: [`${name}(${SAMPLE})`, result], returns: INT });

const sinceEpoch = (name: string, unit: string, result: string) =>
  scalar({
    doc: `The whole ${unit} since the start of 1970 in UTC.`,
    example: [`${name}(TIMESTAMP '1970-01-01 00:01:00Z')`, result],
    parameters: { timestamp: 'any' },
    coerce: only(TIMESTAMP),
    returns: BIGINT,
  });

const fromEpoch = (name: string, unit: string, result: string, accepts = isIntegral) =>
  scalar({
    doc: `The timestamp so many ${unit} after the start of 1970 in UTC.`,
    example: [`${name}(1500)`, `1970-01-01 00:${result}`],
    parameters: { count: 'any' },
    coerce: only(BIGINT, accepts),
    returns: TIMESTAMP,
    nullable: ([count]) => count.nullable || !isIntegral(count.type),
  });

const FIELDS = { year: INT, month: INT, day: INT, hour: INT, minute: INT, seconds: decimalType(16, 6) };

/** `(date, time, zone)`. There is no TIME type, so a time can only be NULL. */
function fromDate([date, time, zone]: readonly Expression[], type: DataType, site: CallSite): Expression {
  const midnight = site.cast(castFor(date, DATE, 'the date', site), type);
  if (zone) castFor(zone, STRING, 'the zone', site);
  if (time && time.type.kind !== 'void')
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the second argument must be a time, not ${typeName(time.type)}`);
  return time ? literal(null, type) : midnight;
}

function maker(name: string, type: DataType) {
  const attempts = name.startsWith('try_');
  const zoned = type === TIMESTAMP;
  const made = `The ${type.kind} with these fields${zoned ? ", in a zone or else the session's" : ''}`;
  return lowered({
    doc: attempts ? `As \`${name.slice(4)}\`, but NULL for fields that are not valid.` : `${made}.`,
    example: [`${name}(2024, 2, 10, 8, 30, 15.5)`, '2024-02-10 08:30:15.5'],
    parameters: {
      year: 'any',
      'month?': 'any',
      'day?': 'any',
      'hour?': 'any',
      'minute?': 'any',
      'seconds?': 'any',
      ...(zoned && { 'zone?': 'any' }),
    },
    lower(args, site) {
      const leastForDate = name.endsWith('timestamp') ? 1 : 2;
      if (args.length >= leastForDate && args.length <= (zoned ? 3 : 2)) return fromDate(args, type, site);
      if (args.length < 6) throw wrongCount(site, zoned ? '6 or 7' : '6', args.length);
      const fields = matchParameters({ ...FIELDS, 'zone?': STRING }, args, site);
      if (zoned && fields.length === 6) fields.push(literal(site.settings.timeZone, STRING));
      return (attempts ? site.inMode('try') : site).call('timestamp_of_fields', ...fields);
    },
  });
}

const UNITS = 'YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND';

export const timestampFunctions = {
  current_timestamp: lowered({
    aliases: ['now'],
    doc: 'The instant when the query started.',
    example: ['current_timestamp() = now()', 'true'],
    parameters: {},
    lower: (_, { now }) => literal(now, TIMESTAMP),
  }),
  localtimestamp: lowered({
    doc: "The wall clock in the session's time zone when the query started.",
    example: ['typeof(localtimestamp())', 'timestamp_ntz'],
    parameters: {},
    lower: (_, { now, settings }) => literal(zoneOf(settings.timeZone).toLocal(now), TIMESTAMP_NTZ),
  }),
  current_timezone: lowered({
    doc: "The session's time zone.",
    example: ['current_timezone()', 'UTC'],
    parameters: {},
    lower: (_, { settings }) => literal(settings.timeZone, STRING),
  }),
  make_timestamp: maker('make_timestamp', TIMESTAMP),
  make_timestamp_ltz: maker('make_timestamp_ltz', TIMESTAMP),
  make_timestamp_ntz: maker('make_timestamp_ntz', TIMESTAMP_NTZ),
  try_make_timestamp: maker('try_make_timestamp', TIMESTAMP),
  try_make_timestamp_ltz: maker('try_make_timestamp_ltz', TIMESTAMP),
  try_make_timestamp_ntz: maker('try_make_timestamp_ntz', TIMESTAMP_NTZ),
  timestamp_of_fields: scalar({
    parameters: { ...FIELDS, 'zone?': STRING },
    returns: (args) => (args.length === 7 ? TIMESTAMP : TIMESTAMP_NTZ),
    nullable: true,
  }),
  hour: clockField('hour', '8'),
  minute: clockField('minute', '30'),
  second: clockField('second', '15'),
  second_with_fraction: scalar({ ...ofClock, returns: decimalType(8, 6) }),
  unix_seconds: sinceEpoch('unix_seconds', 'seconds', '60'),
  unix_millis: sinceEpoch('unix_millis', 'milliseconds', '60000'),
  unix_micros: sinceEpoch('unix_micros', 'microseconds', '60000000'),
  timestamp_seconds: fromEpoch('timestamp_seconds', 'seconds', '25:00', isNumeric),
  timestamp_millis: fromEpoch('timestamp_millis', 'milliseconds', '00:01.5'),
  timestamp_micros: fromEpoch('timestamp_micros', 'microseconds', '00:00.0015'),
  date_trunc: scalar({
    doc: `The start of the timestamp's ${UNITS}; NULL for any other unit.`,
    example: [`date_trunc('hour', ${SAMPLE})`, '2024-02-10 08:00:00'],
    parameters: { unit: STRING, timestamp: TIMESTAMP },
    returns: TIMESTAMP,
    nullable: true,
  }),
  timestampadd: scalar({
    doc: `The timestamp moved by so many of ${UNITS}.`,
    example: [`timestampadd(WEEK, 3, ${SAMPLE})`, '2024-03-02 08:30:15'],
    parameters: { unit: STRING, count: BIGINT, timestamp: EITHER },
    returns: (args) => args[2].type,
  }),
  timestampdiff: scalar({
    doc: 'The whole units from `start` to `end` by the wall clock, with the units of `timestampadd`.',
    example: [`timestampdiff(HOUR, DATE '2024-02-09', ${SAMPLE})`, '32'],
    parameters: { unit: STRING, start: TIMESTAMP, end: TIMESTAMP },
    coerce: ([unit, ...ends], site) => [unit, ...ends.map((end) => site.cast(end, TIMESTAMP_NTZ))],
    returns: BIGINT,
  }),
  months_between: scalar({
    doc: 'The months from `start` to `end`, a part of one counting in 31sts, to 8 places unless `round` is false.',
    example: ["months_between('2024-04-30', '2024-02-29')", '2.0'],
    parameters: { end: TIMESTAMP, start: TIMESTAMP, 'round?': BOOLEAN },
    returns: DOUBLE,
  }),
  from_utc_timestamp: scalar({
    doc: "The timestamp moved by a zone's offset from UTC.",
    example: [`from_utc_timestamp(${SAMPLE}, 'Asia/Tokyo')`, '2024-02-10 17:30:15'],
    parameters: { timestamp: TIMESTAMP, zone: STRING },
    returns: TIMESTAMP,
  }),
  to_utc_timestamp: scalar({
    doc: "The timestamp moved back by a zone's offset from UTC.",
    example: [`to_utc_timestamp(${SAMPLE}, 'Europe/Paris')`, '2024-02-10 07:30:15'],
    parameters: { timestamp: TIMESTAMP, zone: STRING },
    returns: TIMESTAMP,
  }),
  convert_timezone: scalar({
    doc: "What one zone's clock reads when another's reads this. With two arguments, the source is the session's zone.",
    example: ["convert_timezone('Europe/Paris', 'Asia/Tokyo', '2024-02-10 08:00:00')", '2024-02-10 16:00:00'],
    parameters: { source: 'any', target: 'any', 'timestamp?': 'any' },
    coerce: (args, site) =>
      matchParameters(
        { source: STRING, target: STRING, timestamp: TIMESTAMP_NTZ },
        args.length === 3 ? args : [literal(site.settings.timeZone, STRING), ...args],
        site,
      ),
    returns: TIMESTAMP_NTZ,
  }),
};
