// The answers are those of Spark 4.1.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { typedCases } from './typed-cases.js';

describe('literals and constructors', () => {
  typedCases([
    ["INTERVAL -'-1-2' YEAR TO MONTH", 'interval year to month', "INTERVAL '1-2' YEAR TO MONTH"],
    [
      "INTERVAL '20 15:40:32.99899999' DAY TO SECOND",
      'interval day to second',
      "INTERVAL '20 15:40:32.998999' DAY TO SECOND",
    ],
    ["INTERVAL '2 weeks 3 milliseconds'", 'interval day to second', "INTERVAL '14 00:00:00.003' DAY TO SECOND"],
    ["INTERVAL '1. day'", raises('INVALID_TYPED_LITERAL')],
    ['make_interval({1}, {-2}, 1, 1, 25, 0, {1.5})', 'interval', '10 months 8 days 25 hours 1.5 seconds'],
    ['make_interval({2147483647})', raises('ARITHMETIC_OVERFLOW')],
    ['try_make_interval({2147483647})', 'interval', null],
    ['try_make_interval()', raises('WRONG_NUM_ARGS')],
    ['make_dt_interval({1}, {-2}, 3, 4.005)', 'interval day to second', "INTERVAL '0 22:03:04.005' DAY TO SECOND"],
    ['make_ym_interval({2147483647}, {1})', raises('INTERVAL_ARITHMETIC_OVERFLOW')],
  ]);
});

describe('arithmetic', () => {
  typedCases([
    ['{INTERVAL 1 YEAR} + {INTERVAL 2 MONTH}', 'interval year to month', "INTERVAL '1-2' YEAR TO MONTH"],
    ['{INTERVAL 1 DAY} - {INTERVAL 3 HOUR}', 'interval day to hour', "INTERVAL '0 21' DAY TO HOUR"],
    ['{INTERVAL 1 DAY} + {INTERVAL 1 YEAR}', raises('DATATYPE_MISMATCH')],
    ['{INTERVAL 2147483647 MONTH} + {INTERVAL 1 MONTH}', raises('INTERVAL_ARITHMETIC_OVERFLOW')],
    ['{INTERVAL 3 MONTH} * {0.5}', 'interval year to month', "INTERVAL '0-2' YEAR TO MONTH"],
    ["{'2'} * {INTERVAL 1 HOUR}", 'interval day to second', "INTERVAL '0 02:00:00' DAY TO SECOND"],
    ['{INTERVAL 1 SECOND} / {3}', 'interval day to second', "INTERVAL '0 00:00:00.333333' DAY TO SECOND"],
    ['{INTERVAL 1 SECOND} / {0}', raises('INTERVAL_DIVIDED_BY_ZERO')],
    ['{INTERVAL -2147483648 MONTH} / {-1}', raises('INTERVAL_ARITHMETIC_OVERFLOW')],
    ['abs({INTERVAL -2147483648 MONTH})', raises('ARITHMETIC_OVERFLOW')],
    ['{INTERVAL 1 DAY} div {INTERVAL 5 HOUR}', 'bigint', '4'],
    ['{make_interval(0, 1, 0, 1)} * {1.5D}', 'interval', '1 months 1 days 12 hours'],
    ['{make_interval(1, 0, 0, 0, 0, 0, 0.5)} + {NULL}', 'interval', null],
    ["{DATE '2020-01-31'} + {INTERVAL 1 MONTH}", 'date', '2020-02-29'],
    ["{DATE '2020-01-31'} + {INTERVAL 1 DAY}", 'date', '2020-02-01'],
    ["{DATE '2020-01-31'} - {INTERVAL 24 HOUR}", 'timestamp', '2020-01-30 00:00:00'],
    ["{DATE '2020-01-31'} + {make_interval(0, 0, 0, 0, 1)}", raises('INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION')],
    ["{'2011-11-11 11:11:11'} - {INTERVAL 2 DAY}", 'string', '2011-11-09 11:11:11'],
  ]);
});

describe('fields', () => {
  typedCases([
    ["extract(MONTH FROM {INTERVAL '-1-2' YEAR TO MONTH})", 'tinyint', '-2'],
    ["extract(SECOND FROM {INTERVAL '-1 02:03:04.5' DAY TO SECOND})", 'decimal(8,6)', '-4.500000'],
    ['extract(HOUR FROM {INTERVAL 123 HOUR})', 'tinyint', '3'],
    ['extract(DAY FROM {INTERVAL 123 HOUR})', raises('INVALID_EXTRACT_FIELD')],
  ]);
});
