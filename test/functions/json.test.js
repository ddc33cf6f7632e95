// The answers are those of Spark 4.1. Where its error has no class, the code is Partwise's own.
import { describe } from 'vitest';
import { raises } from '../sql-cases.js';
import { FIRST_TEXT, NO_OPERANDS, typedCases } from './typed-cases.js';

const cases = (table, options) => typedCases(table, { zone: 'UTC', operands: FIRST_TEXT, ...options });

describe('from_json', () => {
  cases([
    ["from_json('', 'a int')", 'struct<a:int>', null],
    ["from_json(' ', 'array<int>')", 'array<int>', null],
    ["from_json('null', 'a int')", 'struct<a:int>', '{null}'],
    ["from_json('null', 'array<int>')", 'array<int>', null],
    ["from_json('1', 'a int')", 'struct<a:int>', '{null}'],
    [`from_json('[{"a":1}]', 'a int')`, 'struct<a:int>', '{null}'],
    [`from_json('{"a":1}', 'array<struct<a:int>>')`, 'array<struct<a:int>>', '[{1}]'],
    [`from_json('{"a":1', 'a int')`, 'struct<a:int>', '{null}'],
    [`from_json('{"a":1} x', 'a int')`, 'struct<a:int>', '{1}'],
    [`from_json('{"a":1,"b":x}', 'a int,b int')`, 'struct<a:int,b:int>', '{null, null}'],
    [`from_json('{"a":1,}', 'a int')`, 'struct<a:int>', '{null}'],
    [`from_json('{"a":"1","b":2}', 'a int,b int')`, 'struct<a:int,b:int>', '{null, 2}'],
    [`from_json('{"A":1}', 'a int')`, 'struct<a:int>', '{null}'],
    [`from_json('{"a":1,"a":2}', 'a int')`, 'struct<a:int>', '{2}'],
    [`from_json('{"a":1,"a":"x"}', 'a int')`, 'struct<a:int>', '{1}'],
    [
      `from_json('{"a":1.0,"b":200,"c":3000000000,"d":9223372036854775807}', 'a int,b tinyint,c int,d bigint')`,
      'struct<a:int,b:tinyint,c:int,d:bigint>',
      '{null, -56, null, 9223372036854775807}',
    ],
    [`from_json('{"a":[1,"x",2],"b":2}', 'a array<int>,b int')`, 'struct<a:array<int>,b:int>', '{null, 2}'],
    [
      `from_json('{"a":[{"x":1},{"x":"b"}],"b":2}', 'a array<struct<x:int>>,b int')`,
      'struct<a:array<struct<x:int>>,b:int>',
      '{[{1}, {null}], 2}',
    ],
    [
      `from_json('{"a":[{"x":1},5,{"x":2}],"b":2}', 'a array<struct<x:int>>,b int')`,
      'struct<a:array<struct<x:int>>,b:int>',
      '{null, 2}',
    ],
    [`from_json('[{"x":1},{"x":"b"}]', 'array<struct<x:int>>')`, 'array<struct<x:int>>', '[{1}, {null}]'],
    [`from_json('{"x":"b"}', 'array<struct<x:int>>')`, 'array<struct<x:int>>', '[{null}]'],
    [
      `from_json('{"a":{"x":1,"y":"b"},"b":2}', 'a map<string,int>,b int')`,
      'struct<a:map<string,int>,b:int>',
      '{null, 2}',
    ],
    [`from_json('{"x":1,"y":"b"}', 'map<string,int>')`, 'map<string,int>', null],
    [`from_json('{"x":{"a":"b"}}', 'map<string,struct<a:int>>')`, 'map<string,struct<a:int>>', '{x -> {null}}'],
    [`from_json('{"x":null}', 'map<string,int>')`, 'map<string,int>', '{x -> null}'],
    [`from_json('[[1],["a"]]', 'array<array<int>>')`, 'array<array<int>>', null],
    [`from_json('{"a":{"x":"q","y":1}}', 'a struct<x:int,y:int>')`, 'struct<a:struct<x:int,y:int>>', '{{null, 1}}'],
    [
      `from_json('{"a":"NaN","b":"1.5","c":-Infinity,"d":1e400,"e":"+INF","f":-0,"g":-0.0}', 'a double,b double,c float,d double,e double,f double,g double')`,
      'struct<a:double,b:double,c:float,d:double,e:double,f:double,g:double>',
      '{NaN, null, -Infinity, Infinity, Infinity, 0.0, -0.0}',
    ],
    [
      `from_json('{"a":1.255,"b":"1,000.5","c":1e2,"d":12345,"e":""}', 'a decimal(5,2),b decimal(6,1),c decimal(5,0),d decimal(3,0),e decimal(3,0)')`,
      'struct<a:decimal(5,2),b:decimal(6,1),c:decimal(5,0),d:decimal(3,0),e:decimal(3,0)>',
      '{1.26, 1000.5, 100, null, null}',
    ],
    [`from_json('{"a":"true","b":true}', 'a boolean,b boolean')`, 'struct<a:boolean,b:boolean>', '{null, true}'],
    [
      String.raw`from_json('{"a":true,"b":[1, "😀"],"c":1e2,"d":"\\u00e9\\n"}', 'a string,b string,c string,d string')`,
      'struct<a:string,b:string,c:string,d:string>',
      '{true, [1,"\\uD83D\\uDE00"], 100.0, é\n}',
    ],
    [`from_json('{"a":"YQ==","b":"YQ"}', 'a binary,b binary')`, 'struct<a:binary,b:binary>', '{a, null}'],
    [
      `from_json('{"a":1,"b":"2020-01-01T01:02:03.5+01:00","c":"2020-01-01","d":"x"}', 'a timestamp,b timestamp,c timestamp_ntz,d timestamp')`,
      'struct<a:timestamp,b:timestamp,c:timestamp_ntz,d:timestamp>',
      '{1970-01-01 00:00:01, 2020-01-01 00:02:03.5, 2020-01-01 00:00:00, null}',
    ],
    [
      `from_json('{"a":"2020-1-1","b":1,"c":"2020-01-01T00","d":"18000"}', 'a date,b date,c date,d date')`,
      'struct<a:date,b:date,c:date,d:date>',
      '{2020-01-01, null, 2020-01-01, +18000-01-01}',
    ],
    [`from_json('{"a":"2020-01-01"}', 'a date', map('dateFormat', 'dd/MM/yyyy'))`, 'struct<a:date>', '{null}'],
    [
      `from_json('{"a":"2020-01-01 00:00:00"}', 'a timestamp', map('timeZone', 'Asia/Tokyo'))`,
      'struct<a:timestamp>',
      '{2019-12-31 15:00:00}',
    ],
    [`from_json('{"a":"2020-01-01T00:00:00Z"}', 'a timestamp_ntz')`, 'struct<a:timestamp_ntz>', '{null}'],
    [`from_json("{'a':1}", 'a int')`, 'struct<a:int>', '{1}'],
    ["from_json('{a:1}', 'a int')", 'struct<a:int>', '{null}'],
    [
      "from_json('{a:01/*x*/}', 'a int', map('allowUnquotedFieldNames', 'true', 'allowComments', 'true', 'allowNumericLeadingZeros', 'true'))",
      'struct<a:int>',
      '{1}',
    ],
    [`from_json('{"a":"x"}', 'a int', map('mode', 'failfast'))`, raises('MALFORMED_RECORD_IN_PARSING')],
    [
      `from_json('{"a":"x","b":1}', 'a int,b int,_corrupt_record string')`,
      'struct<a:int,b:int,_corrupt_record:string>',
      `{null, 1, {"a":"x","b":1}}`,
    ],
    [`from_json('{"a":1}', 'a int,_corrupt_record string')`, 'struct<a:int,_corrupt_record:string>', '{1, null}'],
    [String.raw`from_json('{"a":"x\ny"}', 'a string')`, 'struct<a:string>', '{null}'],
    ["from_json('{}', NULL)", raises('INVALID_SCHEMA')],
    ["from_json('{}', 'a int not null')", 'struct<a:int>', '{null}'],
    [`from_json('{"a":1}', schema_of_json('{"a":1}'))`, 'struct<a:bigint>', '{1}'],
    [`from_json('{"a":"1"}', 'a interval day')`, 'struct<a:interval day>', "{INTERVAL '1' DAY}"],
    [`from_json('{"a":1}', 'a InvalidType')`, raises('PARSE_SYNTAX_ERROR')],
    [`from_json('{"a":1}', 'Array<int')`, raises('PARSE_SYNTAX_ERROR')],
    [`from_json('{"d":"02-29"}', 'd date', map('dateFormat', 'MM-dd'))`, 'struct<d:date>', '{null}'],
    [`from_json('{"t":"02-29"}', 't timestamp', map('timestampFormat', 'MM-dd'))`, 'struct<t:timestamp>', '{null}'],
  ]);
  cases(
    [
      ["from_json(NULL, 'a int')", 'struct<a:int>', null],
      ["from_json(1, 'a int')", raises('DATATYPE_MISMATCH')],
    ],
    { operands: NO_OPERANDS },
  );
});

