// The answers are those of Spark 4.1, but for the class of an error to which Spark gives none.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { typedCases } from './typed-cases.js';

describe('from strings', () => {
  typedCases([
    ["CAST({' 12 '} AS tinyint)", 'tinyint', '12'],
    ["CAST({'128'} AS tinyint)", raises('CAST_INVALID_INPUT')],
    ["CAST({'1.5'} AS int)", raises('CAST_INVALID_INPUT')],
    ["CAST({'-9223372036854775808'} AS bigint)", 'bigint', '-9223372036854775808'],
    ["CAST({'9223372036854775808'} AS bigint)", raises('CAST_INVALID_INPUT')],
    ["CAST({'-0'} AS double)", 'double', '-0.0'],
    ["CAST({'1d'} AS double)", 'double', '1.0'],
    ["CAST({'-inf'} AS float)", 'float', '-Infinity'],
    ["CAST({'1.00000017881393432617187499'} AS float)", 'float', '1.0000001'],
    ["CAST({'1.000000178813934326171875'} AS float)", 'float', '1.0000002'],
    ["CAST({'-1.00000005960464477539062501'} AS float)", 'float', '-1.0000001'],
    ["CAST({'1.005'} AS decimal(3,2))", 'decimal(3,2)', '1.01'],
    ["CAST({'1e2'} AS decimal(5,2))", 'decimal(5,2)', '100.00'],
    ["CAST({'1e3'} AS decimal(5,2))", raises('NUMERIC_VALUE_OUT_OF_RANGE')],
    ["CAST({'1e39'} AS decimal(5,2))", raises('NUMERIC_OUT_OF_SUPPORTED_RANGE')],
    ["CAST({' Yes'} AS boolean)", 'boolean', 'true'],
    ["CAST({'2020-1'} AS date)", 'date', '2020-01-01'],
    ["CAST({'2021-02-29'} AS date)", raises('CAST_INVALID_INPUT')],
    ["CAST({'-0001-01-01T'} AS date)", 'date', '-0001-01-01'],
    ["CAST({'2020-01-01 01:02:03.1234567'} AS timestamp)", 'timestamp', '2020-01-01 01:02:03.123456'],
    ["CAST({'2020-01-01 01:02:03 Europe/Paris'} AS timestamp)", 'timestamp', '2019-12-31 16:02:03'],
    ["CAST({'2021-03-14 02:30:00'} AS timestamp)", 'timestamp', '2021-03-14 03:30:00'],
    ["CAST({'2020-01-01 24:00:00'} AS timestamp)", raises('CAST_INVALID_INPUT')],
    ["CAST({'2020-01-01 01:02:03Z'} AS timestamp_ntz)", 'timestamp_ntz', '2020-01-01 01:02:03'],
    ["CAST({'-1-2'} AS interval year to month)", 'interval year to month', "INTERVAL '-1-2' YEAR TO MONTH"],
    [
      "CAST({'1 2:3:4.5'} AS interval day to second)",
      'interval day to second',
      "INTERVAL '1 02:03:04.5' DAY TO SECOND",
    ],
    ["CAST({'25:61'} AS interval hour to minute)", raises('INVALID_INTERVAL_FORMAT')],
    ["CAST({'1 week -1.5 seconds'} AS interval)", 'interval', '7 days -1.5 seconds'],
  ]);
});

describe('to strings', () => {
  typedCases([
    ['string({0})', 'string', '0'],
    ['string({-1000000000})', 'string', '-1000000000'],
    ['string({9007199254740991L})', 'string', '9007199254740991'],
    ['string({-9223372036854775808L})', 'string', '-9223372036854775808'],
    ['string({-0.05})', 'string', '-0.05'],
    ['string({1234567890.12345})', 'string', '1234567890.12345'],
    ['string({1e-38BD})', 'string', '0.00000000000000000000000000000000000001'],
    ['string({1e7})', 'string', '1.0E7'],
    ['string({0.1F})', 'string', '0.1'],
    ['string({4.9e-324})', 'string', '4.9E-324'],
    ["string({DATE '0000-01-01'})", 'string', '0000-01-01'],
    ["string({DATE '-0001-12-31'})", 'string', '-0001-12-31'],
    ["string({DATE '+10000-01-01'})", 'string', '+10000-01-01'],
    ["string({TIMESTAMP '2020-01-01 00:00:00'})", 'string', '2020-01-01 00:00:00'],
    ["string({TIMESTAMP '1500-01-01 10:00:00.120'})", 'string', '1500-01-01 10:00:00.12'],
    ["string({TIMESTAMP_NTZ '+12345-01-01 10:00:00'})", 'string', '+12345-01-01 10:00:00'],
    ['string(transform({array(1, 22, 333)}, x -> string(x)))', 'string', '[1, 22, 333]'],
    ["string({map('a', array(1, NULL))})", 'string', '{a -> [1, null]}'],
  ]);
});

