// Scripts over the views of ../analysis/tables.js. They also run on Spark.
import { raises } from '../sql-cases.js';

export const VARIABLE_CASES = [
  ['DECLARE x INT', 'SELECT x, typeof(x) t', [[null, 'int']]],
  ['DECLARE VARIABLE x, y = 1.5', 'SELECT x a, session.Y b, SYSTEM.session.x c', [['1.5', '1.5', '1.5']]],
  ["DECLARE x INT DEFAULT '7'", 'DECLARE OR REPLACE VAR x BIGINT = x + 1', 'SELECT x, typeof(x) t', [[8, 'bigint']]],
  ['DECLARE x = 2', 'SELECT typeof(1.25 * x)', [['decimal(14,2)']]],
  [
    "DECLARE s = named_struct('a', array(map('k', 1)))",
    'SELECT s.a[0].k x, session.s.a y',
    [[1, [new Map([['k', 1]])]]],
  ],
  ['DECLARE x = rand()', 'SELECT count(DISTINCT x) FROM range(9)', [[1]]],
  ['DECLARE x = 2', 'SELECT id FROM range(x + 1) ORDER BY x, id DESC LIMIT x', [[2], [1]]],
  ['DECLARE k = 9', 'SELECT k, session.k AS variable FROM keys WHERE k = 1', [[1, 9]]],
  ['DECLARE a = 9', 'SELECT 1 AS a, a + 1 AS b', [[1, 2]]],
  ['DECLARE a = 9', 'SELECT k AS a FROM keys GROUP BY a HAVING a > 1 ORDER BY a DESC', [[4], [2]]],
  ['DECLARE v = 0', 'SELECT (SELECT count(*) FROM r WHERE w < v) FROM l WHERE v = 10', [[4]]],
  ['DECLARE x = 9', 'SELECT transform(array(1), x -> x + session.x)', [[[10]]]],
  ['DECLARE k = 9', 'SELECT session.k FROM keys AS session WHERE k = 1', [[1]]],
  [
    'DECLARE all = 1',
    'SELECT k, count(*) n FROM l WHERE k < 3 GROUP BY ALL ORDER BY ALL',
    [
      [1, 2],
      [2, 1],
    ],
  ],
  ['DECLARE x = 1', 'DECLARE y = 2', 'SET VAR x = y, session.y = x', 'SELECT x, y', [[2, 1]]],
  ['DECLARE x INT', 'SET VARIABLE x = (SELECT max(v) FROM l) / 4', 'SELECT x', [[12]]],
  ['DECLARE x, y STRING', 'SET VAR (x, y) = (SELECT v, s FROM l WHERE k = 2)', 'SELECT x, y', [['30', 'a']]],
  ['DECLARE x = 1', 'SET VAR (x) = (SELECT k FROM l WHERE false)', 'SELECT x', [[null]]],
  ['DECLARE x = 1', 'CREATE TEMP VIEW a AS SELECT x', 'CREATE TEMP VIEW b AS FROM a', 'SET VAR x = 2', 'FROM b', [[2]]],
  ['DECLARE x = 1', 'CREATE TEMP VIEW a AS SELECT x', 'DROP TEMP VAR x', 'FROM a', raises('UNRESOLVED_COLUMN')],
  [
    'DECLARE x = 1',
    'DECLARE y INT',
    'SET VAR x = 2, y = 2',
    'SET VAR x = DEFAULT, y = DEFAULT',
    'SELECT x, y',
    [[1, null]],
  ],
  ['DECLARE x = 1', 'SET VAR x = 2', 'SET VAR (x) = (SELECT DEFAULT FROM l LIMIT 1)', 'SELECT x', [[1]]],
  ['DECLARE x = 1', 'SET VAR (x) = (SELECT DEFAULT FROM VALUES 3 t(default))', 'SELECT x', [[3]]],
  ['DECLARE x = 1', 'SET VAR x = DEFAULT + 1', raises('DEFAULT_PLACEMENT_INVALID')],
  ['DECLARE x = 1', 'SET VAR (x) = (SELECT k FROM l)', raises('ROW_SUBQUERY_TOO_MANY_ROWS')],
  ['DECLARE x = 1', 'SET VAR (x) = (SELECT 1, 2)', raises('ASSIGNMENT_ARITY_MISMATCH')],
  ['DECLARE x = 1', 'SET spark.sql.ansi.enabled = false', "SET VAR x = 'a'", raises('CAST_INVALID_INPUT')],
  ["DECLARE c CHAR(3) = 'a'", "SET VAR c = c || ' '", "SELECT c || '|'", [['a  |']]],
  ['DECLARE c VARCHAR(2)', 'SET VAR c = 123', raises('EXCEED_LIMIT_LENGTH')],
  ["DECLARE x INT = 'a'", raises('CAST_INVALID_INPUT')],
];

