// The answers are those of Spark 4.1, in the zone America/Los_Angeles.
import { describe, expect, test } from 'vitest';
import { queryCases, raises, testSession } from '../sql-cases.js';
import { FIRST_TEXT, NO_OPERANDS, typedCases } from './typed-cases.js';

const cases = (table, options) => typedCases(table, { operands: FIRST_TEXT, ...options });
const json = (text) => `parse_json('${text}')`;
/** `[expression, JSON]` for an expression that gives a variant. */
const printing = (table, options) =>
  cases(
    table.map(([sql, text]) => (typeof text === 'object' && text ? [sql, text] : [`to_json(${sql})`, 'string', text])),
    options,
  );
const [MALFORMED, BAD_CAST, MISMATCH] = [
  'MALFORMED_RECORD_IN_PARSING',
  'INVALID_VARIANT_CAST',
  'DATATYPE_MISMATCH',
].map(raises);

describe('parse_json', () => {
  printing([
    [json('{"b": [1, {"d": null, "c": true}], "a": "x"}'), '{"a":"x","b":[1,{"c":true,"d":null}]}'],
    [json('[1.0,1.50,0.0,-0.0,-0,100.00,0.00000001]'), '[1,1.5,0,0,0,100,0.00000001]'],
    [json('[1e2,1E-2,1.0e10,1e400,-1e400]'), '[100.0,0.01,1.0E10,"Infinity","-Infinity"]'],
    [
      json('[127,128,-128,-129,32768,-32769,2147483648,-2147483649]'),
      '[127,128,-128,-129,32768,-32769,2147483648,-2147483649]',
    ],
    [
      json('[9223372036854775807,-9223372036854775808,12345678901234567890]'),
      '[9223372036854775807,-9223372036854775808,12345678901234567890]',
    ],
    [
      json('[123456789012345678901234567890123456789,0.123456789012345678901234567890123456789]'),
      '[1.2345678901234568E38,0.12345678901234568]',
    ],
    [
      json('[-1234567890.12345678,-1234567890123456789012345.678]'),
      '[-1234567890.12345678,-1234567890123456789012345.678]',
    ],
    [json('{"😀":1,"\\\\uffff":2,"é":3,"Z":4,"":5}'), '{"":5,"Z":4,"é":3,"😀":1,"\uffff":2}'],
    [json('"é\\\\n\\\\u001f\\\\"\\\\/"'), '"é\\n\\u001F\\"/"'],
    [json('{"a":1} x'), '{"a":1}'],
    [json('1 2'), '1'],
    [json('null'), 'null'],
    [json('[{}, []]'), '[{},[]]'],
    ['parse_json(NULL)', null],
    ...['', '1x', '{"a":', '[1,]', '01', 'NaN', "{\\'a\\':1}", '{"a":1,"a":2}', '[{"a":1,"\\\\u0061":2}]'].flatMap(
      (text) => [
        [json(text), MALFORMED],
        [`try_${json(text)}`, null],
      ],
    ),
    ['parse_json(1)', MISMATCH],
  ]);
  cases([
    ["length(parse_json(repeat('[', 1000) || repeat(']', 1000))::string)", 'int', '2000'],
    ["parse_json(repeat('[', 1001) || repeat(']', 1001))", MALFORMED],
    ["array(parse_json(repeat('[', 1000) || repeat(']', 1000)))::variant", raises('VARIANT_SIZE_LIMIT')],
    ["binary(repeat(repeat('a', 1000), 135000))::variant IS NULL", raises('VARIANT_SIZE_LIMIT')],
  ]);
  test('the last of a repeated key stands where a setting allows it', async () => {
    const session = testSession({ config: { 'spark.sql.variant.allowDuplicateKeys': 'true' } });
    const text = '{"b":1,"a":2,"b":[3]}';
    const [row] = await session.sql(`SELECT ${json(text)} AS p, from_json('${text}', 'variant') AS f`).collect();
    expect(row).toEqual({ p: { a: 2, b: [3] }, f: { a: 2, b: [3] } });
  });
});

