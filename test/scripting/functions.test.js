import { describe, expect, test } from 'vitest';
import { setup } from '../analysis/tables.js';
import { raises, scriptCases, testSession } from '../sql-cases.js';
import { FUNCTION_CASES, WRITTEN_OUT_CASES } from './script-cases.js';

const create = (definition) => `CREATE OR REPLACE TEMPORARY FUNCTION ${definition}`;
const twice = create('twice(x INT) RETURN x + x');
const below = create('below(x DOUBLE) RETURN x - x + (SELECT count(*) FROM r WHERE w < x + 9) - 4');

describe('SQL functions', () => scriptCases(FUNCTION_CASES, { setup }));

describe('beyond the places where Spark takes one', () => {
  scriptCases(
    [
      ...WRITTEN_OUT_CASES,
      [twice, 'SELECT id FROM range(twice(2)) ORDER BY twice(-id) LIMIT twice(1)', [[3], [2]]],
      [twice, 'SELECT explode(array(twice(x))) FROM VALUES (twice(1)) t(x)', [[4]]],
      [create('n(x INT) RETURN SELECT count(*) FROM r WHERE k = x'), 'FROM keys ORDER BY n(k) DESC LIMIT 1', [[1]]],
    ],
    { setup },
  );
});

describe.each([{}, { partitions: 3, workers: 2 }])('an argument is evaluated once, with %o', (options) => {
  scriptCases(
    [
      [create('zero(x DOUBLE) RETURN x - x'), 'SELECT max(abs(z)) FROM (SELECT zero(rand()) z FROM range(99))', [[0]]],
      [
        create('copies(x DOUBLE) RETURN transform(sequence(1, 9), i -> x)'),
        'SELECT DISTINCT size(array_distinct(copies(rand()))) FROM range(99)',
        [[1]],
      ],
      [below, 'SELECT DISTINCT below(rand()) FROM range(99)', [[0]]],
      [
        create('pair(x DOUBLE) RETURNS TABLE RETURN SELECT x FROM range(9) UNION ALL SELECT x'),
        'SELECT count(DISTINCT x) a, count(x) b FROM pair(rand())',
        [[1, 10]],
      ],
      [twice, `SELECT ${'twice('.repeat(30)}id${')'.repeat(30)} FROM range(1, 2)`, [[2 ** 30]]],
    ],
    { setup, ...options },
  );
});

