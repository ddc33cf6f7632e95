import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PartwiseError } from '#planner/errors';
import { MAX_QUERY_LENGTH } from '#planner/limits';
import { parseStatement } from '#planner/sql/parse';

function failure(sql) {
  try {
    parseStatement(sql);
  } catch (error) {
    return error;
  }
  return undefined;
}

const repeated = (count, item, separator) => Array.from({ length: count }, (_, index) => item(index)).join(separator);

describe('syntax errors say where and what', () => {
  test.each([
    ['select 1 +', 1, 11, 'expected an expression'],
    ['select\n  f(a b)', 2, 7, "expected ',' or ')'"],
    ['select from t', 1, 8, 'expected an expression'],
    ['select * from t where', 1, 22, 'expected an expression'],
    ['select * from t order x', 1, 23, 'expected BY'],
    ['table t |> tablesample (5 percent) repeatable (i)', 1, 48, 'expected a number'],
    ["select 'abc", 1, 8, 'never closed'],
    ['select a > > 1', 1, 12, 'expected an expression'],
    ['select 1; select 2', 1, 11, 'only one statement'],
  ])('%j', (sql, line, column, words) => {
    const message = expect.stringContaining(words);
    expect(failure(sql)).toMatchObject({ code: 'PARSE_SYNTAX_ERROR', position: { line, column }, message });
  });
});

describe('error classes', () => {
  test.each([
    ['-- nothing', 'PARSE_EMPTY_STATEMENT'],
    ['select 1 /* a', 'UNCLOSED_BRACKETED_COMMENT'],
    ['select a, from t', 'TRAILING_COMMA_IN_SELECT'],
    ['select 128y', 'INVALID_NUMERIC_LITERAL_RANGE'],
    ['select 1e400', 'INVALID_NUMERIC_LITERAL_RANGE'],
    ['select 1e999999999bd', 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
    ["select x'zz'", 'INVALID_TYPED_LITERAL'],
    ["select interval 'soon'", 'INVALID_TYPED_LITERAL'],
    ['select interval 1.5 day', 'INVALID_INTERVAL_FORMAT.INVALID_FRACTION'],
    ["select interval '1 24' day to hour", 'INVALID_INTERVAL_FORMAT.INTERVAL_PARSING'],
    ['select interval 200000000 day', 'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION'],
    ['select 1::array', 'INCOMPLETE_TYPE_DEFINITION.ARRAY'],
    ['select 1::text', 'UNSUPPORTED_DATATYPE'],
    ['with a as (select 1), a as (select 2) select 3', 'DUPLICATED_CTE_NAMES'],
    ['from a natural cross join b', 'INCOMPATIBLE_JOIN_TYPES'],
  ])('%s', (sql, code) => expect(failure(sql)?.code).toBe(code));
});

describe('Spark SQL that does not run here is named', () => {
  test.each([
    ["load data inpath 'x' into table t", 'LOAD'],
    ['create table t (a int) stored as orc', 'STORED AS ORC'],
    ['create table t (a int primary key)', 'PRIMARY'],
    ['alter table t alter column a type int', 'ALTER COLUMN'],
    ['explain delete from t', 'EXPLAIN'],
    ["create database d location 'x'", 'LOCATION'],
    ['select a collate unicode', 'COLLATE'],
    ['select 1::geometry', 'GEOMETRY'],
    ["select time '10:00'", 'TIME'],
    ["select transform(a) using 'cat' from t", 'TRANSFORM'],
  ])('%s', (sql, feature) => {
    expect(failure(sql)).toMatchObject({ code: 'UNSUPPORTED_FEATURE', message: expect.stringContaining(feature) });
  });
});

describe('limits', () => {
  const many = 10_000;
  const wrapped = (open, middle, close, count = many) => open.repeat(count) + middle + close.repeat(count);

  test.each([
    ['length', ' '.repeat(MAX_QUERY_LENGTH + 1)],
    ['parentheses', `select ${wrapped('(', '1', ')')}`],
    ['calls', `select ${wrapped('f(', '1', ')')}`],
    ['special forms', `select ${wrapped('extract(a from ', '1', ')')}`],
    ['subscripts', `select ${wrapped('a[', '1', ']')}`],
    ['signs', `select ${wrapped('- ', 'a', '')}`],
    ['negations', `select ${wrapped('not ', 'a', '')}`],
    ['lambdas', `select ${wrapped('x -> ', 'x', '')}`],
    ['sums', `select ${wrapped('', 'a', ' + a')}`],
    ['casts', `select ${wrapped('', 'a', '::int')}`],
    ['types', `select a::${wrapped('array<', 'int', '>')}`],
    ['subqueries', wrapped('from (', 'select 1', ')')],
    ['joins in parentheses', `from ${wrapped('(', 'a', ')')}`],
    ['joins', `from ${wrapped('', 'a', ' join a')}`],
    ['grouping sets', `select 1 group by ${wrapped('grouping sets (', 'a', ')')}`],
    ['cubes', `select 1 group by grouping sets (${repeated(many, () => 'cube(a, b, c, d, e, f, g, h)', ', ')})`],
    ['repeated operands', `select ${wrapped('case ', 'a', ' when 1 then 1 when 2 then 2 end', 60)}`],
  ])('refuses too much: %s', (_, sql) => expect(failure(sql)?.code).toBe('FAILED_TO_PARSE_TOO_COMPLEX'));

  test.each([
    ['IN', `select a in (${repeated(many, String, ', ')})`],
    ['columns', `select ${repeated(many, (index) => `a + ${index} as c${index}`, ', ')}`],
    ['OR', `select ${repeated(many, (index) => `a = ${index}`, ' or ')}`],
    ['||', `select ${repeated(many, String, ' || ')}`],
    ['UNION ALL', repeated(many, (index) => `select ${index}`, ' union all ')],
  ])('takes long flat text: %s', (_, sql) => expect(failure(sql)).toBeUndefined());
});

test('damaged SQL gives a statement or a PartwiseError', () => {
  const words =
    `with t ( a ) as ( values ( 1 , 'x' ) ) select distinct case a when - 1.5 then f ( x -> x [ 0 ] . b ) end ,
    interval '1 2' day to hour , sum ( * ) over ( order by a rows 1 preceding ) , cast ( ? as map < int , string > )
    from t left join 'p' with ( sep = ';' ) u on a not in ( select 1 ) group by cube ( a ) union all table t limit 1`.split(
      /\s+/,
    );
  const place = fc.nat(words.length - 1);
  const edit = fc.tuple(place, fc.nat(3), fc.oneof(fc.constantFrom(...words), fc.string()));
  expect(failure(words.join(' '))).toBeUndefined();
  const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
    const damaged = [...words];
    for (const [at, removed, inserted] of edits) damaged.splice(at, removed, inserted);
    const error = failure(damaged.join(' '));
    return error === undefined || error instanceof PartwiseError;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