describe('paths', () => {
  const doc = json('{"a": {"b c": [10, {"d": null}]}, "x.y": 1, "": 2, "A": 3}');
  printing([
    [`variant_get(${doc}, '$.a.b c[0]')`, '10'],
    [`variant_get(${doc}, '$["a"][\\'b c\\'][1]')`, '{"d":null}'],
    [`variant_get(${doc}, '$.a.b c[1].d')`, 'null'],
    [`variant_get(${doc}, '$[""]')`, '2'],
    ...['$.b', '$[0]', '$.a.b c[2]', '$.a.b c.d', '$.x.y', '$.A.a'].map((path) => [
      `variant_get(${doc}, '${path}')`,
      null,
    ]),
    [`variant_get(${doc}, NULL)`, null],
    [`${doc}:A`, '3'],
    [`${doc}:['x.y']`, '1'],
    [`${doc}:a.\`b c\`[1]:d`, 'null'],
    [`coalesce(${doc}:b, ${doc}:a['b c'])`, '[10,{"d":null}]'],
    [`coalesce(${doc}:b, 'none')`, '"none"'],
    ...['', 'a', '$.', '$[*]', '$[-1]', ' $'].map((path) => [
      `try_variant_get(${doc}, '${path}')`,
      raises('INVALID_VARIANT_GET_PATH'),
    ]),
    ["variant_get('{}', '$')", MISMATCH],
    [`${doc}.a`, raises('INVALID_EXTRACT_BASE_FIELD_TYPE')],
    [`${doc}:[-1]`, raises('PARSE_SYNTAX_ERROR')],
  ]);
  cases([
    [`variant_get(${doc}, '$.a', '\`b c\` array<string>')`, 'struct<b c:array<string>>', '{[10, {"d":null}]}'],
    [`variant_get(${doc}, '$.a', 'int')`, BAD_CAST],
    [`try_variant_get(${doc}, '$.a', 'int')`, 'int', null],
    [`variant_get(${doc}, '$', 'interval day')`, MISMATCH],
    [`variant_get(${doc}, '$', NULL)`, raises('INVALID_SCHEMA')],
    [`is_variant_null(${doc}:a['b c'][1].d)`, 'boolean', 'true'],
    [`is_variant_null(${doc}:b)`, 'boolean', 'false'],
    [`is_variant_null(${doc})`, 'boolean', 'false'],
  ]);
  test('name their columns by the last key', async () => {
    const items = "v:a.b, v:a['c'][0]::int, v:[0], v:a::int::string, variant_get(v, '$.a', 'int'), struct(v:d)";
    const schema = await testSession()
      .sql(`SELECT ${items} FROM (SELECT ${json('1')} v)`)
      .schema();
    expect(schema.map(({ name }) => name)).toEqual([
      'b',
      'c',
      'variant_get(v, $[0])',
      'CAST(CAST(variant_get(v, $.a) AS a AS INT) AS STRING)',
      'variant_get(v, $.a)',
      'struct(variant_get(v, $.d) AS d)',
    ]);
    expect(schema[5].type.fields[0].name).toBe('d');
  });
});

