import { describe, expect } from 'vitest';
import { raises, scriptCases } from '../sql-cases.js';

const MAPPED = "ALTER TABLE t SET TBLPROPERTIES (delta.columnMapping.mode = 'name')";
const ALL = 'FROM t ORDER BY ALL';

describe.each([
  ['parquet', {}],
  ['json', { workers: 2, partitions: 3 }],
  ['delta', {}],
])('INSERT into %s', (format, options) => {
  const setup = [
    `CREATE TABLE t (id int NOT NULL, note string DEFAULT 'none', day int, site string)
     USING ${format} PARTITIONED BY (day, site)`,
    "INSERT INTO t VALUES (1, 'a', 1, 'x'), (2, 'b', 1, 'y'), (3, 'c', 2, 'x')",
  ];
  const IDS = 'SELECT array_join(sort_array(collect_list(string(id))), " ") FROM t';
  const NEW = 'SELECT * FROM t WHERE id > 3 ORDER BY id';
  const DYNAMIC = 'SET spark.sql.sources.partitionOverwriteMode = dynamic';
  scriptCases(
    [
      ['INSERT INTO t (site, id) SELECT 7, 4.9', NEW, [[4, 'none', null, '7']]],
      ["INSERT INTO t BY NAME SELECT 5 AS DAY, 4L AS id, 'z' AS site", NEW, [[4, 'none', 5, 'z']]],
      [
        'INSERT INTO t VALUES (4, DEFAULT, DEFAULT, NULL), (5, NULL, 1, NULL)',
        NEW,
        [
          [4, 'none', null, null],
          [5, null, 1, null],
        ],
      ],
      ["INSERT INTO t SELECT *, DEFAULT, 1, 'x' FROM range(4, 5)", NEW, [[4, 'none', 1, 'x']]],
      ["INSERT INTO t SELECT 4, default, 1, 'x' FROM VALUES 'own' AS v(default)", NEW, [[4, 'own', 1, 'x']]],
      ["INSERT INTO t PARTITION (day = '07', site) VALUES (4, 'd', 'a/b')", NEW, [[4, 'd', 7, 'a/b']]],
      ['WITH s AS (SELECT 4 AS n) INSERT INTO t (id) FROM s', IDS, [['1 2 3 4']]],
      [
        'FROM range(4, 6) INSERT INTO t (id) SELECT id WHERE id = 4 INSERT INTO t (id) SELECT 2 * id',
        IDS,
        [['1 10 2 3 4 8']],
      ],
      ['INSERT OVERWRITE t SELECT id + 3, note, day, site FROM t WHERE day = 1', IDS, [['4 5']]],
      ["INSERT OVERWRITE t PARTITION (day = 1, site) VALUES (4, 'd', 'x')", IDS, [['3 4']]],
      ["INSERT OVERWRITE t PARTITION (site = 'x') VALUES (4, 'd', 9)", IDS, [['2 4']]],
      ['INSERT OVERWRITE t PARTITION (day = 1) SELECT id, note, site FROM t WHERE false', IDS, [['3']]],
      [DYNAMIC, "INSERT OVERWRITE t PARTITION (day = 1, site) VALUES (4, 'd', 'x')", IDS, [['2 3 4']]],
      [DYNAMIC, "INSERT OVERWRITE t PARTITION (day = 1, site = 'x') (id) FROM range(0)", IDS, [['2 3']]],
      ["INSERT OVERWRITE t PARTITION (day = 2, site = 'x') IF NOT EXISTS VALUES (4, 'd')", IDS, [['1 2 3']]],
      ["INSERT OVERWRITE t PARTITION (day = 2, site = 'y') IF NOT EXISTS VALUES (4, 'd')", IDS, [['1 2 3 4']]],
      [DYNAMIC, 'TRUNCATE TABLE t', 'INSERT INTO t (id) VALUES 4', IDS, [['4']]],
      ["TRUNCATE TABLE t PARTITION (site = 'x')", IDS, [['2']]],
      ['ALTER TABLE t DROP PARTITION (day = 1)', 'SHOW PARTITIONS t', [['day=2/site=x']]],
      ['ALTER TABLE t DROP PARTITION (day = 9)', raises('PARTITIONS_NOT_FOUND')],
      ['SHOW PARTITIONS t PARTITION (day = 1)', [['day=1/site=x'], ['day=1/site=y']]],
      [
        'ALTER TABLE t ADD COLUMNS (n bigint COMMENT "new")',
        'ALTER TABLE t ALTER COLUMN n SET DEFAULT 6 * 7',
        'ALTER TABLE t ALTER COLUMN note DROP DEFAULT',
        'INSERT INTO t (id) VALUES 4',
        'SELECT id, note, n FROM t WHERE id > 2 ORDER BY id',
        [
          [3, 'c', null],
          [4, null, 42],
        ],
      ],
      [
        'ALTER TABLE t RENAME TO u',
        'CREATE TABLE t LIKE u',
        'INSERT INTO t (id) SELECT count(*) FROM u',
        ALL,
        [[3, 'none', null, null]],
      ],
      [`CREATE OR REPLACE TABLE t USING ${format} AS SELECT sum(id) AS total FROM t`, ALL, [[6]]],
      [
        "ALTER TABLE t SET TBLPROPERTIES (a = 1, 'b.c' = 'x')",
        'ALTER TABLE t UNSET TBLPROPERTIES (a)',
        "SHOW TBLPROPERTIES t ('b.c')",
        [['b.c', 'x']],
      ],
      ['INSERT INTO t VALUES (1)', raises('INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS')],
      ['INSERT INTO t (id) VALUES (1, 2)', raises('INSERT_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS')],
      ['INSERT INTO t PARTITION (day = 1) VALUES (1)', raises('INSERT_PARTITION_COLUMN_ARITY_MISMATCH')],
      ['INSERT INTO t PARTITION (id = 1) VALUES (1, 2, 3)', raises('PARTITIONS_NOT_FOUND')],
      ["INSERT INTO t PARTITION (day = 'x') (id) VALUES 1", raises('CAST_INVALID_INPUT')],
      [
        'INSERT INTO t PARTITION (day = 1) (id, day) VALUES (1, 2)',
        raises('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS'),
      ],
      ['INSERT INTO t (id, ID) VALUES (1, 2)', raises('COLUMN_ALREADY_EXISTS')],
      ['INSERT INTO t (other) VALUES 1', raises('UNRESOLVED_COLUMN')],
      ['INSERT INTO t BY NAME SELECT 1 AS other', raises('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS')],
      ['INSERT INTO t (id) VALUES (DEFAULT + 1)', raises('DEFAULT_PLACEMENT_INVALID')],
      ["INSERT INTO t (note) VALUES 'a'", raises(format === 'delta' ? 'DELTA_NOT_NULL' : 'NOT_NULL_ASSERT_VIOLATION')],
    ],
    { setup, ...options },
  );
});