describe('to_json', () => {
  cases(
    [
      ['to_json(NULL)', 'string', null],
      ['to_json(cast(NULL AS array<int>))', 'string', null],
      ['to_json(struct(NULL, 1))', 'string', `{"col2":1}`],
      ["to_json(struct(NULL, 1), map('ignoreNullFields', 'false'))", 'string', `{"col1":null,"col2":1}`],
      ["to_json(map('a', NULL))", 'string', `{"a":null}`],
      ['to_json(array(NULL))', 'string', '[null]'],
      [
        "to_json(struct(1.50, 0.00000001, 1e10, 1.5f, double('nan'), float('-inf'), x'61', true, 9223372036854775807))",
        'string',
        `{"col1":1.50,"col2":1E-8,"col3":1.0E10,"col4":1.5,"col5":"NaN","col6":"-Infinity","col7":"YQ==","col8":true,"col9":9223372036854775807}`,
      ],
      [String.raw`to_json(array('a"\\/\n\t\u0001\u001f\u007fé'))`, 'string', '["a\\"\\\\/\\n\\t\\u0001\\u001Fé"]'],
      [
        "to_json(struct(date'2020-01-01', timestamp'2020-01-01 01:02:03.456789', timestamp_ntz'2020-01-01 00:00:00'))",
        'string',
        `{"col1":"2020-01-01","col2":"2020-01-01T01:02:03.456Z","col3":"2020-01-01T00:00:00.000"}`,
      ],
      [
        "to_json(struct(timestamp'2020-01-01 01:02:03'), map('timeZone', 'Asia/Kolkata'))",
        'string',
        `{"col1":"2020-01-01T06:32:03.000+05:30"}`,
      ],
      ["to_json(struct(date'2020-01-01'), map('dateFormat', 'd/M/y'))", 'string', `{"col1":"1/1/2020"}`],
      [
        "to_json(struct(interval 1 day, interval '1-2' year to month, make_interval(1)))",
        'string',
        `{"col1":"INTERVAL '1' DAY","col2":"INTERVAL '1-2' YEAR TO MONTH","col3":"1 years"}`,
      ],
      ["to_json(map(date'2020-01-01', 1))", 'string', `{"18262":1}`],
      ['to_json(map(1.5d, 1))', 'string', `{"1.5":1}`],
      ["to_json(map(array('a'), 1))", 'string', `{"[a]":1}`],
      [
        "to_json(array(struct(1), struct(2)), map('pretty', 'true'))",
        'string',
        '[ {\n  "col1" : 1\n}, {\n  "col1" : 2\n} ]',
      ],
      ["to_json('a')", raises('DATATYPE_MISMATCH')],
      ['to_json(map())', 'string', '{}'],
      ['to_json(array(1), NULL)', raises('INVALID_OPTIONS')],
    ],
    { operands: NO_OPERANDS },
  );
});