export const EXECUTE_CASES = [
  ["EXECUTE IMMEDIATE 'SELECT ? a, ? b' USING 1 + 1, 'x'", [[2, 'x']]],
  [
    "DECLARE q = 'SELECT v FROM l WHERE k = :k'",
    'DECLARE k = 2',
    "EXECUTE IMMEDIATE q || ' + :d' USING (k, 0 AS d)",
    [[30]],
  ],
  [
    'DECLARE x, y BIGINT',
    "EXECUTE IMMEDIATE 'SELECT count(*), max(?) FROM l' INTO x, y USING 7",
    'SELECT x, y',
    [[5, 7]],
  ],
  ['DECLARE x INT', "EXECUTE IMMEDIATE 'SET VAR x = size(?)' USING array(1, 2)", 'SELECT x', [[2]]],
  ["EXECUTE IMMEDIATE 'CREATE TEMP VIEW IDENTIFIER(:n) AS SELECT :n' USING 'a' n", 'FROM a', [['a']]],
  ["EXECUTE IMMEDIATE 'CREATE TEMP FUNCTION f(a INT DEFAULT ?) RETURN a + ?' USING 1, 2", 'SELECT f()', [[3]]],
  [`EXECUTE IMMEDIATE 'EXECUTE IMMEDIATE ?' USING 'SELECT 1'`, [[1]]],
  [`EXECUTE IMMEDIATE 'SELECT ?' USING "1' --"`, [["1' --"]]],
  [
    "DECLARE t = 'L'",
    "DECLARE c = 'v'",
    "SELECT IDENTIFIER('m' || 'ax')(IDENTIFIER(t || '.' || c)) FROM IDENTIFIER(lower(t))",
    [[50]],
  ],
];

const add = 'CREATE TEMP FUNCTION add(a INT, b INT DEFAULT 10) RETURNS BIGINT RETURN a + b';
const total = 'CREATE TEMP FUNCTION total(key INT) RETURN SELECT sum(w) FROM r WHERE k = key';
const matches = 'CREATE TEMP FUNCTION matches(key INT) RETURNS TABLE (w STRING) RETURN SELECT w FROM r WHERE k = key';