describe.each(['parquet', 'delta'])('store assignment into %s', (format) => {
  const stored = (type, value, expected, settings = []) => [
    ...settings,
    `CREATE TABLE t (c ${type}) USING ${format}`,
    ...(expected.code
      ? [`INSERT INTO t SELECT ${value}`, expected]
      : [`INSERT INTO t SELECT ${value}`, 'SELECT string(c) FROM t', [expected]]),
  ];
  const UNSAFE = raises('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST');
  const OVERFLOW = raises('CAST_OVERFLOW_IN_TABLE_INSERT');
  scriptCases([
    stored('int', '-1.9', ['-1']),
    stored('date', "TIMESTAMP '2026-03-01 10:00:00'", ['2026-03-01']),
    stored('decimal(3,1)', "double('nan')", [null]),
    stored('char(3)', "'é'", ['é  ']),
    stored('varchar(3)', "'ab     '", ['ab ']),
    stored('map<char(2), array<varchar(1)>>', 'map(1, array(2, NULL))', ['{1  -> [2, null]}']),
    stored('struct<a: bigint, b: char(2)>', "struct(1 AS b, 'x' AS a)", ['{1, x }']),
    stored('struct<a: bigint>', 'CAST(NULL AS struct<z: int>)', [null]),
    stored('int', "'x'", [null], ['SET spark.sql.storeAssignmentPolicy = LEGACY']),
    stored('int', "'1'", UNSAFE),
    stored('date', "'2026-03-01'", UNSAFE),
    stored('string', 'array(1)', UNSAFE),
    stored('tinyint', '128', OVERFLOW, ['SET spark.sql.ansi.enabled = false']),
    stored('array<decimal(3,1)>', 'array(99.96)', OVERFLOW),
    stored('varchar(3)', '1234', raises('EXCEED_LIMIT_LENGTH')),
    stored('array<char(1)>', "array('a', ' b')", raises('EXCEED_LIMIT_LENGTH')),
    stored('struct<a: int, b: int>', 'struct(1)', raises('INCOMPATIBLE_DATA_FOR_TABLE.STRUCT_MISSING_FIELDS')),
    stored('struct<a: int>', 'struct(1, 2)', raises('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_STRUCT_FIELDS')),
  ]);
  scriptCases(
    [
      [
        "SELECT c = 'a', 'a    ' = c, c = d, c IN ('b', 'a'), c < 'a', c = s, upper(c) = 'A' FROM t",
        [[true, true, true, true, false, false, false]],
      ],
      ["SELECT count(*) FROM (SELECT c AS k FROM t GROUP BY c HAVING c = 'a') WHERE k = 'a'", [[1]]],
      ['SELECT count(*) FROM t o WHERE EXISTS (SELECT 1 FROM t WHERE d = o.c)', [[1]]],
      [
        `CREATE TABLE u USING ${format} AS SELECT c, upper(d) AS d FROM t`,
        'DESCRIBE u',
        [
          ['c', 'char(2)', null],
          ['d', 'string', null],
        ],
      ],
    ],
    {
      setup: [
        `CREATE TABLE t (c char(2), d char(4), s string) USING ${format}`,
        "INSERT INTO t VALUES ('a', 'a', 'a')",
      ],
    },
  );
});

