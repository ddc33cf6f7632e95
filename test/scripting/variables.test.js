import { col, expr } from 'partwise/functions';
import { describe, expect, test } from 'vitest';
import { setup } from '../analysis/tables.js';
import { raises, scriptCases, testSession } from '../sql-cases.js';
import { EXECUTE_CASES, VARIABLE_CASES } from './script-cases.js';

describe('variables', () => {
  scriptCases(
    [
      ...VARIABLE_CASES,
      ['DECLARE var INT', 'DECLARE variable DEFAULT 2', 'SET VAR var = 1', 'SELECT var, variable', [[1, 2]]],
      ['DECLARE x = 4', 'SELECT x FROM keys PIVOT (count(*) FOR k IN (x))', [[1]]],
      ['SET var = 1', [['var', '1']]],
      ['DROP TEMPORARY VARIABLE IF EXISTS x', []],
      ['DROP TEMPORARY VARIABLE x', raises('VARIABLE_NOT_FOUND')],
      ['DECLARE x', raises('INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED')],
      ['DECLARE a.x INT', raises('UNRESOLVED_VARIABLE')],
      ['DECLARE x, session.X INT', raises('DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE')],
      ['DECLARE x = 1 + (SELECT 1)', raises('INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION')],
      ['DECLARE x INT', 'DECLARE y, x INT', raises('VARIABLE_ALREADY_EXISTS')],
      ['SET VAR x = 1', raises('UNRESOLVED_VARIABLE')],
      ['DECLARE x INT', 'SET VAR x = 1, x = 2', raises('DUPLICATE_ASSIGNMENTS')],
      ['DECLARE x INT', 'SET x = 1', raises('UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET')],
      ['BEGIN DECLARE x INT; SELECT x; END', raises('UNSUPPORTED_FEATURE')],
    ],
    { setup },
  );

  const session = testSession();

  test('a DataFrame keeps the values of the moment it was made', async () => {
    session.sql('DECLARE n = 1');
    const first = session.sql('SELECT n');
    session.sql('SET VAR n = n + 1');
    const second = session.range(5).filter('id = n').select(col('n'));
    session.sql('DROP TEMPORARY VARIABLE n');
    expect(await first.union(second).orderBy(expr('1')).collect()).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test('an assignment that fails changes no variable', async () => {
    await session.execute('DECLARE a, b INT = :start', { start: 1 });
    await expect(session.execute('SET VAR a = 2, b = 1e10')).rejects.toThrow('CAST_OVERFLOW');
    expect(await session.sql('SELECT a, b').collect()).toEqual([{ a: 1, b: 1 }]);
  });
});

describe('EXECUTE IMMEDIATE', () => {
  scriptCases(
    [
      ...EXECUTE_CASES,
      ['EXECUTE IMMEDIATE 1', raises('INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE')],
      ['DECLARE q STRING', 'EXECUTE IMMEDIATE q', raises('NULL_QUERY_STRING_EXECUTE_IMMEDIATE')],
      ["EXECUTE IMMEDIATE 'SELECT 1; SELECT 2'", raises('PARSE_SYNTAX_ERROR')],
      ["EXECUTE IMMEDIATE 'SELECT ?, ?' USING 1", raises('UNBOUND_SQL_PARAMETER')],
      ["EXECUTE IMMEDIATE 'SELECT :a' USING 1 a, 2", raises('ALL_PARAMETERS_MUST_BE_NAMED')],
      ["EXECUTE IMMEDIATE 'SELECT :a' USING 1 a, 2 a", raises('EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES')],
      ["EXECUTE IMMEDIATE 'SELECT :a, ?' USING 1 a", raises('INVALID_QUERY_MIXED_QUERY_PARAMETERS')],
      ["EXECUTE IMMEDIATE 'SELECT ?' USING (SELECT 1)", raises('UNSUPPORTED_EXPR_FOR_PARAMETER')],
      ['DECLARE x INT', "EXECUTE IMMEDIATE 'SET VAR x = 1' INTO x", raises('INVALID_STATEMENT_FOR_EXECUTE_INTO')],
      ['DECLARE x INT', "EXECUTE IMMEDIATE 'FROM keys' INTO x", raises('ROW_SUBQUERY_TOO_MANY_ROWS')],
      ["DECLARE q = 'EXECUTE IMMEDIATE q'", 'EXECUTE IMMEDIATE q', raises('FAILED_TO_PARSE_TOO_COMPLEX')],
    ],
    { setup },
  );
});

describe('IDENTIFIER', () => {
  scriptCases(
    [
      ['CREATE TEMP VIEW IDENTIFIER(x) (IDENTIFIER(x || 1)) AS SELECT 1', 'SELECT a1 FROM a', [[1]]],
      ['CREATE TEMP VIEW a AS SELECT 1', 'DROP VIEW IDENTIFIER(x)', 'FROM a', raises('TABLE_OR_VIEW_NOT_FOUND')],
      ['DECLARE IDENTIFIER(x) = 1', 'SET VAR IDENTIFIER(x) = IDENTIFIER(x) + 1', 'SELECT a', [[2]]],
      ['CREATE TEMP FUNCTION IDENTIFIER(x)() RETURN 1', 'SELECT IDENTIFIER(upper(x))()', [[1]]],
      ["SELECT id FROM IDENTIFIER('ran' || 'ge')(1)", [[0]]],
      ['WITH IDENTIFIER(x) AS (SELECT 1 IDENTIFIER(x)) SELECT IDENTIFIER(x).IDENTIFIER(x) FROM a', [[1]]],
      ["SELECT st.IDENTIFIER(IDENTIFIER('x')) FROM n WHERE id = 1", [[1]]],
      ["SELECT IDENTIFIER('`' || x || ' b`') FROM (SELECT 1 `a b`)", [[1]]],
      ["SELECT 1 AS IDENTIFIER(x || '.b')", raises('IDENTIFIER_TOO_MANY_NAME_PARTS')],
      ["FROM IDENTIFIER(x || ' WHERE true')", raises('PARSE_SYNTAX_ERROR')],
      [`FROM IDENTIFIER("'" || x || "'")`, raises('PARSE_SYNTAX_ERROR')],
      ['SELECT IDENTIFIER(s) FROM l', raises('NOT_A_CONSTANT_STRING')],
      ['SELECT IDENTIFIER((SELECT max(s) FROM l))', raises('NOT_A_CONSTANT_STRING')],
      ['SELECT IDENTIFIER(1)', raises('NOT_A_CONSTANT_STRING')],
      ["SELECT IDENTIFIER(nullif(x, 'a'))", raises('NOT_A_CONSTANT_STRING')],
      ['SET key = identifier(x)', [['key', 'identifier(x)']]],
    ],
    { setup: [...setup, "DECLARE x = 'a'"] },
  );

  const session = testSession();

  test('positions count the parameters inside it', async () => {
    const frame = session.sql('SELECT ? AS IDENTIFIER(?), ? AS c FROM IDENTIFIER(?)(1)', [1, 'b', 2, 'range']);
    expect(await frame.collect()).toEqual([{ b: 1, c: 2 }]);
  });

  test("a script's syntax is checked before any of it runs", async () => {
    await expect(session.execute('DECLARE y INT; SELECT IDENTIFIER(:a) +', { a: 'y' })).rejects.toThrow('PARSE_SYNTAX');
    await expect(session.sql('SELECT y').collect()).rejects.toThrow('UNRESOLVED_COLUMN');
  });
});
