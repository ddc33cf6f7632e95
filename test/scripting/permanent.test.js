import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { raises, scriptCases, testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-functions-'));
afterAll(() => rmSync(folder, { recursive: true }));

const next = 'CREATE FUNCTION next(x INT, step INT DEFAULT 1) RETURN x + step';
const table = 'CREATE TABLE t USING parquet AS VALUES 1, 2 v(a)';

describe('permanent functions', () => {
  scriptCases([
    [next, 'SELECT next(1) a, DEFAULT.next(1, 2) b, spark_catalog.default.next(step => 3, x => 1) c', [[2, 3, 4]]],
    [next, 'CREATE FUNCTION IF NOT EXISTS next() RETURN nonsense', 'SELECT next(1)', [[2]]],
    [next, 'CREATE FUNCTION next() RETURN 0', raises('ROUTINE_ALREADY_EXISTS')],
    [next, 'CREATE TEMP FUNCTION next(x INT) RETURN 0', 'SELECT next(1) a, default.next(1) b', [[0, 2]]],
    ['CREATE FUNCTION abs(x INT) RETURN 42', 'SELECT abs(-1) a, default.abs(-1) b', [[1, 42]]],
    [next, 'CREATE FUNCTION f(x INT DEFAULT next(1)) RETURN next(x)', 'CREATE VIEW v AS SELECT f() x', 'FROM v', [[3]]],
    [next, 'CREATE VIEW v AS SELECT next(1) x', 'CREATE OR REPLACE FUNCTION next(x INT) RETURN 7', 'FROM v', [[7]]],
    [table, 'CREATE FUNCTION n() RETURN SELECT count(*) FROM t', 'INSERT INTO t SELECT n()', 'SELECT n()', [[3]]],
    [table, 'CREATE FUNCTION over(x INT) RETURNS TABLE RETURN FROM t SELECT a WHERE a > x', 'FROM over(1)', [[2]]],
    [
      table,
      'CREATE FUNCTION n() RETURN SELECT max(a) FROM t',
      'CREATE DATABASE d',
      'USE d',
      'SELECT default.n()',
      [[2]],
    ],
    [next, 'CREATE DATABASE d', 'USE d', 'SELECT next(1)', raises('UNRESOLVED_ROUTINE')],
    ['CREATE FUNCTION d.f() RETURN 1', raises('SCHEMA_NOT_FOUND')],
    ['CREATE FUNCTION f() RETURNS TABLE (a INT) RETURN SELECT 1', 'SELECT f()', raises('NOT_A_SCALAR_FUNCTION')],
    ['FROM default.f()', raises('INVALID_SQL_SYNTAX.INVALID_TABLE_VALUED_FUNC_NAME')],
    [next, 'FROM next(1)', raises('NOT_A_TABLE_FUNCTION')],
    ['CREATE FUNCTION f() RETURN f()', raises('ROUTINE_NOT_FOUND')],
    [next, 'CREATE FUNCTION f() RETURN next(1)', 'CREATE OR REPLACE FUNCTION next(x INT) RETURN f()', raises('CYCLIC')],
    ['DECLARE v = 1', 'CREATE FUNCTION f() RETURN v', raises('INVALID_TEMP_OBJ_REFERENCE')],
    ['CREATE TEMP FUNCTION g() RETURN 1', 'CREATE FUNCTION f() RETURN g()', raises('INVALID_TEMP_OBJ_REFERENCE')],
    ['CREATE TEMP VIEW v AS SELECT 1', 'CREATE FUNCTION f() RETURN FROM v', raises('INVALID_TEMP_OBJ_REFERENCE')],
    [table, 'CREATE FUNCTION f() CONTAINS SQL RETURN SELECT max(a) FROM t', raises('INVALID_SQL_FUNCTION_DATA_ACCESS')],
    [next, 'DROP FUNCTION next', 'SELECT next(1)', raises('UNRESOLVED_ROUTINE')],
    [next, 'DROP TEMPORARY FUNCTION next', raises('ROUTINE_NOT_FOUND')],
    ['CREATE TEMP FUNCTION g() RETURN 1', 'DROP FUNCTION g', raises('_LEGACY_ERROR_TEMP_1017')],
    ['DROP FUNCTION IF EXISTS f', next, 'DROP FUNCTION f', raises('UNRESOLVED_ROUTINE')],
    [next, 'CREATE TEMP FUNCTION g() RETURN 1', 'SHOW USER FUNCTIONS', [['g'], ['spark_catalog.default.next']]],
    [
      next,
      'CREATE DATABASE d',
      'CREATE FUNCTION d.nil() RETURN 0',
      "SHOW USER FUNCTIONS IN d LIKE 'n*'",
      [['spark_catalog.d.nil']],
    ],
    [
      'CREATE FUNCTION f() RETURNS INT RETURN 1',
      'DESCRIBE FUNCTION f',
      [['Function: spark_catalog.default.f'], ['Type: SCALAR'], ['Input: ()'], ['Returns: int']],
    ],
  ]);
});

describe('variables and IDENTIFIER in statements on tables', () => {
  scriptCases(
    [
      ['INSERT INTO IDENTIFIER(t) (IDENTIFIER(c)) VALUES (n)', 'FROM d.t', [[5]]],
      ['INSERT INTO d.t VALUES 1', 'UPDATE IDENTIFIER(t) SET a = next(n) WHERE a < n', 'FROM d.t', [[6]]],
      ['INSERT INTO d.t VALUES 5, 6', 'DELETE FROM IDENTIFIER(t) WHERE next(a, 0) = n', 'FROM d.t', [[6]]],
      ["USE IDENTIFIER(split(t, '[.]')[0])", 'SHOW COLUMNS IN IDENTIFIER(t)', [['a']]],
      ['CREATE VIEW v AS SELECT count(*) x FROM IDENTIFIER(t)', 'DROP TEMP VAR t', 'FROM v', [[0]]],
      ['CREATE FUNCTION f() RETURN SELECT count(*) FROM IDENTIFIER(t)', 'DROP TEMP VAR t', 'SELECT f()', [[0]]],
      [
        "EXECUTE IMMEDIATE 'INSERT INTO ' || t || ' VALUES (?)' USING n",
        'SET VAR n = (FROM d.t) + 1',
        'SELECT n',
        [[6]],
      ],
      ['DROP TABLE IDENTIFIER(t)', 'FROM d.t', raises('TABLE_OR_VIEW_NOT_FOUND')],
    ],
    {
      setup: [
        next,
        "DECLARE t = 'd.t'",
        "DECLARE c = 'a'",
        'DECLARE n = 5',
        'CREATE DATABASE IDENTIFIER(left(t, 1))',
        'CREATE TABLE IDENTIFIER(t) (IDENTIFIER(c) INT) USING delta',
      ],
    },
  );
});

describe('with a warehouse', () => {
  const warehouse = join(folder, 'lake');
  const [maker, user] = [testSession({ warehouse }), testSession({ warehouse })];
  const confined = testSession({ warehouse, allowedFolders: [warehouse] });

  test('another session calls a function, under the settings that it was created with', async () => {
    await maker.execute('SET spark.sql.ansi.enabled = false; CREATE FUNCTION inverse(x INT) RETURN 1 / x');
    expect(await user.range(1).selectExpr('inverse(id)').collect()).toEqual([
      { 'spark_catalog.default.inverse(id)': null },
    ]);
  });

  test('allowedFolders confines its body, and refuses a new one', async () => {
    writeFileSync(join(folder, 'outside.csv'), 'a\n1\n');
    await maker.execute(`CREATE FUNCTION peek() RETURN SELECT max(a) FROM '${join(folder, 'outside.csv')}'`);
    expect(await user.sql('SELECT peek() AS a').collect()).toEqual([{ a: 1 }]);
    await expect(confined.sql('SELECT peek()').collect()).rejects.toThrow('INSUFFICIENT_PERMISSIONS');
    await expect(confined.execute('CREATE FUNCTION f() RETURN 1')).rejects.toThrow('INSUFFICIENT_PERMISSIONS');
  });
});