describe('paths and keys', () => {
  cases([
    [`get_json_object('{"a":1}', '$')`, 'string', `{"a":1}`],
    [`get_json_object('"a"', '$')`, 'string', 'a'],
    ["get_json_object('null', '$')", 'string', 'null'],
    [`get_json_object('{"a":null}', '$.a')`, 'string', null],
    ["get_json_object('[null]', '$[0]')", 'string', 'null'],
    [`get_json_object('{"a":1}', 'a')`, 'string', null],
    [`get_json_object('{"a":1}', '$.*')`, 'string', null],
    [`get_json_object('{"a":1}', '$.')`, 'string', null],
    [`get_json_object('{"a b":1}', "$['a b']")`, 'string', '1'],
    [`get_json_object('{"a b":1}', '$.a b')`, 'string', '1'],
    [`get_json_object('{"a":1}', '$. a')`, 'string', '1'],
    [`get_json_object('{"a":1}', '$.a ')`, 'string', null],
    [`get_json_object('{"a":1}', ' $.a')`, 'string', null],
    ["get_json_object('[1]', '$[ 0 ]')", 'string', null],
    ["get_json_object('[1]', '$[-1]')", 'string', null],
    [`get_json_object('["a"]', '$[*]')`, 'string', `"a"`],
    ["get_json_object('[]', '$[*]')", 'string', null],
    ["get_json_object('[[1,2],[3,[4]]]', '$[*][*]')", 'string', '[1,2,3,4]'],
    ["get_json_object('[[1,2],[3]]', '$[*][0]')", 'string', '[1,3]'],
    ["get_json_object('[[1],[3]]', '$[0][*]')", 'string', '[1]'],
    [`get_json_object('[{"a":[1]},{"a":[]},{"a":[2,3]}]', '$[*].a[*]')`, 'string', '[[1],[],[2,3]]'],
    [`get_json_object('[{"a":[1]},{"a":[]}]', '$[*].a[*]')`, 'string', '[1],[]'],
    [`get_json_object('[{"a":"x"},{"b":1}]', '$[*].a')`, 'string', `"x"`],
    [`get_json_object('{"a":1,"a":2}', '$.a')`, 'string', '1'],
    [`get_json_object('{"a":1,"b":', '$.a')`, 'string', null],
    [`get_json_object('{"a":1}x', '$.a')`, 'string', '1'],
    [`get_json_object('{"a":NaN}', '$.a')`, 'string', null],
    [String.raw`get_json_object("{'a':'x\ny'}", '$.a')`, 'string', 'x\ny'],
    [
      `get_json_object('{"a":123456789012345678901234567890,"b":0.12345678901234567890}', '$')`,
      'string',
      `{"a":123456789012345678901234567890,"b":0.12345678901234568}`,
    ],
    [String.raw`get_json_object('{"\\u0061":"\\"😀"}', '$.a')`, 'string', `"😀`],
    ["get_json_object(1, '$')", raises('DATATYPE_MISMATCH')],
    ["get_json_object('1', NULL)", 'string', null],
    ["get_json_object('', '$')", 'string', null],
    ["get_json_object('1x', '$')", 'string', null],
    [`json_array_length("['a']")`, 'int', '1'],
    ["json_array_length('[1,]')", 'int', null],
    ["json_array_length('[NaN]')", 'int', null],
    [`json_object_keys('{"a":1,"a":2}')`, 'array<string>', '[a, a]'],
    ["json_object_keys('[1]')", 'array<string>', null],
  ]);
});

