import { describe, expect, test } from 'vitest';
import {
  parseDataType,
  parseExpression,
  parseSchema,
  parseScript,
  parseStatement,
  splitScript,
} from '#planner/sql/parse';
import { typeName } from '#planner/types/data-type';

const withoutOrigins = (tree) =>
  JSON.parse(JSON.stringify(tree, (key, value) => (key === 'origin' ? undefined : value)));
const plan = (sql) => withoutOrigins(parseStatement(sql).query);

/** An expression as nested calls. */
function show(node) {
  switch (node.kind) {
    case 'literal':
      return node.type.kind === 'string' ? `'${node.value}'` : String(node.value);
    case 'name':
      return node.parts.join('.');
    case 'call':
      return `${node.name}(${node.args.map(show).join(', ')})`;
    case 'cast':
      return `${node.try ? 'try_cast' : 'cast'}(${show(node.child)}, ${typeName(node.type)})`;
    case 'extract':
      return `${show(node.child)}[${show(node.key)}]`;
    case 'alias':
      return `${show(node.child)} as ${node.names}`;
    case 'lambda':
      return `${node.parameters} -> ${show(node.body)}`;
    case 'namedArgument':
      return `${node.name} => ${show(node.value)}`;
    case 'parameter':
      return `:${node.name}`;
    default:
      return node.kind;
  }
}

/** A plan's operators, without their expressions. */
function outline(node) {
  const inputs = [node.child, node.left, node.right].filter(Boolean).map(outline);
  const label = node.kind === 'table' ? node.name.join('.') : (node.operator ?? node.type ?? node.kind);
  return inputs.length > 0 ? `${label}(${inputs.join(', ')})` : label;
}

describe('literals', () => {
  test.each([
    ['-2147483648', 'int', -2147483648],
    ['2147483648', 'bigint', 2147483648],
    ['-9223372036854775808', 'bigint', -(2n ** 63n)],
    ['9223372036854775808', 'decimal(19,0)', 2n ** 63n],
    ['-128y', 'tinyint', -128],
    ['7S', 'smallint', 7],
    ['-0L', 'bigint', 0],
    ['1.', 'decimal(1,0)', 1],
    ['0.00', 'decimal(2,2)', 0],
    ['-01.50', 'decimal(3,2)', -150],
    ['1e2bd', 'decimal(3,0)', 100],
    ['.5e-1', 'double', 0.05],
    ['0.1f', 'float', Math.fround(0.1)],
    ['NULL', 'void', null],
    [`'it''s' " ""so"""`, 'string', `it's "so"`],
    [String.raw`'\t\u00e9\U0001F600\101\%\q\''`, 'string', "\té😀A\\%q'"],
    [String.raw`r'\d\'`, 'string', '\\d\\'],
    ["x'abc'", 'binary', Uint8Array.of(0x0a, 0xbc)],
    ['interval 1 year -2 months', 'interval year to month', 10],
    ["interval -'-1-2' year to month", 'interval year to month', 14],
    ["interval '1 week 1 millisecond'", 'interval day to second', 604_800_001_000],
    ["interval '-1 02:03' day to minute", 'interval day to minute', -93_780_000_000],
    ["interval '1:2.5' minute to second", 'interval minute to second', 62_500_000],
    ["interval '1.1234567' second", 'interval second', 1_123_456],
    ["interval '-106751991 04:00:54.775808' day to second", 'interval day to second', -(2n ** 63n)],
  ])('%s', (text, type, value) => {
    const literal = parseExpression(text);
    expect([typeName(literal.type), literal.value]).toEqual([type, value]);
  });
});