describe.each([true, false])('casts from a variant, with ANSI mode %s', (ansi) => {
  const moment = "timestamp'2020-01-02 03:04:05'::variant";
  const fitting = [
    [json('1.50'), 'string', '1.5'],
    [json('1e2'), 'string', '100.0'],
    [json('"a"'), 'string', 'a'],
    [json('[null]'), 'string', '[null]'],
    [json('null'), 'string', null],
    [json('null'), 'array<variant>', null],
    [moment, 'string', '2020-01-02 03:04:05'],
    [`array(${moment})::variant`, 'string', '["2020-01-02 03:04:05-08:00"]'],
    ["x'41'::variant", 'string', 'A'],
    [json('-1.9'), 'int', '-1'],
    [json('"12"'), 'int', '12'],
    [json('true'), 'int', '1'],
    [json('1.5e0'), 'bigint', '1'],
    [json('0.5'), 'boolean', 'true'],
    [json('"yes"'), 'boolean', 'true'],
    [json('1.005'), 'decimal(3,2)', '1.01'],
    [json('7'), 'decimal(3,2)', '7.00'],
    [json('0.1'), 'double', '0.1'],
    [json('1e300'), 'float', 'Infinity'],
    [json('1'), 'timestamp', '1969-12-31 16:00:01'],
    [json('1.5'), 'timestamp', '1969-12-31 16:00:01.5'],
    [json('"2020-01-01"'), 'date', '2020-01-01'],
    [json('"a"'), 'binary', 'a'],
    [moment, 'bigint', '1577963045'],
    [moment, 'date', '2020-01-02'],
    [json('[1,null,"a",{"b":2}]'), 'array<variant>', '[1, null, "a", {"b":2}]'],
    [json('[[1],null,[]]'), 'array<array<int>>', '[[1], null, []]'],
    [json('{"b":[1],"a":null}'), 'map<string,string>', '{a -> null, b -> [1]}'],
    [json('{"a":"1","B":1,"v":[2]}'), 'struct<a:int,b:int,v:variant>', '{1, null, [2]}'],
  ];
  const misfits = [
    [json('"1.5"'), 'int'],
    [json('300'), 'tinyint'],
    [json('12345.678'), 'decimal(3,2)'],
    [json('1'), 'date'],
    [json('1'), 'binary'],
    [json('1'), 'timestamp_ntz'],
    [json('true'), 'timestamp'],
    [json('9223372036854775807'), 'timestamp'],
    [json('92233720368547758.5'), 'timestamp'],
    [json('"today"'), 'date'],
    ["date'2020-01-01'::variant", 'int'],
    [json('[1]'), 'int'],
    [json('1'), 'array<int>'],
    [json('{}'), 'array<variant>'],
    [json('[]'), 'struct<a:int>'],
    [json('[1,"x",null]'), 'array<int>', '[1, null, null]'],
    [json('{"a":"x"}'), 'struct<a:int>', '{null}'],
  ];
  cases(
    [
      ...fitting.map(([variant, type, text]) => [`cast(${variant} AS ${type})`, type, text]),
      ...misfits.flatMap(([variant, type, text = null]) => [
        [`cast(${variant} AS ${type})`, BAD_CAST],
        [`try_cast(${variant} AS ${type})`, type, text],
      ]),
      [`array(${json('"2"')}, NULL)::array<int>`, 'array<int>', '[2, null]'],
      [`upper(${json('"a"')})`, 'string', 'A'],
      [`${json('1')}::map<int,int>`, MISMATCH],
      [`${json('1')} + 1`, MISMATCH],
    ],
    { ansi },
  );
});

describe('casts to a variant', () => {
  printing(
    [
      ['array(1, NULL)::variant', '[1,null]'],
      ["'[1]'::variant", '"[1]"'],
      ['array(1)::array<variant>', '[1]'],
      ['NULL::variant', null],
      [
        "to_variant_object(named_struct('b', 1Y, 'a', array(map('k', parse_json('{\"z\":1}')))))",
        '{"a":[{"k":{"z":1}}],"b":1}',
      ],
      [
        "to_variant_object(named_struct('b', x'0102ff', 'f', 1.1F, 'n', double('nan'), 'd', 100.10))",
        '{"b":"AQL/","d":100.1,"f":1.1,"n":"NaN"}',
      ],
      [
        "to_variant_object(array(timestamp'2020-01-02 03:04:05.120', timestamp'1800-01-01'))",
        '["2020-01-02 03:04:05.12-08:00","1800-01-01 00:00:00-07:52"]',
      ],
      [
        "to_variant_object(struct(date'+12345-01-01', timestamp_ntz'2020-01-02 03:04:00'))",
        '{"col1":"+12345-01-01","col2":"2020-01-02 03:04:00"}',
      ],
      ["to_variant_object(named_struct('a', 1, 'a', 2))", raises('VARIANT_DUPLICATE_KEY')],
      ...['struct(1)', "map('a', 1)", 'array(struct(1))', 'array(NULL)', 'interval 1 day'].map((value) => [
        `cast(${value} AS variant)`,
        MISMATCH,
      ]),
      ...['1', 'NULL', 'map(1, 1)', 'struct(NULL)', json('[]')].map((value) => [
        `to_variant_object(${value})`,
        MISMATCH,
      ]),
    ],
    { operands: NO_OPERANDS },
  );
});