describe('schema_of_json', () => {
  cases(
    [
      [
        `schema_of_json('{"b":1,"a":null,"c":[],"d":{},"e":[1,"a"],"f":[{"x":1},{"y":1.5}],"g h":12345678901234567890123,"i":[1,12345678901234567890],"j":""}')`,
        'string',
        'STRUCT<a: STRING, b: BIGINT, c: ARRAY<STRING>, e: ARRAY<STRING>, f: ARRAY<STRUCT<x: BIGINT, y: DOUBLE>>, `g h`: DECIMAL(23,0), i: ARRAY<DECIMAL(20,0)>, j: STRING>',
      ],
      ["schema_of_json('1')", 'string', 'BIGINT'],
      ["schema_of_json('')", 'string', 'STRING'],
      ["schema_of_json('{}')", 'string', 'STRUCT<>'],
      ["schema_of_json('[]')", 'string', 'ARRAY<STRING>'],
      ["schema_of_json('[{}]')", 'string', 'ARRAY<STRUCT<>>'],
      ["schema_of_json('{')", raises('MALFORMED_RECORD_IN_PARSING')],
      ['schema_of_json(NULL)', raises('DATATYPE_MISMATCH')],
      ['schema_of_json(1)', raises('DATATYPE_MISMATCH')],
      [
        `schema_of_json('{"a":1.50,"b":01}', map('prefersDecimal', 'true', 'allowNumericLeadingZeros', 'true'))`,
        'string',
        'STRUCT<a: DECIMAL(3,2), b: BIGINT>',
      ],
      [`schema_of_json('{"a":1}', map('primitivesAsString', 'true'))`, 'string', 'STRUCT<a: STRING>'],
      [
        `schema_of_json('{"a":"2020-01-01 00:00:00"}', map('inferTimestamp', 'true'))`,
        'string',
        'STRUCT<a: TIMESTAMP>',
      ],
      [`schema_of_json('["",1]')`, 'string', 'ARRAY<BIGINT>'],
      ['schema_of_json(cast(NULL AS string))', raises('DATATYPE_MISMATCH')],
    ],
    { operands: NO_OPERANDS },
  );
});