describe('tables of plain files', () => {
  const ROWS = [
    ['# a', ' b', 1],
    ['', '\\"', null],
    ['Total', 'x\ny', 3],
    [null, null, null],
    [null, null, null],
  ];
  const roundTrip = (format, values, rows) => [
    `CREATE TABLE t (a string, b string, n int) USING ${format}`,
    `INSERT INTO t VALUES ${values}`,
    'FROM t',
    rows,
  ];
  scriptCases([
    ...['csv', 'json', 'arrow'].flatMap((format) => [
      roundTrip(
        format,
        `('# a', ' b', 1), ('', '\\\\"', NULL), ('Total', 'x\\ny', 3), (NULL, NULL, NULL), (NULL, NULL, NULL)`,
        ROWS,
      ),
      roundTrip(format, "('a', ' 1', NULL), ('b', ' 2', NULL)", [
        ['a', ' 1', null],
        ['b', ' 2', null],
      ]),
    ]),
    [
      'CREATE TABLE t (a string, b string) USING csv',
      "INSERT INTO t VALUES ('a', ' 1'), ('b', ' 2')",
      'FROM t',
      [
        ['a', ' 1'],
        ['b', ' 2'],
      ],
    ],
    [
      'CREATE TABLE t (a string) USING csv',
      "INSERT INTO t VALUES 'sep=;', 'a|b', NULL, 'a;b', NULL",
      'FROM t',
      [['sep=;'], ['a|b'], [null], ['a;b'], [null]],
    ],
    [
      'CREATE TABLE t (a int) USING csv',
      'INSERT INTO t FROM range(0)',
      'INSERT INTO t VALUES 1',
      'ALTER TABLE t ADD COLUMN b int',
      'INSERT INTO t VALUES (2, 3)',
      'FROM t',
      [
        [1, null],
        [2, 3],
      ],
    ],
    [
      "CREATE TABLE t (a int, b string) ROW FORMAT DELIMITED FIELDS TERMINATED BY '|'",
      `INSERT INTO t VALUES (NULL, '"')`,
      'FROM t',
      [[null, '"']],
    ],
    [
      'CREATE TABLE t (i interval day, m interval year) STORED AS PARQUET',
      'INSERT INTO t VALUES (INTERVAL 36 HOURS, INTERVAL 14 MONTHS)',
      'SELECT int(i), int(m) FROM t',
      [[1, 1]],
    ],
    [
      'CREATE TABLE t (a int, b int) PARTITIONED BY (a) CLUSTERED BY (b) INTO 4 BUCKETS',
      'SHOW COLUMNS IN t',
      [['b'], ['a']],
    ],
    ['CREATE TABLE t PARTITIONED BY (a) AS SELECT 1 AS a, 2 AS b', 'FROM t', [[2, 1]]],
    [
      "SET TIME ZONE 'Asia/Tokyo'",
      'CREATE TABLE t AS SELECT 1 AS id',
      "ALTER TABLE t ADD COLUMNS (n int DEFAULT 5, at timestamp DEFAULT '2026-03-01 09:00:00')",
      'ALTER TABLE t ALTER COLUMN n SET DEFAULT 6',
      'INSERT INTO t (id, at) VALUES (2, NULL)',
      'SELECT id, n, hour(at) FROM t WHERE n > 4 AND n IS NOT NULL',
      [
        [1, 5, 9],
        [2, 6, null],
      ],
    ],
    ['CREATE TABLE t (a int)', 'DELETE FROM t', raises('UNSUPPORTED_FEATURE.TABLE_OPERATION')],
    ['CREATE TABLE t (a int)', 'FROM t VERSION AS OF 0', raises('UNSUPPORTED_FEATURE.TIME_TRAVEL')],
  ]);
});