describe('schema_of_variant', () => {
  cases(
    [
      [json('1.50'), 'DECIMAL(2,1)'],
      [json('0.0'), 'DECIMAL(1,0)'],
      [json('100.00'), 'DECIMAL(3,0)'],
      [json('0.001'), 'DECIMAL(3,3)'],
      [json('null'), 'VOID'],
      [json('[{}, null]'), 'ARRAY<OBJECT<>>'],
      [json('[1,1.5]'), 'ARRAY<DECIMAL(21,1)>'],
      [json('[1.5,1e5]'), 'ARRAY<DOUBLE>'],
      [json('[1,0.12345678901234567890123]'), 'ARRAY<DOUBLE>'],
      [json('[[1],{}]'), 'ARRAY<VARIANT>'],
      [json('[{"b":1},{"a b":[]},{"b":true}]'), 'ARRAY<OBJECT<`a b`: ARRAY<VOID>, b: VARIANT>>'],
      ['array(1F::variant, 1::variant)::variant', 'ARRAY<FLOAT>'],
      ['array(1F::variant, 1.5::variant)::variant', 'ARRAY<DOUBLE>'],
      ["array(date'2020-01-01'::variant, timestamp_ntz'2020-01-01'::variant)::variant", 'ARRAY<TIMESTAMP_NTZ>'],
      ['NULL', null],
    ].map(([variant, text]) => [`schema_of_variant(${variant})`, 'string', text]),
  );
});

describe('from_json and from_csv', () => {
  printing([
    [`from_json('{"a":{"b":1},"c":null}', 'a variant, c variant, d variant')`, '{"a":{"b":1},"c":null}'],
    [`from_json('null', 'variant')`, 'null'],
    [`from_json("{'a':NaN} x", 'variant')`, '{"a":"NaN"}'],
    [`from_json('{"a":', 'variant')`, null],
    [`from_json('{"a":', 'variant', map('mode', 'FAILFAST'))`, MALFORMED],
    [`from_json('{"v":{"a":1,"a":2},"b":1}', 'v variant, b int')`, '{"b":1}'],
    [`from_json('[{"a":1}]', 'v variant', map('singleVariantColumn', 'v'))`, '{"v":[{"a":1}]}'],
    [`from_json('{}', 'a int', map('singleVariantColumn', 'v'))`, raises('INVALID_SINGLE_VARIANT_COLUMN')],
    [`from_csv('1.50,,x', 'a variant, b variant, c variant, d variant')`, '{"a":1.5,"b":null,"c":"x"}'],
    [
      `from_csv('007,TRUE,1e3,1e400,2024-01-31,2024-01-31 01:02:03', 'v variant', map('singleVariantColumn', 'v'))`,
      '{"v":{"_c0":7,"_c1":true,"_c2":1000,"_c3":"1e400","_c4":"2024-01-31","_c5":"2024-01-31 01:02:03-08:00"}}',
    ],
    [`to_csv(struct(${json('1')}))`, MISMATCH],
  ]);
});

