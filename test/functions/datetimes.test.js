// The answers are those of Spark 4.1.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { typedCases } from './typed-cases.js';

describe('dates', () => {
  typedCases([
    ['make_date({-44}, {3}, {15})', 'date', '-0044-03-15'],
    ['make_date({2019}, {2}, {30})', raises('DATETIME_FIELD_OUT_OF_BOUNDS')],
    ["date_add({'2011-11-11'}, {1Y})", 'date', '2011-11-12'],
    ["date_add({'2011-11-11'}, {1L})", raises('DATATYPE_MISMATCH')],
    ["add_months({DATE '2020-02-29'}, {12})", 'date', '2021-02-28'],
    ["last_day({DATE '1900-02-01'})", 'date', '1900-02-28'],
    ["next_day({DATE '2020-02-29'}, {'sa'})", 'date', '2020-03-07'],
    ["next_day({DATE '2020-02-29'}, {'xx'})", raises('ILLEGAL_DAY_OF_WEEK')],
    ["weekofyear({DATE '2021-01-03'})", 'int', '53'],
    ["extract(YEAROFWEEK FROM {DATE '2021-01-03'})", 'int', '2020'],
    ["extract(CENTURY FROM {DATE '2021-01-03'})", raises('INVALID_EXTRACT_FIELD')],
    ["dayofweek({DATE '0001-01-01'})", 'int', '2'],
    ["trunc({DATE '-0001-05-05'}, {'week'})", 'date', '-0001-05-03'],
    ["trunc({DATE '2020-05-05'}, {'day'})", 'date', null],
    ["unix_date({'2020-01-01'})", raises('DATATYPE_MISMATCH')],
    ["{DATE '2020-02-29'} - {DATE '2021-01-01'}", 'interval day', "INTERVAL '-307' DAY"],
    ["{DATE '2020-02-29'} + {NULL}", 'timestamp', null],
    ["{DATE '2020-02-29'} - {NULL}", 'interval day', null],
    ["DATE '015'", raises('INVALID_TYPED_LITERAL')],
  ]);
});

describe('timestamps around a change of the clocks', () => {
  typedCases([
    ["{TIMESTAMP '2021-03-13 12:00:00'} + {INTERVAL 48 HOUR}", 'timestamp', '2021-03-15 12:00:00'],
    ["timestampadd(HOUR, {48}, {TIMESTAMP '2021-03-13 12:00:00'})", 'timestamp', '2021-03-15 13:00:00'],
    ["timestampadd(DAY, {1}, {TIMESTAMP '2021-03-13 02:30:00'})", 'timestamp', '2021-03-14 03:30:00'],
    ["timestampadd(YEAR, {3000000}, {TIMESTAMP '2021-03-13 02:30:00'})", raises('DATETIME_OVERFLOW')],
    ["timestampdiff(HOUR, {DATE '2021-03-14'}, {DATE '2021-03-15'})", 'bigint', '24'],
    ["timestampdiff(MONTH, {'2020-01-31 10:00:00'}, {'2020-03-31 09:00:00'})", 'bigint', '1'],
    [
      "{TIMESTAMP '2021-03-14 01:30:00'} - {TIMESTAMP_NTZ '2021-03-14 02:30:00'}",
      'interval day to second',
      "INTERVAL '-0 01:00:00' DAY TO SECOND",
    ],
    ["unix_seconds(date_trunc('hour', {TIMESTAMP '2021-11-07 01:30:00-08:00'}))", 'bigint', '1636275600'],
    ["unix_seconds({TIMESTAMP '2021-11-07 01:30:00'})", 'bigint', '1636273800'],
    ['make_timestamp({2021}, 3, 14, 2, 30, 0)', 'timestamp', '2021-03-14 03:30:00'],
    ["months_between({TIMESTAMP '2021-03-14 12:00:00'}, {DATE '2020-02-29'})", 'double', '12.53091398'],
    ["months_between({DATE '2021-04-30'}, {DATE '2020-02-29'})", 'double', '14.0'],
  ]);
});

describe('other timestamps', () => {
  typedCases([
    ['make_timestamp(2021, 1, 1, 1, 1, {60})', 'timestamp', '2021-01-01 01:02:00'],
    ['make_timestamp(2021, 1, 1, 1, 1, {60.007})', raises('INVALID_FRACTION_OF_SECOND')],
    ['try_make_timestamp(2021, {13}, 1, 1, 1, 1)', 'timestamp', null],
    ["try_make_timestamp(2021, 1, 1, 1, 1, 1, {'x'})", raises('INVALID_TIMEZONE')],
    ['timestamp_seconds({-1.000001})', 'timestamp', '1969-12-31 15:59:58.999999'],
    ["timestamp_seconds({'1'})", raises('DATATYPE_MISMATCH')],
    ["unix_millis({TIMESTAMP '1969-12-31 15:59:59.9999'})", 'bigint', '-1'],
    ["unix_seconds({DATE '2020-01-01'})", raises('DATATYPE_MISMATCH')],
    ["extract(SECOND FROM {TIMESTAMP '1500-01-01 01:02:03.25'})", 'decimal(8,6)', '3.250000'],
    ["from_utc_timestamp({TIMESTAMP '1800-01-01 00:00:00'}, {'Asia/Kolkata'})", 'timestamp', '1800-01-01 05:53:28'],
    ["to_utc_timestamp({TIMESTAMP '2020-01-01 00:00:00'}, {'+1:30'})", 'timestamp', '2019-12-31 22:30:00'],
    [
      "convert_timezone({'Europe/Moscow'}, {'PST'}, {TIMESTAMP_NTZ '2022-03-23 00:00:00'})",
      'timestamp_ntz',
      '2022-03-22 14:00:00',
    ],
  ]);
});