describe('CREATE TABLE is refused', () =>
  scriptCases([
    ['CREATE TABLE t', raises('UNABLE_TO_INFER_SCHEMA')],
    ['CREATE TABLE t (a int, A int)', raises('COLUMN_ALREADY_EXISTS')],
    ['CREATE TABLE t (a int) PARTITIONED BY (a)', raises('ALL_PARTITION_COLUMNS_NOT_ALLOWED')],
    ['CREATE TABLE t (a int) PARTITIONED BY (b)', raises('COLUMN_NOT_DEFINED_IN_TABLE')],
    ['CREATE TABLE t (a date) PARTITIONED BY (years(a))', raises('UNSUPPORTED_PARTITION_TRANSFORM')],
    ["CREATE TABLE t (a int) COMMENT 'a' COMMENT 'b'", raises('DUPLICATE_CLAUSES')],
    ["CREATE TABLE t (a int DEFAULT 'x')", raises('INVALID_DEFAULT_VALUE.DATA_TYPE')],
    ['CREATE TABLE t (a int DEFAULT b)', raises('INVALID_DEFAULT_VALUE.UNRESOLVED_EXPRESSION')],
    ['CREATE TABLE t (a int DEFAULT (SELECT 1))', raises('INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION')],
    ['CREATE TABLE t (a double DEFAULT rand())', raises('INVALID_DEFAULT_VALUE.NOT_CONSTANT')],
    ['CREATE TABLE t (a int) USING other', raises('DATA_SOURCE_NOT_FOUND')],
    ['CREATE TABLE t (a int) USING csv OPTIONS (heder true)', raises('INVALID_PARAMETER_VALUE')],
    ['CREATE TABLE `../t` (a int)', raises('INVALID_SCHEMA_OR_RELATION_NAME')],
    ['CREATE TABLE other.t (a int)', raises('SCHEMA_NOT_FOUND')],
    ['CREATE TABLE a.b.t (a int)', raises('REQUIRES_SINGLE_PART_NAMESPACE')],
    ['REPLACE TABLE t (a int)', raises('TABLE_OR_VIEW_NOT_FOUND')],
    ['CREATE TABLE t (a int)', 'CREATE TABLE T (b int)', raises('TABLE_OR_VIEW_ALREADY_EXISTS')],
  ]));