describe('in queries', () => {
  const setup = [
    `CREATE TEMP VIEW t AS SELECT id, parse_json(text) AS v FROM VALUES
      (1, '{"k": "a", "items": [{"n": 1}, {"n": 5}]}'), (2, '{"k": "b", "items": [{"n": "x"}, 7], "z": 1.5}'),
      (3, '{"k": "a", "items": []}'), (4, 'null'), (5, NULL) AS x(id, text)`,
  ];
  const refused = (code, ...queries) => queries.map((sql) => [sql, raises(code)]);
  queryCases(
    [
      [
        'SELECT v:k::string, count(*) FROM t GROUP BY v:k::string ORDER BY k',
        [
          [null, 2],
          ['a', 2],
          ['b', 1],
        ],
      ],
      ['SELECT v:items FROM t ORDER BY id DESC', [[null], [null], [[]], [[{ n: 'x' }, 7]], [[{ n: 1 }, { n: 5 }]]]],
      [
        "SELECT id, variant_get(v, if(id = 1, '$.items[1].n', '$.k'), 'string') FROM t WHERE id < 3",
        [
          [1, '5'],
          [2, 'b'],
        ],
      ],
      ['SELECT id FROM t WHERE exists(v:items::array<variant>, i -> try_cast(i:n AS int) > 4)', [[1]]],
      ['SELECT id FROM t WHERE forall(v:items::array<variant>, i -> i:n::int > 0)', BAD_CAST],
      ['SELECT transform(v:items::array<variant>, i -> i:n) FROM t WHERE id < 4', [[[1, 5]], [['x', null]], [[]]]],
      ['SELECT filter(v:items::array<variant>, i -> i:n IS NULL) FROM t WHERE id = 2', [[[7]]]],
      [
        'SELECT aggregate(v:items::array<variant>, v, (last, i) -> coalesce(i:n, last)) FROM t WHERE id < 3',
        [[5], ['x']],
      ],
      [
        'SELECT id, e.* FROM t, LATERAL variant_explode(v) e WHERE pos > 0',
        [
          [1, 1, 'k', 'a'],
          [2, 1, 'k', 'b'],
          [2, 2, 'z', 1.5],
          [3, 1, 'k', 'a'],
        ],
      ],
      [
        'SELECT id, e.* FROM t, LATERAL variant_explode_outer(input => v:items) e WHERE id > 1',
        [[2, 0, null, { n: 'x' }], [2, 1, null, 7], ...[3, 4, 5].map((id) => [id, null, null, null])],
      ],
      ['SELECT schema_of_variant_agg(v) FROM t', [['OBJECT<items: ARRAY<VARIANT>, k: STRING, z: DECIMAL(2,1)>']]],
      [
        'SELECT id > 1, schema_of_variant_agg(v:items[0]) FROM t GROUP BY 1',
        [
          [false, 'OBJECT<n: BIGINT>'],
          [true, 'OBJECT<n: STRING>'],
        ],
      ],
      [
        `SELECT schema_of_variant_agg(parse_json(col)) FROM explode(array('{"b":[1.5]}', '{"b":[2.5]}', '{"b":[2.5,10.25]}',
          '{"a":null,"b":null}', '{"a":1}', '{"a":2,"c":{}}', '{"c":[]}'))`,
        [['OBJECT<a: BIGINT, b: ARRAY<DECIMAL(4,2)>, c: VARIANT>']],
      ],
      ['SELECT schema_of_variant_agg(v) FROM t WHERE id > 5', [['VOID']]],
      ['SELECT max_by(v:k, -id), count(DISTINCT v:k), size(collect_list(v)) FROM t', [['a', 2, 4]]],
      ['SELECT lag(v:k) OVER (ORDER BY id) FROM t WHERE id < 3', [[null], ['a']]],
      [
        'SELECT t.id, u.v:k FROM t JOIN t u ON t.id = u.id + 1 WHERE t.id < 4',
        [
          [2, 'a'],
          [3, 'b'],
        ],
      ],
      ['SELECT id FROM t WHERE EXISTS (SELECT 1 FROM t u WHERE u.id = t.v:z::int)', [[2]]],
      ["SELECT v FROM t WHERE id = 4 UNION ALL SELECT 'x'", [[null], ['x']]],
      ...refused(
        'GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE',
        'SELECT 1 FROM t GROUP BY v',
        'SELECT array(v), count(*) FROM t GROUP BY ALL',
      ),
      ...refused(
        'UNSUPPORTED_FEATURE.SET_OPERATION_ON_VARIANT_TYPE',
        'SELECT DISTINCT struct(v) FROM t',
        ...['UNION', 'INTERSECT', 'EXCEPT ALL'].map((operation) => `SELECT v FROM t ${operation} SELECT v FROM t`),
      ),
      ...refused(
        'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE',
        'SELECT v FROM t ORDER BY v',
        'SELECT 1 FROM t JOIN t u USING (v)',
        ...['v <=> v', 'v IN (v)', 'v IN (SELECT v FROM t)', 'max(v)', 'array_distinct(array(v))'].map(
          (item) => `SELECT ${item} FROM t`,
        ),
      ),
      ...refused('EXPRESSION_TYPE_IS_NOT_ORDERABLE', 'SELECT count(*) OVER (PARTITION BY v) FROM t'),
      ...refused('UNSUPPORTED_FEATURE.PARTITION_BY_VARIANT', 'SELECT v FROM t DISTRIBUTE BY v'),
      ...refused('DATATYPE_MISMATCH.HASH_VARIANT_TYPE', 'SELECT hash(array(v)) FROM t'),
      ...refused('DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE', 'SELECT map(v, 1) FROM t'),
    ],
    { setup },
  );
});

