// Functions that keep something from row to row, and generators, over many rows and partitions.
import { queryCases, raises } from '../sql-cases.js';

const setup = [
  `CREATE TEMPORARY VIEW lines AS
   SELECT id, if(id % 7 = 0, NULL, concat(if(id % 1000 = 1, 'é', 'e'), '-', id, '-', repeat('x', int(id % 5)))) AS line
   FROM range(30000) ORDER BY id`,
  `CREATE TEMPORARY VIEW events AS SELECT * FROM VALUES
   (1, '{"kind":"buy","items":[{"n":2},{"n":3}]}'), (2, '{"kind":null}'), (3, '{"kind":'), (4, NULL) AS t(id, body)`,
];

queryCases(
  [
    ["SELECT count(*) FROM lines WHERE regexp_extract(line, '^.-([0-9]+)-x*$') = string(id)", [[25714]]],
    [
      "SELECT count(*) FROM lines WHERE split(line, '-')[1] = string(id) AND split(line, '[-]') = split(line, '-')",
      [[25714]],
    ],
    ["SELECT count(*) FROM lines WHERE line LIKE '_-' || id || '-%' AND line RLIKE '^.-' || left(id, 1)", [[25714]]],
    [
      "SELECT translate('abc', col1, col2) FROM VALUES ('a', 'x'), ('b', 'x'), ('b', ''), ('é', 'x')",
      [['xbc'], ['axc'], ['ac'], ['abc']],
    ],
    [
      "SELECT regexp_replace('ab', col1, col2) FROM VALUES ('(a)', '$1$1'), ('(b)', '$1$1'), ('(b)', '-')",
      [['aab'], ['abb'], ['a-']],
    ],
    ["SELECT 'a' RLIKE '(' FROM range(3) WHERE id < 0", []],
    [
      'SELECT count(DISTINCT u), count(DISTINCT r) FROM (SELECT uuid() u, randstr(16) r FROM range(1000))',
      [[1000, 1000]],
    ],
    ["SELECT count(DISTINCT c) FROM (SELECT aes_encrypt('a', 'sixteen byte key') AS c FROM range(50))", [[50]]],
    [
      "SELECT id, get_json_object(body, '$.items[*].n') FROM events",
      [
        [1, '[2,3]'],
        [2, null],
        [3, null],
        [4, null],
      ],
    ],
    [
      "SELECT id, kind, other FROM events LATERAL VIEW json_tuple(body, 'kind', 'other') AS kind, other",
      [
        [1, 'buy', null],
        [2, null, null],
        [3, null, null],
        [4, null, null],
      ],
    ],
    [
      "SELECT id, inline(from_json(body, 'items array<struct<n: int>>').items) FROM events",
      [
        [1, 2],
        [1, 3],
      ],
    ],
    [
      "SELECT posexplode(split('a,,b', ','))",
      [
        [0, 'a'],
        [1, ''],
        [2, 'b'],
      ],
    ],
    [
      "SELECT explode_outer(str_to_map(col1)) FROM VALUES ('a:1,b'), (NULL)",
      [
        ['a', '1'],
        ['b', null],
        [null, null],
      ],
    ],
    [
      "SELECT stack(2, 1, 'a', 2)",
      [
        [1, 'a'],
        [2, null],
      ],
    ],
    [
      `SELECT arrays_overlap(col1, array(2, 5)), sort_array(col1, false), array_distinct(col1 || array(1) || col1)
       FROM VALUES (array(1, 3, 2)), (array(1, NULL)), (array()), (NULL)`,
      [
        [true, [3, 2, 1], [1, 3, 2]],
        [null, [1, null], [1, null]],
        [false, [], [1]],
        [null, null, null],
      ],
    ],
    [
      `SELECT to_json(col2), to_json(col2, map('pretty', 'true'))
       FROM VALUES (1, named_struct('a', array('"', NULL), 'm', map(1, struct()), 'n', int(NULL)))`,
      [['{"a":["\\"",null],"m":{"1":{}}}', '{\n  "a" : [ "\\"", null ],\n  "m" : {\n    "1" : { }\n  }\n}']],
    ],
    ["SELECT stack(2, 1, 'a')", raises('DATATYPE_MISMATCH.STACK_COLUMN_DIFF_TYPES')],
    ["SELECT json_tuple('{}', 1)", raises('DATATYPE_MISMATCH.NON_STRING_TYPE')],
    [
      "SELECT from_json(body, 'kind string', map('mode', 'FAILFAST')) FROM events",
      raises('MALFORMED_RECORD_IN_PARSING'),
    ],
  ],
  { setup },
);