describe('named Delta tables', () =>
  scriptCases(
    [
      ['UPDATE t SET n = t.n + 1 WHERE t.id = 2', 'DELETE FROM default.t WHERE id = 1', ALL, [[2, 21]]],
      [
        'MERGE INTO t USING v ON t.id = v.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *',
        ALL,
        [
          [1, 10],
          [2, 10],
          [3, 20],
        ],
      ],
      [
        'INSERT INTO t REPLACE WHERE id > 1 VALUES (5, 0)',
        ALL,
        [
          [1, 10],
          [5, 0],
        ],
      ],
      ['CREATE OR REPLACE TABLE t USING delta AS SELECT 1 AS x', 'SELECT sum(n) FROM t VERSION AS OF 0', [[30]]],
      [
        'TRUNCATE TABLE t',
        'RESTORE t TO VERSION AS OF 0',
        'VACUUM t',
        'OPTIMIZE t',
        ALL,
        [
          [1, 10],
          [2, 20],
        ],
      ],
      [
        'ALTER TABLE t ADD CONSTRAINT small CHECK (n < 99)',
        'INSERT INTO t VALUES (3, 99)',
        raises('DELTA_VIOLATE_CONSTRAINT'),
      ],
      [
        "COMMENT ON TABLE t IS 'it\\'s'",
        "ALTER TABLE t ALTER COLUMN n COMMENT 'count'",
        'SHOW CREATE TABLE t',
        [
          [
            "CREATE TABLE spark_catalog.default.t (\n  id INT,\n  n INT COMMENT 'count')\nUSING delta\nCOMMENT 'it\\'s'\n",
          ],
        ],
      ],
      [
        'UPDATE t SET n = 0 WHERE default.t.id = 1',
        ALL,
        [
          [1, 0],
          [2, 20],
        ],
      ],
      [
        MAPPED,
        'ALTER TABLE t RENAME COLUMN N TO m',
        'INSERT INTO t (m) VALUES 5',
        'SELECT sum(m) FROM t WHERE m > 1',
        [[35]],
      ],
      [
        MAPPED,
        'ALTER TABLE t DROP COLUMNS IF EXISTS (n, other)',
        'ALTER TABLE t ADD COLUMN n int',
        ALL,
        [
          [1, null],
          [2, null],
        ],
      ],
      [
        "CREATE TABLE p USING delta PARTITIONED BY (id) TBLPROPERTIES (delta.columnMapping.mode = 'name') AS FROM t",
        'ALTER TABLE p RENAME COLUMN id TO k',
        'SHOW PARTITIONS p',
        [['k=1'], ['k=2']],
      ],
      ['ALTER TABLE t RENAME COLUMN n TO m', raises('DELTA_UNSUPPORTED_RENAME_COLUMN')],
      [MAPPED, 'ALTER TABLE t RENAME COLUMN n TO ID', raises('FIELD_ALREADY_EXISTS')],
      [
        MAPPED,
        'ALTER TABLE t ADD CONSTRAINT c CHECK (n > 0)',
        'ALTER TABLE t DROP COLUMN n',
        raises('DELTA_CONSTRAINT_DEPENDENT'),
      ],
      ['DELETE FROM v', raises('EXPECT_TABLE_NOT_VIEW')],
    ],
    {
      setup: [
        'CREATE TABLE t USING delta AS VALUES (1, 10), (2, 20) AS v(id, n)',
        'CREATE VIEW v AS SELECT id + 1 AS id, n FROM t',
      ],
    },
  ));