describe('among numbers and times', () => {
  typedCases([
    ['CAST({-129} AS tinyint)', raises('CAST_OVERFLOW')],
    ['CAST({-2.9} AS int)', 'int', '-2'],
    ['CAST({-0.9} AS bigint)', 'bigint', '0'],
    ["CAST({double('nan')} AS int)", raises('CAST_OVERFLOW')],
    ['CAST({1e19} AS bigint)', raises('CAST_OVERFLOW')],
    ['CAST({1.005D} AS decimal(3,2))', 'decimal(3,2)', '1.01'],
    ['CAST({-1.25} AS decimal(2,1))', 'decimal(2,1)', '-1.3'],
    ['CAST({9.96} AS decimal(2,1))', raises('NUMERIC_VALUE_OUT_OF_RANGE')],
    ['CAST({9.96D} AS decimal(2,1))', raises('NUMERIC_VALUE_OUT_OF_RANGE')],
    ["CAST({double('inf')} AS decimal(2,1))", 'decimal(2,1)', null],
    ['CAST({-1.5} AS timestamp)', 'timestamp', '1969-12-31 15:59:58.5'],
    ["CAST({TIMESTAMP '1969-12-31 15:59:59.5'} AS bigint)", 'bigint', '-1'],
    ["CAST({DATE '2020-01-01'} AS int)", raises('DATATYPE_MISMATCH')],
    ['CAST({1} AS binary)', raises('DATATYPE_MISMATCH')],
    ["CAST({INTERVAL '-10.123' SECOND} AS decimal(4,2))", 'decimal(4,2)', '-10.12'],
    ['CAST({INTERVAL 1000 MONTH} AS tinyint)', raises('CAST_OVERFLOW')],
    ['CAST({1.7} AS interval year)', 'interval year', "INTERVAL '1' YEAR"],
    ["CAST({array('1', 'a')} AS array<int>)", raises('CAST_INVALID_INPUT')],
  ]);
});

describe('try_cast', () => {
  typedCases([
    ["try_cast({'a'} AS int)", 'int', null],
    ['try_cast({300} AS tinyint)', 'tinyint', null],
    ['try_cast({1e19} AS decimal(5,1))', 'decimal(5,1)', null],
    ["try_cast({array('1', 'a')} AS array<int>)", 'array<int>', '[1, null]'],
    ["try_cast({'x'} AS interval day)", 'interval day', null],
    ['try_cast({true} AS date)', raises('DATATYPE_MISMATCH')],
  ]);
});

describe('outside ANSI mode', () => {
  typedCases(
    [
      ["CAST({'-128.9'} AS tinyint)", 'tinyint', '-128'],
      ["CAST({'a'} AS double)", 'double', null],
      ['CAST({-129} AS tinyint)', 'tinyint', '127'],
      ['CAST({1e19} AS int)', 'int', '2147483647'],
      ['CAST({1e19} AS tinyint)', 'tinyint', '-1'],
      ["CAST({double('nan')} AS bigint)", 'bigint', '0'],
      ['CAST({9.96} AS decimal(2,1))', 'decimal(2,1)', null],
      ["CAST({DATE '2020-01-01'} AS int)", 'int', null],
      ['hex(CAST({-2S} AS binary))', 'string', 'FFFE'],
      ['string({0.00000001})', 'string', '1E-8'],
    ],
    { ansi: false },
  );
});