export const FUNCTION_CASES = [
  [add, "SELECT add(1) w, ADD('1', 2.9) x, add(b => 1, a => 2) y, typeof(add(NULL)) z", [[11, 3, 3, 'bigint']]],
  [add, 'SELECT add(k, sum(v)) FROM l WHERE k = 1 GROUP BY k HAVING add(count(*)) = 12', [[31]]],
  [add, 'SELECT add(k), count(*) FROM l WHERE k = 1 GROUP BY add(k)', [[11, 2]]],
  [add, 'CREATE TEMP FUNCTION f(b INT, a INT DEFAULT add(1)) RETURN add(b, -a)', 'SELECT f(20)', [[9]]],
  ['CREATE TEMP FUNCTION f(x INT) RETURNS TINYINT RETURN x', 'SELECT f(300)', raises('CAST_OVERFLOW')],
  [
    total,
    'SELECT k, total(k) a, total(1) b FROM keys WHERE k < 3 ORDER BY k',
    [
      [1, 12, 12],
      [2, null, 12],
    ],
  ],
  [total, 'SELECT total(k) FROM l WHERE k = 1 GROUP BY k', [[12]]],
  ['CREATE TEMP FUNCTION f(x INT) RETURN x IN (SELECT k FROM r)', 'SELECT count(*) FROM l WHERE f(k)', [[3]]],
  ['CREATE TEMP FUNCTION f() RETURN (SELECT k FROM r)', 'SELECT f()', raises('SCALAR_SUBQUERY_TOO_MANY_ROWS')],
  // Names stay on their own side of a call.
  [
    'CREATE TEMP FUNCTION f(k INT) RETURN SELECT count(*) FROM r WHERE k = f.k',
    'SELECT f(k) FROM keys WHERE k = 1',
    [[2]],
  ],
  ['CREATE TEMP FUNCTION f(a INT) RETURN transform(array(1), x -> x + a)', 'SELECT f(x) FROM VALUES 5 t(x)', [[[6]]]],
  ['DECLARE v = 1', 'CREATE TEMP FUNCTION f() RETURN v', 'SET VAR v = 2', 'SELECT f() FROM l WHERE v = 10', [[2]]],
  [total, 'WITH r AS (SELECT 1 k, 0 w) SELECT total(k) FROM r', [[12]]],
  // A body sees today's views and functions, and the settings of its own day.
  [total, 'CREATE OR REPLACE TEMP VIEW r AS SELECT 1 k, 3 w', 'SELECT total(1)', [[3]]],
  [
    add,
    'CREATE TEMP VIEW a AS SELECT add(1) x',
    'CREATE OR REPLACE TEMP FUNCTION add(a INT) RETURN 0L',
    'FROM a',
    [[0]],
  ],
  [
    'CREATE TEMP FUNCTION f(x INT) RETURN 1 / x',
    'SET spark.sql.ansi.enabled = false',
    'SELECT f(0)',
    raises('DIVIDE_BY_ZERO'),
  ],
  [matches, 'SELECT matches.w FROM matches(key => 1) ORDER BY w', [['5'], ['7']]],
  [matches, 'SELECT k, m.x FROM keys, LATERAL matches(k + 2) m(x)', [[4, '2']]],
  [
    matches,
    'SELECT k, w FROM keys LEFT JOIN LATERAL matches(k) WHERE k > 1 ORDER BY k',
    [
      [2, null],
      [4, null],
    ],
  ],
  [matches, 'SELECT (SELECT max(w) FROM matches(k)) FROM keys WHERE k = 1', [['7']]],
  [matches, 'SELECT count(*) FROM matches((SELECT min(k) FROM keys))', [[2]]],
  [
    'CREATE TEMP FUNCTION f(n INT) RETURNS TABLE RETURN SELECT n, x FROM explode(sequence(1, n)) t(x)',
    'FROM f(1)',
    [[1, 1]],
  ],
  [
    'CREATE TEMP FUNCTION f(x INT) RETURNS TABLE RETURN SELECT v FROM l WHERE k > 0 ORDER BY abs(v - x) DESC LIMIT 1',
    'FROM f(29)',
    [[10]],
  ],
  ['CREATE TEMP FUNCTION f(x INT) RETURNS TABLE RETURN SELECT count(*) + x AS n FROM l', 'FROM f(1 + 1)', [[7]]],
  [
    'CREATE TEMP FUNCTION f(x INT) RETURNS TABLE RETURN SELECT count(*) + x AS n FROM l',
    'FROM keys, LATERAL f(k)',
    raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY'),
  ],
  [
    'CREATE TEMP FUNCTION f(x INT) RETURNS TABLE RETURN WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < x) FROM c',
    'SELECT sum(a.i * b.i) FROM f(3) a, f(2) b',
    [[18]],
  ],
  ['CREATE TEMP FUNCTION zero(x DOUBLE) RETURN x - x', 'SELECT max(abs(zero(rand()))) FROM l', [[0]]],
  [matches, 'SELECT matches(1)', raises('UNRESOLVED_ROUTINE')],
  [add, 'FROM add(1)', raises('UNRESOLVABLE_TABLE_VALUED_FUNCTION')],
  [add, 'SELECT add()', raises('WRONG_NUM_ARGS')],
  [add, 'DROP TEMPORARY FUNCTION add', 'SELECT add(1)', raises('UNRESOLVED_ROUTINE')],
  ['CREATE TEMP FUNCTION f(a INT) RETURN b', raises('UNRESOLVED_COLUMN')],
];

const twice = 'CREATE TEMP FUNCTION twice(x INT) RETURN x + twice.x';

/** Spark refuses a function in these places. */
export const WRITTEN_OUT_CASES = [
  [twice, 'SELECT transform(array(1, 2), x -> twice(twice(x + 1)))', [[[8, 12]]]],
  [twice, 'SELECT id FROM range(3) ORDER BY twice(-id)', [[2], [1], [0]]],
  [twice, 'SELECT explode(array(twice(k))) FROM keys WHERE k = 2', [[4]]],
  [twice, matches, 'SELECT w FROM matches(twice(3))', [['2']]],
  [
    'DECLARE k = 100',
    'CREATE TEMP FUNCTION f(a INT, b INT DEFAULT 100) RETURN aggregate(array(a, b, k), 0, (a, x) -> a + x)',
    'SELECT transform(array(1), x -> f(x + k)) FROM keys WHERE k = 1',
    [[[202]]],
  ],
];