describe('views, databases and caching', () => {
  const remade = (mode, rows, expected) => [
    `CREATE VIEW v ${mode} AS SELECT * FROM t`,
    `CREATE OR REPLACE TABLE t AS SELECT ${rows}`,
    'FROM v',
    expected,
  ];
  const SAME = 'SELECT count(DISTINCT r) FROM (FROM c UNION ALL FROM c)';
  scriptCases(
    [
      [
        'CREATE VIEW v AS FROM t',
        'CREATE TEMP VIEW w AS FROM v',
        'INSERT INTO t VALUES (2, 0)',
        'SELECT sum(a) FROM w',
        [[3]],
      ],
      ['CREATE VIEW v (x, y, z) AS SELECT * FROM t JOIN (SELECT 5 AS a)', 'SELECT z, x FROM v', [[5, 1]]],
      ['CREATE VIEW v AS FROM t', 'CREATE TEMP VIEW t AS SELECT 9 AS c', 'SELECT * FROM v, t', [[1, 2, 9]]],
      ['SET spark.sql.ansi.enabled = false', 'CREATE VIEW v AS SELECT 1 / 0 AS n', 'RESET', 'FROM v', [[null]]],
      [
        'CREATE VIEW v AS FROM t',
        'ALTER VIEW v AS SELECT 3 AS c',
        'ALTER VIEW v RENAME TO w',
        'SELECT c FROM w',
        [[3]],
      ],
      [
        'CREATE GLOBAL TEMP VIEW g AS FROM t',
        'ALTER VIEW global_temp.g RENAME TO h',
        'SELECT global_temp.h.a FROM global_temp.h',
        [[1]],
      ],
      remade('', "0 AS c, '7' AS b, 6.5 AS a", [[6, 7]]),
      remade('', '1 AS a', raises('INCOMPATIBLE_VIEW_SCHEMA_CHANGE')),
      remade('WITH SCHEMA BINDING', '1L AS a, 2 AS b', raises('CANNOT_UP_CAST_DATATYPE')),
      remade('WITH SCHEMA TYPE EVOLUTION', "0 AS c, 'x' AS a, 2 AS b", [['x', 2]]),
      remade('WITH SCHEMA EVOLUTION', "'x' AS c", [['x']]),
      ['CREATE VIEW v (x) AS FROM t', raises('CREATE_VIEW_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS')],
      ['CREATE VIEW v AS SELECT c FROM t', raises('UNRESOLVED_COLUMN')],
      ['CREATE TEMP VIEW w AS FROM t', 'CREATE VIEW v AS FROM w', raises('INVALID_TEMP_OBJ_REFERENCE')],
      ['DECLARE n = 1', 'CREATE VIEW v AS SELECT n', raises('INVALID_TEMP_OBJ_REFERENCE')],
      ['CREATE VIEW v AS FROM t', 'CREATE VIEW w AS FROM v', 'ALTER VIEW v AS FROM w', raises('RECURSIVE_VIEW')],
      ['CREATE OR REPLACE VIEW t AS SELECT 1', raises('EXPECT_VIEW_NOT_TABLE')],
      ['DROP VIEW IF EXISTS t', raises('WRONG_COMMAND_FOR_OBJECT_TYPE')],
      ['CREATE TABLE u (a int)', 'ALTER TABLE u RENAME TO t', raises('TABLE_OR_VIEW_ALREADY_EXISTS')],
      ['DROP TABLE t', 'DROP TABLE IF EXISTS t', 'FROM t', raises('TABLE_OR_VIEW_NOT_FOUND')],
      [
        'CREATE VIEW v AS SELECT a, current_database() AS now FROM t',
        'CREATE DATABASE D',
        'USE spark_catalog.d',
        'CREATE TABLE t AS SELECT 7 AS a',
        'SELECT d.t.a, spark_catalog.default.t.*, v.* FROM t, default.t, default.v',
        [[7, 1, 2, 1, 'd']],
      ],
      ['CREATE DATABASE d', 'CREATE TABLE d.t AS FROM t', 'SELECT t.a FROM t, d.t', raises('AMBIGUOUS_REFERENCE')],
      ['SELECT default.x.a FROM t AS x', raises('UNRESOLVED_COLUMN')],
      ['CREATE DATABASE d', 'ALTER TABLE t RENAME TO d.t', 'DROP DATABASE d', raises('SCHEMA_NOT_EMPTY')],
      ['CREATE SCHEMA d', 'CREATE TABLE d.t (a int)', 'DROP SCHEMA d CASCADE', 'SHOW DATABASES', [['default']]],
      ['USE other', raises('SCHEMA_NOT_FOUND')],
      ['CREATE DATABASE csv', raises('UNSUPPORTED_FEATURE')],
      [
        'CREATE VIEW tv AS FROM t',
        'CREATE TEMP VIEW w AS FROM t',
        'CREATE TABLE u LIKE w',
        "SHOW TABLES LIKE 'T*|w'",
        [
          ['default', 't', false],
          ['default', 'tv', false],
          ['', 'w', true],
        ],
      ],
      [
        'DESCRIBE t B',
        [
          ['col_name', 'b'],
          ['data_type', 'int'],
          ['comment', 'NULL'],
        ],
      ],
      ['CACHE TABLE c AS SELECT uuid() AS r FROM t', SAME, [[1]]],
      ['CACHE TABLE c AS SELECT uuid() AS r FROM t', 'INSERT INTO t VALUES (2, 0)', SAME, [[2]]],
      ['CREATE VIEW c AS SELECT uuid() AS r FROM t', 'CACHE LAZY TABLE c', SAME, [[1]]],
      ["SHOW TABLE EXTENDED LIKE 't'", [['default', 't', false, expect.stringMatching(/Type: MANAGED\n.* b: int /s)]]],
      ['EXPLAIN INSERT INTO t SELECT b, a FROM t', [[expect.stringContaining('Scan parquet')]]],
      ['CACHE TABLE t', 'TRUNCATE TABLE t', 'FROM t', []],
      [
        'UNCACHE TABLE IF EXISTS other',
        'CLEAR CACHE',
        'ANALYZE TABLE t COMPUTE STATISTICS FOR COLUMNS c',
        raises('COLUMN_NOT_FOUND'),
      ],
    ],
    { setup: ['CREATE TABLE t AS SELECT 1 AS a, 2 AS b'] },
  );
});