describe('expressions', () => {
  test.each([
    ['a + b * -c - 1', '-(+(a, *(b, negative(c))), 1)'],
    ['a | b ^ c & d >>> 1 + 2', '|(a, ^(b, &(c, shiftrightunsigned(d, +(1, 2)))))'],
    ['a || b || c + 1', '+(concat(a, b, c), 1)'],
    ['not a <> b or ! c and d', 'or(not(not(=(a, b))), and(not(c), d))'],
    ['a = b is not null', 'isnotnull(=(a, b))'],
    ['a not between 1 and 2 and b', 'and(not(between(a, 1, 2)), b)'],
    ['a is distinct from b', 'not(<=>(a, b))'],
    ['a is not false', 'not(<=>(a, false))'],
    ["a not like any ('x', 'y')", "or(not(like(a, 'x')), not(like(a, 'y')))"],
    ["a ilike 'x' escape '/'", "ilike(a, 'x', '/')"],
    ['-1::string', 'cast(-1, string)'],
    ['try_cast(a as array<array<int>>)[0].b', "try_cast(a, array<array<int>>)[0]['b']"],
    ['case a when 1 then b else c end', 'when(=(a, 1), b, c)'],
    ['exists(values, (x, i) -> x > i)', 'exists(values, x,i -> >(x, i))'],
    ['exists(values 1)', 'existsSubquery'],
    ['((select 1) + 1)', '+(scalarSubquery, 1)'],
    ['((select 1) union select 2)', 'scalarSubquery'],
    ['(a, b as c) in (select 1, 2)', 'inSubquery'],
    ['extract(year from d)', "extract('year', d)"],
    ['substring(s from 2 for 3)', 'substring(s, 2, 3)'],
    ["position('a' in s)", "position('a', s)"],
    ["overlay(s placing 'x' from 2)", "overlay(s, 'x', 2)"],
    ["trim(leading 'x' from s)", "ltrim('x', s)"],
    ["trim('x' from s)", "btrim(s, 'x')"],
    ['DateAdd(day, 1, t)', "timestampadd('day', 1, t)"],
    ['dateadd(day, 1)', 'dateadd(day, 1)'],
    ['f(a => ?, b => :b, ?)', 'f(a => :0, b => :b, :1)'],
    ['explode(m) as (k, v)', 'explode(m) as k,v'],
    ['`a``b`.1st /* one /* two */ */ c -- three', 'a`b.1st as c'],
    ['interval - 1 + date + order', '+(+(-(interval, 1), date), order)'],
    ["not like(a, 'x')", "not(like(a, 'x'))"],
    ['a offset', 'a as offset'],
    ['case in (1) and case is null', 'and(in(case, 1), isnull(case))'],
    ['case -a when 1 then 2 end', 'when(=(negative(a), 1), 2)'],
  ])('%s', (text, expected) => expect(show(parseExpression(text))).toBe(expected));

  test('a call takes every modifier', () => {
    const text = `f(distinct a) within group (order by b desc) filter (where c) ignore nulls
      over (partition by d order by e nulls last rows 2 preceding)`;
    expect(parseExpression(text)).toMatchObject({
      distinct: true,
      withinGroup: [{ descending: true, nullsFirst: false }],
      filter: { parts: ['c'] },
      ignoreNulls: true,
      over: {
        partitionBy: [{ parts: ['d'] }],
        orderBy: [{ descending: false, nullsFirst: false }],
        frame: { unit: 'rows', start: { kind: 'preceding', offset: { value: 2 } }, end: { kind: 'currentRow' } },
      },
    });
  });

  test('a star leaves out columns', () => {
    expect(parseExpression('t.* except (a, b.c)')).toMatchObject({ qualifier: ['t'], except: [['a'], ['b', 'c']] });
  });

  test('an origin spans its node', () => {
    const text = '1 + f(a,  b) * 2';
    const { start, end } = parseExpression(text).args[1].args[0].origin;
    expect(text.slice(start, end)).toBe('f(a,  b)');
  });
});

