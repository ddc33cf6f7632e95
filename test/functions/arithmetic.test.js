// The answers are those of Spark 4.1.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { typedCases } from './typed-cases.js';

describe('integers in ANSI mode', () => {
  typedCases([
    ['{127Y} + {1Y}', raises('BINARY_ARITHMETIC_OVERFLOW')],
    ['{2147483647} + {1}', raises('ARITHMETIC_OVERFLOW')],
    ['{2147483647} + {1L}', 'bigint', '2147483648'],
    ['{9007199254740991L} + {2L}', 'bigint', '9007199254740993'],
    ['{9223372036854775807L} + {1L}', raises('ARITHMETIC_OVERFLOW')],
    ['{3037000499L} * {3037000499L}', 'bigint', '9223372030926249001'],
    ['{0L} * {-1L}', 'bigint', '0'],
    ['-({-2147483648})', raises('ARITHMETIC_OVERFLOW')],
    ['abs({-9223372036854775808L})', raises('ARITHMETIC_OVERFLOW')],
    ['{-7} div {2}', 'bigint', '-3'],
    ['{-9223372036854775808L} div {-1L}', raises('ARITHMETIC_OVERFLOW')],
    ['{-2147483648} % {-1}', 'int', '0'],
    ['{1} / {0}', raises('DIVIDE_BY_ZERO')],
    ['{1} % {0}', raises('REMAINDER_BY_ZERO')],
    ['{NULL} / {0}', 'double', null],
    ['pmod({-7}, {3})', 'int', '2'],
    ['pmod({-7}, {-3})', 'int', '-1'],
    ['pmod({-4611686018427387905L}, {-9223372036854775806L})', 'bigint', '4611686018427387905'],
    ["{'3'} + {2Y}", 'bigint', '5'],
    ["{'3'} * {1.5}", 'double', '4.5'],
    ["{'1.5'} + {1}", raises('CAST_INVALID_INPUT')],
    ["{'1'} + {'1'}", raises('DATATYPE_MISMATCH')],
    ['{true} + {1}', raises('DATATYPE_MISMATCH')],
    ['{1.5F} * {2}', 'double', '3.0'],
    ['{1.5D} div {1}', raises('DATATYPE_MISMATCH')],
  ]);
});

describe('integers outside ANSI mode', () => {
  typedCases(
    [
      ['{127Y} + {1Y}', 'tinyint', '-128'],
      ['{2147483647} * {2147483647}', 'int', '1'],
      ['{9223372036854775807L} + {1L}', 'bigint', '-9223372036854775808'],
      ['abs({-2147483648})', 'int', '-2147483648'],
      ['{-9223372036854775808L} div {-1L}', 'bigint', '-9223372036854775808'],
      ['{1} / {0}', 'double', null],
      ['{1} % {0}', 'int', null],
      ["{'1'} + {'1'}", 'double', '2.0'],
      ["{'a'} + {1}", 'double', null],
      ['{1.5F} * {2}', 'float', '3.0'],
    ],
    { ansi: false },
  );
});

describe('try forms', () => {
  typedCases([
    ['try_add({2147483647}, {1})', 'int', null],
    ["try_add({'a'}, {1})", 'bigint', null],
    ['try_subtract({-9223372036854775808L}, {1L})', 'bigint', null],
    ['try_multiply({9e37BD}, {2.5})', 'decimal(38,1)', null],
    ['try_divide({1}, {0})', 'double', null],
    ['try_mod({1.5}, {0.0})', 'decimal(1,1)', null],
    ['try_add({2147483647} + {1}, 1)', raises('ARITHMETIC_OVERFLOW')],
    ['try_divide({INTERVAL 1 DAY}, {0})', 'interval day to second', null],
  ]);
});

describe('decimals', () => {
  typedCases([
    ['{0.1} + {0.25}', 'decimal(3,2)', '0.35'],
    ['{2.5} * 3', 'decimal(4,1)', '7.5'],
    ['{2.5} * CAST({3} AS bigint)', 'decimal(23,1)', '7.5'],
    ['{2.00} / {3.0}', 'decimal(8,6)', '0.666667'],
    ['{-2.00} / {3.0}', 'decimal(8,6)', '-0.666667'],
    ['{-0.000001} / 2', 'decimal(8,8)', '-0.00000050'],
    ['{1.0} / {3.00000000000000000000}', 'decimal(38,17)', '0.33333333333333333'],
    ['{-2.0} / {3.00000000000000000000}', 'decimal(38,17)', '-0.66666666666666667'],
    ['{90071992547409.91} + {0.001}', 'decimal(18,3)', '90071992547409.911'],
    ['{94906267.1} * {94906267.1}', 'decimal(19,2)', '9007199534856542.41'],
    ['CAST({0.0000005} AS decimal(38,10)) * CAST({-1} AS decimal(38,10))', 'decimal(38,6)', '-0.000001'],
    ['{5e36BD} + {0.1}', 'decimal(38,1)', '5000000000000000000000000000000000000.1'],
    ['{9e37BD} + {9e37BD}', raises('NUMERIC_VALUE_OUT_OF_RANGE')],
    ['{-7.5} % {2.25}', 'decimal(3,2)', '-0.75'],
    ['pmod({-7.5}, {2.25})', 'decimal(3,2)', '1.50'],
    ['{7.5} div {0.2}', 'bigint', '37'],
    ['{NULL} / {2.50}', 'double', null],
  ]);
});

describe('decimals outside ANSI mode', () => {
  typedCases(
    [
      ['{9e37BD} + {9e37BD}', 'decimal(38,0)', null],
      ['{9e37BD} / {0.1}', 'decimal(38,6)', null],
      ['{1.5} / {0.0}', 'decimal(8,6)', null],
    ],
    { ansi: false },
  );
});

describe('bits', () => {
  typedCases([
    ['{-5L} & {4294967298L}', 'bigint', '4294967298'],
    ['{9223372036854775807L} ^ {-1L}', 'bigint', '-9223372036854775808'],
    ['{1Y} | {256S}', 'smallint', '257'],
    ['~{9007199254740991L}', 'bigint', '-9007199254740992'],
    ['{-5} >>> {33}', 'int', '2147483645'],
    ['{-5L} >>> {1}', 'bigint', '9223372036854775805'],
    ['{1L} << {63}', 'bigint', '-9223372036854775808'],
    ['{-4294967296L} >> {36}', 'bigint', '-1'],
    ['bit_count({-1Y})', 'int', '64'],
    ['bit_get({-1L}, {63})', 'tinyint', '1'],
    ['bit_get({1Y}, {8})', raises('INVALID_PARAMETER_VALUE')],
    ["~{'1'}", raises('DATATYPE_MISMATCH')],
  ]);
});