describe('CSV', () => {
  cases([
    ["from_csv('', 'a int')", 'struct<a:int>', '{null}'],
    ["from_csv('1', 'a int,b int')", 'struct<a:int,b:int>', '{1, null}'],
    ["from_csv('1,2,3', 'a int,b int')", 'struct<a:int,b:int>', '{1, 2}'],
    [
      `from_csv(' 1,x ,"a,b","",', 'a int,b string,c string,d string,e string')`,
      'struct<a:int,b:string,c:string,d:string,e:string>',
      '{null, x , a,b, null, null}',
    ],
    [
      String.raw`from_csv('"a\\"b","a""b","a"b,a"b,"a', 'a string,b string,c string,d string,e string')`,
      'struct<a:string,b:string,c:string,d:string,e:string>',
      `{a"b, "a""b", "a"b, a"b, a}`,
    ],
    [
      "from_csv('1.5,TRUE,2020-01-01,2020-01-01 01:00:00,Inf,1.25', 'a int,b boolean,c date,d timestamp,e double,f decimal(3,1)')",
      'struct<a:int,b:boolean,c:date,d:timestamp,e:double,f:decimal(3,1)>',
      '{null, true, 2020-01-01, 2020-01-01 01:00:00, Infinity, 1.3}',
    ],
    [
      "from_csv('NA,x', 'a string,b int', map('nullValue', 'NA', 'mode', 'FAILFAST'))",
      raises('MALFORMED_RECORD_IN_PARSING'),
    ],
    [
      "from_csv('NA, 1', 'a string,b int', map('nullValue', 'NA', 'ignoreLeadingWhiteSpace', 'true'))",
      'struct<a:string,b:int>',
      '{null, 1}',
    ],
    [
      "from_csv('26/08/2015', 't timestamp', map('timestampFormat', 'dd/MM/yyyy'))",
      'struct<t:timestamp>',
      '{2015-08-26 00:00:00}',
    ],
    ["from_csv('x', 'a int,_corrupt_record string')", 'struct<a:int,_corrupt_record:string>', '{null, x}'],
    ["from_csv('1', 'int')", raises('INVALID_SCHEMA')],
    [String.raw`from_csv('a\nb', 'a string')`, 'struct<a:string>', '{a\nb}'],
    ["from_csv('#a', 'a string')", 'struct<a:string>', '{#a}'],
  ]);
  cases(
    [
      ["from_csv(1, 'a int')", raises('DATATYPE_MISMATCH')],
      [String.raw`to_csv(struct('a\\b', 'a\\,b', '#a', ' ', 'a\nb'))`, 'string', 'a\\b,"a\\\\,b",#a,"","a\nb"'],
      [
        "to_csv(struct('#a', 1.0e10, 0.00000001, NULL), map('nullValue', 'NA', 'sep', '|'))",
        'string',
        `"#a"|1.0E10|1E-8|NA`,
      ],
      ["to_csv(struct(1, NULL, ''), map('quoteAll', 'true'))", 'string', `"1","",""`],
      ['to_csv(struct(NULL))', 'string', null],
      ['to_csv(1)', raises('DATATYPE_MISMATCH')],
      ['to_csv(NULL)', 'string', null],
      ["to_csv(struct(map('a', NULL), array(date'2020-01-01')))", 'string', '{a ->},[2020-01-01]'],
      [
        "schema_of_csv('1|1e3|NaN| 1|12:00', map('sep', '|'))",
        'string',
        'STRUCT<_c0: INT, _c1: DOUBLE, _c2: DOUBLE, _c3: DOUBLE, _c4: TIMESTAMP>',
      ],
      ['schema_of_csv(NULL)', raises('DATATYPE_MISMATCH')],
    ],
    { operands: NO_OPERANDS },
  );
});