describe('queries', () => {
  test.each([
    ['select /*+ broadcast(a) */ 1 limit, 2 order from a where x', 'select(filter(a))'],
    ['table a union table b intersect table c minus table d', 'except(union(a, intersect(b, c)), d)'],
    ['select * from a except (select * from b) order by 1 limit 1', 'limit(sort(except(select(a), select(b))))'],
    ['from a, b left anti join c on x natural full outer join d', 'full(anti(inner(a, b), c), d)'],
    ['from a join (b cross join c) using (x)', 'inner(a, cross(b, c))'],
    ['from ((select 1) t join (select 2))', 'inner(alias(select(oneRow)), alias(select(oneRow)))'],
    ['from (values 1 as a join values 2 as b)', 'inner(alias(values), alias(values))'],
    ['from a select x cluster by x', 'sort(repartition(select(a)))'],
    ['from a, lateral explode(xs) t(x)', 'inner(a, alias(tableFunction))'],
    ['from a lateral view outer explode(m) t as k, v', 'lateralView(a)'],
    ["from a pivot (sum(x) s for y in ('p' as q))", 'pivot(a)'],
    ['from a unpivot include nulls ((v, w) for n in ((p, q) as r)) u', 'alias(unpivot(a))'],
    ['with a(x) as (values 1), b (table a) select * from b limit all', 'with(select(b))'],
  ])('%s', (sql, expected) => expect(outline(plan(sql))).toBe(expected));

  test.each([
    ['a, b with rollup', 'rollup', ['a', 'b']],
    ['cube(a, (b, c))', 'cube', ['a', 'b,c']],
    ['grouping sets ((a) + 1, rollup(b, c), ())', 'sets', ['+(a, 1)', 'b,c', 'b', '', '']],
  ])('GROUP BY %s', (clause, kind, sets) => {
    const [item] = plan(`select 1 group by ${clause}`).groupBy;
    expect([item.kind, item.sets.map((set) => set.map(show).join())]).toEqual([kind, sets]);
  });

  test.each([
    ["'orders/*.csv'", { paths: ['orders/*.csv'], options: {} }],
    ["'a b' with (Sep = ';', header = TRUE)", { paths: ['a b'], options: { sep: ';', header: 'true' } }],
    ["'a' options ('nullValue' 'NA')", { paths: ['a'], options: { nullvalue: 'NA' } }],
  ])('FROM %s', (source, reference) => expect(plan(`from ${source}`)).toEqual({ kind: 'files', reference }));
});

describe('statements', () => {
  const zone = (value) => ({ kind: 'set', key: 'spark.sql.session.timeZone', value });
  const reference = { paths: ['p'], format: 'csv', options: { schema: 'id int' } };
  test.each([
    ['create or replace temp view v (a) as select 1', { name: 'v', replace: true, query: { columns: ['a'] } }],
    ["create temporary view v (id int) using csv options (path 'p')", { query: { reference } }],
    ['drop view if exists v', { command: { kind: 'drop', what: 'view', name: ['v'], ifExists: true } }],
    ['set spark.sql.session.timeZone = America/Los_Angeles ;', zone('America/Los_Angeles')],
    ["set time zone 'UTC'", zone('UTC')],
    ["set time zone interval '-8:30' hour to minute", zone('-08:30')],
    ['reset a.b', { kind: 'reset', key: 'a.b' }],
    ['describe table t', { kind: 'describe', query: { name: ['t'] } }],
    ['explain formatted select 1', { kind: 'explain', query: { kind: 'select' } }],
    ['show tables', { command: { kind: 'showRelations', what: 'table' } }],
  ])('%s', (sql, expected) => expect(parseStatement(sql)).toMatchObject(expected));

  test('each statement of a script counts its own parameters', () => {
    expect(parseScript('; select ?;; select ? -- end').map(({ query }) => query.items[0].name)).toEqual([0, 0]);
  });

  test.each([
    ["select ';'; select 2 -- ;", ["select ';'"], 'select 2 -- ;'],
    ['select 1; /* done */\n', ['select 1'], ''],
    ["select 'a;", [], "select 'a;"],
    ['; /* a;', [], '/* a;'],
  ])('splits %j', (text, statements, rest) => expect(splitScript(text)).toEqual({ statements, rest }));
});

describe('types', () => {
  test.each([
    ['DEC', 'decimal(10,0)'],
    ['varchar(3)', 'string'],
    ['timestamp without time zone', 'timestamp_ntz'],
    ['map<long, struct<`a b` real, c: struct<>>>', 'map<bigint,struct<`a b`:float,c:struct<>>>'],
    ['interval hour to second', 'interval hour to second'],
  ])('%s', (text, expected) => expect(typeName(parseDataType(text))).toBe(expected));

  test.each(["struct int not null comment 'x'", 'struct<struct: int not null>'])('the schema %s', (ddl) => {
    expect(parseSchema(ddl)).toEqual([{ name: 'struct', type: { kind: 'int' }, nullable: false }]);
  });
});