describe('results', () => {
  const session = testSession({ config: { 'spark.sql.session.timeZone': 'Asia/Tokyo' } });

  test('toArrow gives JSON text in a marked field, at any depth', async () => {
    const table = await session
      .sql(`SELECT timestamp'2020-01-02 09:00:00'::variant AS v, array(${json('"a"')}, NULL) AS xs`)
      .toArrow();
    const [v, xs] = table.schema.fields;
    for (const field of [v, xs.type.children[0]])
      expect([String(field.type), field.metadata.get('ARROW:extension:name')]).toEqual(['Utf8', 'arrow.json']);
    expect([table.get(0).v, [...table.get(0).xs]]).toEqual(['"2020-01-02 00:00:00+00:00"', ['"a"', null]]);
  });

  test('collect gives the JSON value, and rounds no integer', async () => {
    const [{ v }] = await session.sql(`SELECT ${json('{"__proto__": [1.5, 1e3], "b": null}')} AS v`).collect();
    expect(Object.entries(v)).toEqual([
      ['__proto__', [1.5, 1000]],
      ['b', null],
    ]);
    const large = session.sql(`SELECT ${json('[1, 9007199254740993]')} AS v`);
    await expect(large.collect()).rejects.toMatchObject({ code: 'BIGINT_NOT_A_SAFE_NUMBER' });
    expect(await large.collect({ int64: 'bigint' })).toEqual([{ v: [1, 9007199254740993n] }]);
  });

  test('a split and a profile take a variant column', async () => {
    const frame = session.sql('SELECT id, to_variant_object(struct(id)) AS v FROM range(20)');
    const counts = await Promise.all((await frame.randomSplit([1, 1], 7)).map((part) => part.count()));
    expect(counts[0] + counts[1]).toBe(20);
    expect((await frame.profile()).paths.at(-1)).toMatchObject({ path: 'v', type: 'variant', count: 20 });
  });

  test("a program's values become variants, in every width of offsets and keys", async () => {
    const wide = Object.fromEntries(Array.from({ length: 70_000 }, (_, i) => [`key ${(i * 7919) % 70_001}`, [i]]));
    const rows = [{ a: [1, 'x'.repeat(64), null, 2.5] }, wide, 'text', null].map((v) => ({ v }));
    const frame = session.fromRows(rows, 'v variant');
    expect(await frame.collect()).toEqual(rows);
    expect(await frame.selectExpr('parse_json(to_json(v)) AS v').collect()).toEqual(rows);
    expect(await frame.selectExpr("v:['key 7919'] AS v").where('v IS NOT NULL').collect()).toEqual([{ v: [1] }]);
    expect(() => session.fromRows([{ v: { a: [() => 1] } }], 'v variant')).toThrow(/\.a\[0\]/);
  });
});