describe('a day without a midnight', () => {
  typedCases(
    [
      ["timestamp({DATE '2018-11-04'})", 'timestamp', '2018-11-04 01:00:00'],
      ["date_trunc('day', {TIMESTAMP '2018-11-04 12:00:00'})", 'timestamp', '2018-11-04 01:00:00'],
    ],
    { zone: 'America/Sao_Paulo' },
  );
});

describe('writing patterns', () => {
  typedCases([
    [
      "date_format({TIMESTAMP '2020-07-01 13:04:05.678912'}, {'dd/MM/yyyy HH:mm:ss.SSS'})",
      'string',
      '01/07/2020 13:04:05.678',
    ],
    ["date_format({TIMESTAMP '2020-07-01 13:04:05'}, 'yyyy年MM月')", 'string', '2020年07月'],
    ["date_format({TIMESTAMP '+12345-07-01 13:04:05'}, 'yyyyMMdd')", 'string', '+123450701'],
    [
      "date_format({TIMESTAMP '-0010-12-31 12:00:00'}, 'G y yy QQQ EEEE D h a')",
      'string',
      'BC 11 11 Q4 Monday 365 12 PM',
    ],
    [
      "date_format({TIMESTAMP '2020-07-01 13:00:00'}, 'VV z zzzz O X xxx Z')",
      'string',
      'America/Los_Angeles PDT Pacific Daylight Time GMT-7 -07 -07:00 -0700',
    ],
    ["date_format({TIMESTAMP '1800-01-01 00:00:00'}, 'XXXXX')", 'string', '-07:52:58'],
    ["date_format({DATE '2020-01-01'}, {'YYYY'})", raises('INCONSISTENT_BEHAVIOR_CROSS_VERSION')],
    ["date_format({DATE '2020-01-01'}, {'MMMMM'})", raises('INCONSISTENT_BEHAVIOR_CROSS_VERSION')],
    ["date_format({DATE '2020-01-01'}, {'n'})", raises('INVALID_DATETIME_PATTERN')],
    ['from_unixtime({-1})', 'string', '1969-12-31 15:59:59'],
  ]);
});

describe('reading patterns', () => {
  typedCases([
    ["to_timestamp({'20200229101112'}, 'yyyyMMddHHmmss')", 'timestamp', '2020-02-29 10:11:12'],
    ["to_timestamp({'20210229101112'}, 'yyyyMMddHHmmss')", raises('CANNOT_PARSE_TIMESTAMP')],
    ["to_timestamp({'10:11:12.125'}, 'HH:mm:ss.SSS')", 'timestamp', '1970-01-01 10:11:12.125'],
    ["to_timestamp({'10:11:12.1'}, 'HH:mm:ss.SSS')", 'timestamp', '1970-01-01 10:11:12.1'],
    ["to_timestamp({'24:00'}, 'HH:mm')", raises('CANNOT_PARSE_TIMESTAMP')],
    ["to_timestamp({'2020/01-01'}, 'yyyy-MM-dd')", raises('CANNOT_PARSE_TIMESTAMP')],
    ["to_timestamp({'2020-1-1'}, 'yyyy-MM-dd')", raises('CANNOT_PARSE_TIMESTAMP')],
    ["to_timestamp({'+12345'}, 'yyyy')", 'timestamp', '+12345-01-01 00:00:00'],
    ["to_timestamp({'2020-366'}, {'yyyy-DDD'})", 'timestamp', '2020-12-31 00:00:00'],
    ["to_timestamp({'12 AM'}, 'hh a')", 'timestamp', '1970-01-01 00:00:00'],
    ["to_timestamp({'10:11UTC'}, 'HH:mm[zzz]')", 'timestamp', '1970-01-01 02:11:00'],
    ["to_timestamp_ntz({'2021-03-14 02'}, 'yyyy-MM-dd HH')", 'timestamp_ntz', '2021-03-14 02:00:00'],
    ["to_date({'3 jan 99'}, 'd MMM yy')", 'date', '2099-01-03'],
    ["try_to_timestamp({'x'}, 'yyyy')", 'timestamp', null],
    ["try_to_timestamp({'1'}, 'invalid')", raises('INVALID_DATETIME_PATTERN')],
    ["to_timestamp(NULL, 'invalid')", 'timestamp', null],
    ["unix_timestamp({'2020 +01'}, 'yyyy X')", 'bigint', '1577833200'],
    ['unix_timestamp({1})', raises('DATATYPE_MISMATCH')],
  ]);
});

describe('outside ANSI mode', () => {
  typedCases(
    [
      ['make_date({2019}, {2}, {30})', 'date', null],
      ["next_day({DATE '2020-02-29'}, {'xx'})", 'date', null],
      ["to_date({'2020-13-01'}, 'yyyy-MM-dd')", 'date', null],
      ["date_add({DATE '2020-01-01'}, '1.2')", raises('SECOND_FUNCTION_ARGUMENT_NOT_INTEGER')],
      ["{'2011-11-11'} - {TIMESTAMP '2020-01-01 00:00:00'}", raises('DATATYPE_MISMATCH')],
    ],
    { ansi: false },
  );
});
