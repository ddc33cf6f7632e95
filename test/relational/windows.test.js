import { queryCases, raises } from '../sql-cases.js';

const setup = [
  `CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'a', 10), (2, 'a', NULL), (3, 'a', 30), (4, 'a', 30), (5, NULL, 7),
    (6, NULL, NULL) AS t(id, g, v)`,
  `CREATE TEMP VIEW days AS SELECT * FROM VALUES (1, DATE'2024-01-31', 0.5), (2, DATE'2024-02-29', 1.0),
    (3, DATE'2024-03-01', 2.5) AS t(id, day, amount)`,
];

/** The call's values for the rows of a table, by id. */
const over = (call, values, table = 't') => [
  `SELECT ${call} FROM ${table} ORDER BY id`,
  Array.isArray(values) ? values.map((value) => [value]) : values,
];

queryCases(
  [
    over('row_number() OVER (PARTITION BY g ORDER BY v DESC, id)', [3, 4, 1, 2, 1, 2]),
    over('rank() OVER (ORDER BY v)', [4, 1, 5, 5, 3, 1]),
    over('dense_rank() OVER (ORDER BY v NULLS LAST)', [2, 4, 3, 3, 1, 4]),
    over('percent_rank() OVER (PARTITION BY id ORDER BY v)', [0, 0, 0, 0, 0, 0]),
    over('cume_dist() OVER (PARTITION BY g ORDER BY v)', [0.5, 0.25, 1, 1, 1, 0.5]),
    [
      `SELECT count_if(total = n * (n + 1) / 2 AND mean = (n + 1) / 2 AND pairs = n + n % 2) FROM (
        SELECT n, sum(n) OVER (PARTITION BY g ORDER BY n) AS total, avg(n) OVER (PARTITION BY g ORDER BY n) AS mean,
          count(*) OVER (PARTITION BY g ORDER BY (n + 1) DIV 2) AS pairs
        FROM (SELECT if(id < 20000, -1, id DIV 10) AS g, if(id < 20000, id, id % 10) + 1 AS n FROM range(30000)))`,
      [[30_000]],
    ],
    over('ntile(4) OVER (ORDER BY id)', [1, 1, 2, 2, 3, 4]),
    over('ntile(9) OVER (ORDER BY id)', [1, 2, 3, 4, 5, 6]),
    over('ntile(0) OVER (ORDER BY id)', raises('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE')),
    over('ntile(2L) OVER (ORDER BY id)', raises('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE')),

    over('lag(v) OVER (PARTITION BY g ORDER BY id)', [null, 10, null, 30, null, 7]),
    over('lag(v, -1, 0) OVER (PARTITION BY g ORDER BY id)', [null, 30, 30, 0, null, 0]),
    over('lag(v, 0, -1) IGNORE NULLS OVER (ORDER BY id)', [10, null, 30, 30, 7, null]),
    over('lead(v, 2, id) IGNORE NULLS OVER (ORDER BY id)', [30, 30, 7, 4, 5, 6]),
    over('lead(v, 2147483647, 2.7) OVER (ORDER BY id)', [2, 2, 2, 2, 2, 2]),
    over('lag(id, 1, 6 div (id - 2)) OVER (ORDER BY id)', raises('DIVIDE_BY_ZERO')),
    over('lead(array(g)) OVER (ORDER BY id)', [['a'], ['a'], ['a'], [null], [null], null]),
    over('lag(v, id) OVER (ORDER BY id)', raises('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT')),
    over('lag(v, 1, array(1)) OVER (ORDER BY id)', raises('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE')),
    over('nth_value(v, 2) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING)', [null, 30, 30, 7, null, null]),
    over('nth_value(v, 2) IGNORE NULLS OVER (PARTITION BY g ORDER BY id)', [null, null, 30, 30, null, null]),
    over('nth_value(v, 0) OVER (ORDER BY id)', raises('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE')),
    over('last(v) IGNORE NULLS OVER (ORDER BY id)', [10, 10, 30, 30, 7, 7]),

    over('sum(v) OVER ()', [77, 77, 77, 77, 77, 77]),
    over('sum(v) OVER (PARTITION BY g ORDER BY v)', [10, null, 70, 70, 7, null]),
    over('bool_and(v > 8) OVER (ORDER BY id)', [true, true, true, true, false, false]),
    over('count(*) OVER (ORDER BY id ROWS BETWEEN 4 FOLLOWING AND 9 FOLLOWING)', [2, 1, 0, 0, 0, 0]),
    over('collect_list(v) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING)', [
      [],
      [10],
      [10],
      [30],
      [30, 30],
      [30, 7],
    ]),
    over('median(v) OVER (PARTITION BY g)', [30, 30, 30, 30, 7, 7]),
    over('var_samp(id) OVER (ORDER BY id ROWS 2 PRECEDING)', [null, 0.5, 1, 1, 1, 1]),
    over('sum(9223372036854775807) OVER (ORDER BY id)', raises('ARITHMETIC_OVERFLOW')),
    over('try_sum(9223372036854775807) OVER (ORDER BY id) IS NULL', [false, true, true, true, true, true]),

    over('count(*) OVER (ORDER BY v RANGE BETWEEN 3 PRECEDING AND 20 FOLLOWING)', [4, 2, 2, 2, 2, 2]),
    over('count(*) OVER (ORDER BY v DESC RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)', [3, 2, 4, 4, 2, 2]),
    over('sum(amount) OVER (ORDER BY day RANGE INTERVAL 1 MONTH PRECEDING)', ['0.5', '1.5', '3.5'], 'days'),
    over('count(*) OVER (ORDER BY day RANGE BETWEEN CURRENT ROW AND 29 FOLLOWING)', [2, 2, 1], 'days'),
    over('count(*) OVER (ORDER BY amount RANGE 0.5 PRECEDING)', [1, 2, 1], 'days'),

    [
      "SELECT count(*) OVER (PARTITION BY x) FROM VALUES (0D), (-0D), (double('NaN')), (-double('NaN')), (1D) AS t(x)",
      [[1], [2], [2], [2], [2]],
    ],
    [
      'SELECT g, rank() OVER (ORDER BY sum(v)), sum(sum(v)) OVER () FROM t GROUP BY g',
      [
        [null, 1, 77],
        ['a', 2, 77],
      ],
    ],
    ['SELECT sum(v) OVER (), row_number() OVER (ORDER BY id) FROM t WHERE id > 9', []],
    ['SELECT count(*) FROM (SELECT row_number() OVER (ORDER BY 1) AS n FROM range(20000)) WHERE n > 100', [[19_900]]],
  ],
  { setup },
);