describe('definitions', () => {
  const misdefined = (subclass) => raises(`USER_DEFINED_FUNCTIONS.${subclass}`);
  scriptCases(
    [
      [
        create("f(a INT COMMENT 'a') COMMENT 'f' LANGUAGE SQL DETERMINISTIC CONTAINS SQL RETURN a"),
        'SELECT f(1)',
        [[1]],
      ],
      [twice, 'CREATE TEMP FUNCTION twice() RETURN 1', raises('ROUTINE_ALREADY_EXISTS')],
      [create('abs() RETURN 1'), misdefined('CANNOT_REPLACE_NON_SQL_UDF_WITH_SQL_UDF')],
      [create('f(a INT, A INT) RETURN 1'), raises('DUPLICATE_ROUTINE_PARAMETER_NAMES')],
      [create('f(a INT = 1) RETURN 1'), raises('PARSE_SYNTAX_ERROR')],
      [create('f(a INT DEFAULT 1, b INT) RETURN 1'), misdefined('NOT_A_VALID_DEFAULT_PARAMETER_POSITION')],
      [create('f(a INT DEFAULT (SELECT 1)) RETURN 1'), misdefined('NOT_A_VALID_DEFAULT_EXPRESSION')],
      [create('f(a INT, b INT DEFAULT a) RETURN 1'), raises('UNRESOLVED_COLUMN')],
      [create('f(a VARCHAR(2)) RETURN a'), raises('UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING')],
      [create('f(a INT NOT NULL) RETURN 1'), misdefined('NOT_NULL_ON_FUNCTION_PARAMETERS')],
      [create('f(a INT) RETURN max(a)'), misdefined('CANNOT_CONTAIN_COMPLEX_FUNCTIONS')],
      [create('f() RETURNS INT RETURN array(1)'), raises('DATATYPE_MISMATCH')],
      [create('f() RETURN SELECT 1, 2'), raises('INVALID_SUBQUERY_EXPRESSION')],
      [create('f() RETURNS TABLE (a INT, a INT) RETURN SELECT 1, 2'), raises('DUPLICATE_ROUTINE_RETURNS_COLUMNS')],
      [create('f() RETURNS TABLE (a INT) RETURN SELECT 1, 2'), misdefined('RETURN_COLUMN_COUNT_MISMATCH')],
      [create('f() RETURNS TABLE (a INT) RETURN 1'), misdefined('SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY')],
      [create('f() RETURNS TABLE RETURN SELECT 1'), misdefined('SQL_TABLE_UDF_MISSING_COLUMN_NAMES')],
      [create('f() CONTAINS SQL RETURN SELECT max(k) FROM l'), raises('INVALID_SQL_FUNCTION_DATA_ACCESS')],
      [create('f() DETERMINISTIC NOT DETERMINISTIC RETURN 1'), raises('DUPLICATE_CLAUSES')],
      [create('f() LANGUAGE PYTHON RETURN 1'), raises('UNSUPPORTED_FEATURE')],
      [create("f AS 'com.example.F'"), raises('UNSUPPORTED_FEATURE')],
      [twice, 'SELECT twice(y => 1)', raises('UNRECOGNIZED_PARAMETER_NAME')],
      [twice, 'SELECT twice(1, x => 1)', raises('DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT')],
      [twice, 'SELECT twice(DISTINCT 1)', raises('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX')],
      [below, 'SELECT transform(array(1), x -> below(x))', raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY')],
      [create('f(x INT) RETURN f(x)'), raises('ROUTINE_NOT_FOUND')],
      [twice, create('f() RETURN twice(1)'), create('twice(x INT) RETURN f()'), raises('CYCLIC_FUNCTION_REFERENCE')],
      [twice, 'CREATE TEMP VIEW a AS SELECT twice(1)', create('twice(x INT) RETURN FROM a'), raises('CYCLIC_FUNCTION')],
      ['DROP TEMPORARY FUNCTION f', raises('ROUTINE_NOT_FOUND')],
      ['DROP TEMPORARY FUNCTION IF EXISTS f', []],
      [twice, 'SHOW USER FUNCTIONS', [['twice']]],
      [twice, "SHOW FUNCTIONS LIKE 'TW*|a*b*s'", [['abs'], ['twice']]],
      [twice, "SHOW SYSTEM FUNCTIONS 'tw*'", []],
      [
        create("f(a INT DEFAULT 1 + 1) RETURNS TABLE (b STRING) COMMENT 'c' RETURN SELECT a"),
        'DESCRIBE FUNCTION EXTENDED f',
        [
          ['Function: f'],
          ['Type: TABLE'],
          ['Input: a int DEFAULT 1 + 1'],
          ['Returns: b string'],
          ['Comment: c'],
          ['Body: SELECT a'],
        ],
      ],
      ['DESC FUNCTION upper', [['Function: upper'], ['Usage: upper(text) - The string in upper case.']]],
      ['DESCRIBE FUNCTION f', raises('UNRESOLVED_ROUTINE')],
    ],
    { setup },
  );
});

const session = testSession({ config: { 'partwise.simd': 'always' } });

test('a replacement that fails leaves the function as it was, and a DataFrame keeps its own', async () => {
  session.sql(twice);
  await expect(session.execute(create('twice(x INT) RETURN y'))).rejects.toThrow('UNRESOLVED_COLUMN');
  const frame = session.range(3, 4).selectExpr('twice(id)');
  session.sql('DROP TEMPORARY FUNCTION twice');
  expect(await frame.collect()).toEqual([{ 'twice(id)': 6 }]);
});

test('a function inside a lambda runs in SIMD, as if it had been written out', async () => {
  session.sql(create('inside(x BIGINT, low INT, high INT DEFAULT 900) RETURN x >= low AND x < high'));
  const lists = '(SELECT sequence(id, id + 9) AS xs FROM range(2000) DISTRIBUTE BY id)';
  const frame = session.sql(`SELECT count_if(forall(xs, x -> inside(x * 2 + 1, 5))) AS n FROM ${lists}`);
  expect(await frame.collect()).toEqual([{ n: 439 }]);
  const report = await frame.explain({ analyze: true });
  expect(report).toMatch(/count_if\(forall.* path=simd\)/);
});

test('toSql declares what the query uses', async () => {
  session.sql("DECLARE suffix = '!'");
  session.sql(create('shout(s STRING, n INT DEFAULT 1) RETURNS STRING RETURN repeat(s, n) || suffix'));
  const script = await session.sql("SELECT shout('a') AS s").toSql();
  expect(script.split(';\n').filter((line) => !line.startsWith('SET'))).toEqual([
    "DECLARE OR REPLACE VARIABLE `suffix` DEFAULT '!'",
    'CREATE OR REPLACE TEMPORARY FUNCTION `shout`(`s` string, `n` int DEFAULT 1) RETURNS string RETURN SELECT concat(repeat(`s`, `n`), `suffix`)',
    "SELECT shout('a') AS `s`",
  ]);
});

test('functions that multiply their calls are refused before they fill the memory', async () => {
  session.sql(create('f0(x INT) RETURN x'));
  const definitions = [0, 1, 2].map((i) => create(`f${i + 1}(x INT) RETURN greatest(${Array(60).fill(`f${i}(x)`)})`));
  await expect(session.execute(definitions.join(';'))).rejects.toThrow('FAILED_TO_PARSE_TOO_COMPLEX');
});
