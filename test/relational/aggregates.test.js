import { queryCases, raises } from '../sql-cases.js';

const setup = [
  `CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'a', 10, 1.25), (2, 'a', NULL, NULL), (3, 'b', 30, 2.50),
    (4, 'b', 30, -0.10), (5, NULL, 7, 0.01) AS t(id, g, v, m)`,
  `CREATE TEMP VIEW doubles AS SELECT * FROM VALUES (-0D), (0D), (double('NaN')), (double('inf') * 0), (double('inf')),
    (NULL) AS t(x)`,
];

const ofAll = (calls, values, from = 't') => [
  `SELECT ${calls} FROM ${from}`,
  Array.isArray(values) ? [values] : values,
];
const NO_ROWS = 't WHERE id > 9';
const LARGE = 'VALUES (9223372036854775807), (1) AS t(x)';

queryCases(
  [
    ofAll('count(*), count(v), count(g, v), count(DISTINCT g, v), count_if(v > 9)', [5, 4, 3, 2, 3]),
    ofAll('sum(v), avg(v), sum(m), avg(m), min(g), max(array(v))', [77, 19.25, '3.66', '0.915000', 'a', [30]]),
    ofAll('count(*), sum(v), max(g), collect_list(v), count(DISTINCT v)', [0, null, null, [], 0], NO_ROWS),
    [`SELECT count(*) FROM ${NO_ROWS} GROUP BY g`, []],
    ofAll('sum(x)', raises('ARITHMETIC_OVERFLOW'), LARGE),
    ofAll('try_sum(x), avg(x)', [null, 2 ** 62], LARGE),
    ofAll(
      'sum(DISTINCT v), count(DISTINCT g), sum(v) FILTER (WHERE id > 3), count(DISTINCT v) FILTER (WHERE id > 2)',
      [47, 2, 37, 2],
    ),
    ofAll('sum(6 div (id - 2)) FILTER (WHERE id > 2)', [11]),
    ofAll('first(g), last(g), last(g) IGNORE NULLS, min_by(id, m), max_by(g, id)', ['a', null, 'b', 4, null]),
    ofAll("collect_list(v), listagg(DISTINCT g, '+') WITHIN GROUP (ORDER BY g DESC), mode(v)", [
      [10, 30, 30, 7],
      'b+a',
      30,
    ]),
    ofAll('bit_and(v), bit_or(v), bit_xor(v)', [2, 31, 13]),
    ofAll('var_pop(id), covar_samp(id, id), regr_slope(2 * id, id), regr_count(v, id)', [2, 2.5, 2, 4]),
    ofAll('median(v), percentile(v, 0.5, id), percentile_approx(v, array(0, 0.5, 1))', [20, 30, [7, 10, 30]]),
    ofAll('percentile_approx(id, array(0.1, 0.5, 0.9), 20)', [[4, 48, 84]], 'range(100)'),
    ofAll('percentile(v, 1.5)', raises('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE')),
    ofAll('approx_count_distinct(id), approx_count_distinct(id % 10)', [1026, 10], 'range(1000)'),

    ofAll('approx_top_k(v, 1), approx_top_k(nullif(id div 5, 0))', [
      [{ item: 30, count: 2 }],
      [
        { item: null, count: 4 },
        { item: 1, count: 1 },
      ],
    ]),
    ofAll('approx_top_k(v, 0)', raises('APPROX_TOP_K_NON_POSITIVE_ARG')),
    ofAll('approx_top_k(v, 5, 2)', raises('APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K')),
    ofAll('max_by(id, m, 2), min_by(g, m, 9)', [
      [3, 1],
      ['b', null, 'a', 'b'],
    ]),
    ofAll(
      'max_by(id, id % 1000, 3), min_by(id, -id, 2), max_by(DISTINCT id % 7, id % 7 > 2, 2), approx_top_k(id % 49999, 2).item',
      [
        [49999, 48999, 47999],
        [49999, 49998],
        [6, 5],
        [0, 1],
      ],
      'range(50000)',
    ),
    ofAll('hex(substr(bitmap_construct_agg(v), 1, 5))', ['8004004000']),
    ofAll(
      'md5(count_min_sketch(x, 0.1D, 0.9D, -7))',
      ['6a23734825d35b1c78fa559fb7e9745a'],
      'VALUES (-9223372036854775807L), (5), (NULL), (123456789012345), (5) t(x)',
    ),
    ofAll(
      'md5(count_min_sketch(x, 0.1D, seed => 5000000000, confidence => 0.9D))',
      ['ce0685c41ad9dda3db727b7a2b4ae205'],
      "VALUES ('é'), (''), (NULL), ('abcdefg') t(x)",
    ),
    [
      'SELECT md5(count_min_sketch(id, 0.01D, 0.99D, 1)) FROM range(5000) GROUP BY id % 2',
      [['9c92dbe63260e42e8ebe010722cfa0ed'], ['d5ed19d76d0a47284099d7acb2c6ca1c']],
    ],
    ofAll(
      '(SELECT length(count_min_sketch(id, 1D, 0.5D, 1)) FROM range(1) WHERE id = x) a, (SELECT length(bitmap_construct_agg(id)) FROM range(1) WHERE id = x) b',
      [44, 4096],
      'VALUES 1 t(x)',
    ),
    ofAll('count_min_sketch(v, 1D, 1D, 1)', raises('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE')),
    ofAll('bitmap_construct_agg(v * 2000)', raises('INVALID_BITMAP_POSITION')),
    ofAll(
      'hex(substr(bitmap_or_agg(x), 1, 3)), hex(substr(bitmap_and_agg(x), 1, 3))',
      ['0E0100', '080000'],
      "VALUES (X'0C01'), (NULL), (X'0A') AS t(x)",
    ),
    ofAll('hex(substr(bitmap_and_agg(binary(g)), 1, 1)), count(DISTINCT v)', ['FF', 0], NO_ROWS),

    [
      'SELECT string(x), count(*) FROM doubles GROUP BY x',
      [
        ['0.0', 2],
        ['NaN', 2],
        ['Infinity', 1],
        [null, 1],
      ],
    ],
    ofAll('max(x), count(DISTINCT x), count(DISTINCT array(struct(x)))', [Number.NaN, 3, 4], 'doubles'),
    ['SELECT count(*) FROM VALUES (map(1, 2, 3, 4)), (map(3, 4, 1, 2)), (map(1, 2)) AS t(m) GROUP BY m', [[1], [2]]],
    [
      'SELECT count(DISTINCT v), sum(v) FROM VALUES (map(1, 2, 3, 4), 1), (map(3, 4, 1, 2), 1), (NULL, 5) AS t(m, v) GROUP BY m',
      [
        [1, 2],
        [1, 5],
      ],
    ],
    [
      'SELECT count(DISTINCT 1), count(*) FROM doubles GROUP BY x',
      [
        [1, 2],
        [1, 2],
        [1, 1],
        [1, 1],
      ],
    ],
    [
      'SELECT g, count(DISTINCT 6 div (id - 2)) FILTER (WHERE id > 2) FROM t GROUP BY g',
      [
        ['a', 0],
        ['b', 2],
        [null, 1],
      ],
    ],
    ofAll(
      'sum(a), sum(b)',
      [1000, 1000],
      '(SELECT count(DISTINCT id) a, count(*) b FROM range(1000) GROUP BY int(9 * rand()))',
    ),
    ofAll(
      'count(*), sum(n)',
      [729, 64 * 64],
      `(SELECT count(*) n FROM range(64) GROUP BY CUBE (${[1, 2, 4, 8, 16, 32].map((bit) => `id & ${bit}`)}))`,
    ),
    ofAll(
      'count(*), sum(n), max(p)',
      [300_013, 5 * 200_000, 199_999],
      `(SELECT count(*) n, percentile(id, 1) p FROM range(200000)
      GROUP BY GROUPING SETS ((), (id % 6), (id % 100000, id % 6 > 9), (id % 6), (id % 100000, id % 6 > 9, id % 6)))`,
    ),
    [`SELECT count(*) FROM ${NO_ROWS} GROUP BY ROLLUP (g, v)`, []],
    [
      'SELECT g, grouping(g), sum(v), count(DISTINCT v) FROM t GROUP BY ROLLUP (g)',
      [
        ['a', 0, 10, 1],
        ['b', 0, 60, 1],
        [null, 0, 7, 1],
        [null, 1, 77, 3],
      ],
    ],
  ],
  { setup },
);
