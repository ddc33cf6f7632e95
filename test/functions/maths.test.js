// The answers are those of Spark 4.1.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { typedCases } from './typed-cases.js';

describe('rounding', () => {
  typedCases([
    ['round({2.5})', 'decimal(2,0)', '3'],
    ['round({-2.55}, 1)', 'decimal(3,1)', '-2.6'],
    ['round({99.95}, 1)', 'decimal(4,1)', '100.0'],
    ['round({-0.4})', 'decimal(1,0)', '0'],
    ['round({25.5}, -1)', 'decimal(3,0)', '30'],
    ['round({1.005D}, 2)', 'double', '1.01'],
    ['round({-25L}, -1)', 'bigint', '-30'],
    ['round({127Y}, -1)', raises('ARITHMETIC_OVERFLOW')],
    ["round({double('nan')}, 1)", 'double', 'NaN'],
    ['round({12345678901234567890.125}, 2)', 'decimal(23,2)', '12345678901234567890.13'],
    ['bround({2.5})', 'decimal(2,0)', '2'],
    ['bround({3.5D})', 'double', '4.0'],
    ['bround({25}, -1)', 'int', '20'],
    ['ceil({-0.5})', 'decimal(1,0)', '0'],
    ['ceil({2.01}, 1)', 'decimal(3,1)', '2.1'],
    ['floor({-2.01}, 1)', 'decimal(3,1)', '-2.1'],
    ['floor({-25}, -1)', 'decimal(11,0)', '-30'],
    ['floor({1e300})', 'bigint', '9223372036854775807'],
    ['rint({-2.5D})', 'double', '-2.0'],
  ]);
});

describe('doubles', () => {
  typedCases([
    ['pow({5}, {-4})', 'double', '0.0016'],
    ['pow({1.1D}, {100})', 'double', '13780.61233982238'],
    ['pow({10}, {308})', 'double', '1.0E308'],
    ['pow({-2}, {3})', 'double', '-8.0'],
    ['pow({-2}, {3.3})', 'double', 'NaN'],
    ['pow({0}, {-1})', 'double', 'Infinity'],
    ['sqrt({-1})', 'double', 'NaN'],
    ['ln({0})', 'double', null],
    ['log({2}, {8})', 'double', '3.0'],
    ['log1p({-1})', 'double', null],
    ['asinh({1e300})', 'double', '691.4686750787736'],
    ['asinh({-1e155})', 'double', '-357.593836594637'],
    ['acosh({1e300})', 'double', '691.4686750787736'],
    ['acosh({-1e10})', 'double', 'NaN'],
    ['atanh({1})', 'double', 'Infinity'],
    ['cot({0})', 'double', 'Infinity'],
    ['atan2({-0.0D}, {-1})', 'double', '3.141592653589793'],
    ['sign({INTERVAL -1 DAY})', 'double', '-1.0'],
    ["nanvl({double('nan')}, {1})", 'double', '1.0'],
    ['factorial({20})', 'bigint', '2432902008176640000'],
    ['factorial({21})', 'bigint', null],
    ['width_bucket({5.35}, {10}, {0}, {5})', 'bigint', '3'],
    ['width_bucket({1}, {0}, {0}, {5})', 'bigint', null],
    ['rand(0)', 'double', '0.7604953758285915'],
    ['randn(1)', 'double', '1.6845611254444919'],
    ['uniform(0, 10, 0)', 'int', '7'],
  ]);
});

describe('bases', () => {
  typedCases([
    ['hex({-1})', 'string', 'FFFFFFFFFFFFFFFF'],
    ["hex({'é'})", 'string', 'C3A9'],
    ['bin({-2})', 'string', '1111111111111111111111111111111111111111111111111111111111111110'],
    ["hex(unhex({'f0f'}))", 'string', '0F0F'],
    ["unhex({'g'})", 'binary', null],
    ["conv({'-1'}, 10, 16)", 'string', 'FFFFFFFFFFFFFFFF'],
    ["conv({'ffffffffffffffff'}, 16, -10)", 'string', '-1'],
    ["conv({'10000000000000000'}, 16, 10)", raises('ARITHMETIC_OVERFLOW')],
  ]);
});

describe('number formats', () => {
  typedCases([
    ['format_number({12332.125D}, {2})', 'string', '12,332.12'],
    ["format_number({12332.123456}, {'0.0E0'})", 'string', '1.2E4'],
    ["format_number({-0.5}, {'00%'})", 'string', '-50%'],
    ['format_number({1}, {-1})', 'string', null],
    ["to_char({-12.3}, '0,000.0S')", 'string', '0,012.3-'],
    ["to_char({-12.3}, '9G999D9PR')", 'string', '   <12.3>'],
    ["to_char({1234.5}, '99.9')", 'string', '##.#'],
    ["to_number({'12,454.8-'}, '99,999.9S')", 'decimal(6,1)', '-12454.8'],
    ["to_number({'<45>'}, '99PR')", 'decimal(2,0)', '-45'],
    ["to_number({'45'}, '000')", raises('INVALID_FORMAT')],
    ["try_to_number({'4,54'}, '9,999')", 'decimal(4,0)', '454'],
    ["to_number('1', '9MIS')", raises('INVALID_FORMAT')],
    ["to_number('1', '9,')", raises('INVALID_FORMAT')],
  ]);
});
