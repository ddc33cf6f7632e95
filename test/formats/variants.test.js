// Variants in files. Spark wrote foreign/variants-*.parquet from the lines of foreign/variants.jsonl.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, randomIntegers, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 2, partitions: 3 });
const newFolder = testFolders();
const foreign = (name) => fileURLToPath(new URL(`foreign/${name}`, import.meta.url));

function file(name, content) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

const textsOf = async (frame, item = 'to_json(v)') => (await rowsOf(frame.selectExpr(item))).flat();
const lines = readFileSync(foreign('variants.jsonl'), 'utf8').trimEnd().split('\n');
const parsed = (texts) =>
  session
    .fromRows(
      texts.map((text, n) => [n, text]),
      'n int, text string',
    )
    .selectExpr('n', 'parse_json(text) AS v');
const documents = parsed([...lines, null]);
const nested = documents.selectExpr('n', 'v', 'if(n < 7, struct(v:at), NULL) AS s', 'array(v:id, NULL) AS xs');
const printed = (frame) => textsOf(frame.orderBy('n'), 'to_json(struct(n, v, s, xs))');

describe.each(['plain', 'shredded', 'unmarked'])("Spark's %s Parquet", (kind) => {
  const read = (options) => session.read.parquet(foreign(`variants-${kind}.parquet`), options);

  test('has the same variants, at any depth', async () => {
    expect(await printed(read())).toEqual(await printed(nested));
  });

  test('keeps the types that JSON lacks, and those of the columns beside it', async () => {
    expect(
      await rowsOf(
        over(session, read(), 'SELECT schema_of_variant(typed), to_json(typed), span FROM t WHERE v:id::string = 2'),
      ),
    ).toEqual([
      [
        'OBJECT<at: TIMESTAMP, bytes: BINARY, date: DATE, float: FLOAT, local: TIMESTAMP_NTZ, wide: DECIMAL(22,2)>',
        expect.stringMatching(
          /"bytes":"AP8=","date":"2024-02-29","float":1.5,"local":"2024-02-29 01:02:03","wide":12345678901234567890.12/,
        ),
        'P2DT0H0M0S',
      ],
    ]);
  });

  test('is the struct that stores it under a schema that says so', async () => {
    const frame = read({ schema: 'n int, v struct<metadata: binary>' }).where('n = 6');
    expect(await textsOf(frame, 'hex(v.metadata)')).toEqual(['010000']);
  });
});

test.each(['parquet', 'arrow', 'delta', 'json'])('variants come back from %s', async (format) => {
  const path = join(newFolder(), 'out');
  await nested.write.format(format).save(path, format === 'json' ? { ignoreNullFields: true } : {});
  const options = format === 'json' ? { schema: 'n int, v variant, s struct<at: variant>, xs array<variant>' } : {};
  const read = session.read.format(format).load(path, options);
  expect(await printed(read)).toEqual(await printed(nested));
  expect(await textsOf(read.where('v IS NULL'), 'n')).toEqual([8]);
  expect(await textsOf(read.where('n > 6').orderBy('n'), 'is_variant_null(v)')).toEqual([true, false]);
});

describe('a query that reads only some keys', () => {
  const ITEMS = [
    'v:name',
    'v:at.y[0]',
    'v:at',
    'v:[1].id',
    'v:extra.`é`',
    'v:items[1]',
    'v:missing',
    'is_variant_null(v:at)',
    'v IS NULL',
    'v:at.x, v:at.y, v:Name',
    'transform(try_cast(v:items AS array<variant>), i -> i:n)',
    'get(filter(try_cast(v:items AS array<variant>), i -> i:gift::boolean), 0):n',
  ];
  const plain = session.read.parquet(foreign('variants-plain.parquet'));
  const sources = {
    plain: plain.where('n < 8'),
    shredded: session.read.parquet(foreign('variants-shredded.parquet')).where('n < 8'),
    json: session.read.json(foreign('variants.jsonl'), { singleVariantColumn: 'v' }),
    parse_json: parsed(lines),
  };

  test.each(Object.keys(sources))('gets from %s what the whole variant gives', async (name) => {
    const whole = parsed(lines).selectExpr('from_json(to_json(v), "variant") AS v');
    for (const item of ITEMS) {
      const [found, expected] = await Promise.all(
        [sources[name], whole].map((frame) => textsOf(frame, `to_json(struct(${item}))`)),
      );
      expect(found, item).toEqual(expected);
    }
  });

  test('tells the scan', async () => {
    expect(await plain.selectExpr('v:a[0].b', 'v:c').explain()).toContain('v: {a: {b}, c}');
  });

  test.each([
    '{"a":1,"b":[{"c":1,"c":2}]}',
    '{"b":1,"a":1,"b":2}',
    '{"a":1,"b":{"c":1,"\\u0063":2}}',
    '{"a":1,"b":[1,]}',
    '{"a":1,"b":{"c":1]}',
  ])('still refuses %s', async (text) => {
    expect((await failure(parsed([text]).selectExpr('v:a').collect())).code).toMatch(/^MALFORMED_RECORD/);
    const read = session.read.json(file('a.json', text), { singleVariantColumn: 'v' });
    expect((await failure(read.selectExpr('v:a').collect())).code).toMatch(/^MALFORMED_RECORD/);
  });
});

test('a table holds variants, and a string column takes their text', async () => {
  const own = testSession({ warehouse: newFolder() });
  await own.execute(`CREATE TABLE t (v variant, s string);
    INSERT INTO t VALUES (parse_json('{"a": 1}'), parse_json('"x"')), (NULL, NULL);
    UPDATE t SET v = array(v)::variant WHERE v:a::int = 1`);
  expect(await rowsOf(own.sql('FROM t ORDER BY s'))).toEqual([
    [null, null],
    [[{ a: 1 }], 'x'],
  ]);
  expect((await failure(own.execute("INSERT INTO t VALUES ('{}', '')"))).code).toMatch(/CANNOT_SAFELY_CAST$/);
  expect((await failure(own.execute('CREATE TABLE u (v variant) USING csv'))).code).toBe(
    'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
  );
});

test('a variant cannot name a folder', async () => {
  const writing = documents.write.parquet(join(newFolder(), 'out'), { partitionBy: 'v' });
  expect((await failure(writing)).code).toBe('INVALID_PARTITION_COLUMN_DATA_TYPE');
});

describe('stored bytes', () => {
  /** A struct that nothing marks, read as a variant by the schema. */
  async function stored(fields) {
    const path = join(newFolder(), 'v.parquet');
    await session.sql(`SELECT named_struct(${fields}) AS v`).write.parquet(path);
    expect((await session.read.parquet(path).schema())[0].type.kind).toBe('struct');
    return session.read.parquet(path, { schema: 'v variant' });
  }
  const [NO_KEYS, KEYS_B_A] = ['010000', '01020001026261'];
  const pair = (metadata, value) => `'metadata', X'${metadata}', 'value', X'${value}'`;

  test.each([
    ['keys out of order', pair(KEYS_B_A, '020200010001020408'), '{"b":true,"a":false}'],
    ['widths larger than needed', pair('c1000000000000000000', '1f01000000000000000100000004'), '[true]'],
    ['38 digits', pair(NO_KEYS, '280001000000c0dd75f6853b79a557b3c4b4'), `-${'9'.repeat(38)}`],
    ['a UUID', pair(NO_KEYS, '50000102030405060708090a0b0c0d0e0f'), '"00010203-0405-0607-0809-0a0b0c0d0e0f"'],
    ['a time of day', pair(NO_KEYS, '4440420f0000000000'), '"00:00:01"'],
    ['nanoseconds', pair(NO_KEYS, '4cdc05000000000000'), '"1970-01-01 00:00:00.000001"'],
    ['no column for what does not fit', `'metadata', X'${NO_KEYS}', 'typed_value', 7`, '7'],
    ['neither value', `'metadata', X'${NO_KEYS}', 'value', binary(NULL), 'typed_value', int(NULL)`, 'null'],
  ])('may have %s', async (_, fields, text) => {
    expect(await textsOf(await stored(fields))).toEqual([text]);
  });

  test.each([
    ['not of version 1', pair('020000', '00')],
    ['not of version 1', pair('', '00')],
    ['metadata is cut short', pair('c1ffffff7f', '00')],
    ['metadata is cut short', pair('0101000561', '00')],
    ['go backwards', pair('01020002016162', '00')],
    ...['', '18010203', '0d61', '40ffffffff', '0301', '13ffffffff', '030100090c', '0301050100'].map((value) => [
      'cut short',
      pair(NO_KEYS, value),
    ]),
    ['cut short', pair(NO_KEYS, '03020000020c01')],
    ['lacks a key', pair(NO_KEYS, '020100000100')],
    ['over 38 digits', pair(NO_KEYS, '202701000000')],
    ['over 38 digits', pair(NO_KEYS, '28000000000040228a097ac4865aa84c3b4b')],
    ['unknown type', pair(NO_KEYS, 'fc')],
    ['two values', `${pair(NO_KEYS, '00')}, 'typed_value', 7`],
    ['two values', `${pair(NO_KEYS, '00')}, 'typed_value', named_struct('a', named_struct('typed_value', 1))`],
    ['not shredded as Parquet lays down', `${pair(NO_KEYS, '00')}, 'typed_value', named_struct('a', 1)`],
  ])('are refused: %s (%s)', async (fault, fields) => {
    const error = await failure((await stored(fields)).collect());
    expect(error.message).toContain(fault);
    expect(error.message).toContain('v.parquet');
  });

  test('are refused when they nest too deeply', async () => {
    let value = '00';
    const word = (n) => Buffer.from(Uint32Array.of(n).buffer).toString('hex');
    for (let depth = 0; depth < 1001; depth++) value = `0f01${word(0)}${word(value.length / 2)}${value}`;
    expect((await failure((await stored(pair(NO_KEYS, value))).collect())).message).toContain('1000 levels');
  });
});

describe('JSON', () => {
  const whole = (text, options) => session.read.json(file('a.json', text), { singleVariantColumn: 'v', ...options });

  test('singleVariantColumn takes each line, whatever its value', async () => {
    const reversed = lines.toReversed().slice(2);
    expect(await textsOf(whole(`${lines.join('\n')}\n`))).toEqual(await textsOf(parsed(lines)));
    expect(await textsOf(whole(reversed.join('\r\n')))).toEqual(await textsOf(parsed(reversed)));
    expect(await textsOf(whole('1\n"1"\n\n{\'a\': True}'))).toEqual(['1', '"1"', '{"a":true}']);
  });

  test('values may span lines, and an array is one of them', async () => {
    expect(await textsOf(whole('[\n [1, "]"],\n {"a": 2}\n]\n'))).toEqual(['[[1,"]"],{"a":2}]']);
    expect(await textsOf(whole('{\n "a": 1\n}\n{\n "b": [2]\n}'))).toEqual(['{"a":1}', '{"b":[2]}']);
  });

  test('a record may nest as deeply as a variant', async () => {
    const deep = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
    expect(await textsOf(whole(deep(1000)))).toEqual([deep(1000)]);
    expect((await failure(whole(deep(1001)).collect())).message).toContain('1000 levels');
  });

  test('malformed records, and those that repeat a key, go by the mode', async () => {
    const text = '{"a":1}\n{"a":1,"a":2}\n{"a":\n';
    expect((await failure(whole(text).collect())).message).toMatch(/key "a" twice.*line 2/s);
    expect(await rowsOf(whole(text, { columnNameOfCorruptRecord: 'bad' }))).toEqual([
      [{ a: 1 }, null],
      [null, '{"a":1,"a":2}'],
      [null, '{"a":'],
    ]);
    expect(await whole(text, { mode: 'DROPMALFORMED' }).count()).toBe(1);
  });

  test('check reads a field as the variant that its schema expects', async () => {
    const frame = session.read.json(file('a.json', '{"v":{"n":1}}\n{"v":"text"}\n{"v":{"n":0}}\n'));
    const { rules } = await frame.check({ positive: 'v:n::int > 0' }, { expectSchema: 'v variant' });
    expect(rules.at(-1)).toMatchObject({ passed: 1, failed: 1, nulls: 1 });
  });

  test('the schema must be that one column', async () => {
    expect((await failure(whole('{}', { schema: 'v variant, n int' }).collect())).code).toBe(
      'INVALID_SINGLE_VARIANT_COLUMN',
    );
  });

  test('a field that is null is a value, and one that is missing is not', async () => {
    const path = file('a.json', '{"v":null}\n{}\n{"v":null,"n":"1"}\n{"n":"2"}\n{"v":"x","n":"3"}\n');
    expect(
      await textsOf(session.read.json(path, { schema: 'v variant, n int' }), 'coalesce(to_json(v), n || "?")'),
    ).toEqual(['null', null, 'null', '2?', '"x"']);
  });

  test('the fast path and the general one write the same bytes', async () => {
    const random = randomIntegers(5);
    const pick = (choices) => choices[random(choices.length)];
    const NUMBERS =
      '0 -0 127 128 -129 32768 2147483648 9223372036854775807 -9223372036854775808 9223372036854775808 0.0 -1.50 0.000000001 0.0000000001 999999999.9 123456789012345678.9 1e3 -2.5E-7 1e999';
    const KEYS = [
      '',
      'a',
      'ab',
      'B',
      'é',
      '😀',
      '\uffff',
      'long key a',
      'long key b',
      'long key',
      'long key with a tail',
      'a\\n',
    ];
    const SCALARS = [
      ...NUMBERS.split(' '),
      'true',
      'false',
      'null',
      '""',
      '"\\u00e9\\n"',
      ...[63, 64, 300].map((n) => `"${'x'.repeat(n)}"`),
      `"${'\\t'.repeat(63)}"`,
    ];
    const value = (depth) => {
      const kind = depth === 0 ? 2 : random(4);
      if (kind === 0) return `[${Array.from({ length: random(5) }, () => value(depth - 1)).join(' , ')}]`;
      return kind === 1
        ? `{${KEYS.filter(() => random(5) === 0)
            .sort(() => random(3) - 1)
            .map((key) => `"${key}": ${value(depth - 1)}`)}}`
        : pick(SCALARS);
    };
    const wide = (length) => `{${Array.from({ length }, (_, i) => `"k${(i * 31) % length}": [${i}]`)}}`;
    const texts = [
      ...Array.from({ length: 2000 }, () => `[${value(4)}]`),
      wide(300),
      wide(1100),
      `[${Array(70_000).fill(1)}]`,
      `[${Array(20_000).fill('[]')}]`,
    ];
    const path = file('a.json', texts.map((text) => `{"v": ${text}, "text": ${JSON.stringify(text)}}\n`).join(''));
    // A set compares bytes, and from_json never takes the fast path.
    const sql = `SELECT count(*), max(ways) FROM (SELECT count(DISTINCT col) AS ways
      FROM t, LATERAL explode(array(v, parse_json(text), from_json(text, 'variant'))) GROUP BY text)`;
    const frame = session.read.json(path, { schema: 'v variant, text string' });
    expect(await rowsOf(over(session, frame, sql))).toEqual([[new Set(texts).size, 1]]);
  });
});

describe('CSV', () => {
  const path = file('a.csv', 'a,b,c\n1,x,2024-01-31\n1.50,"",2024-01-31 01:02:03Z\nTRUE,,"1,5"\n');
  const zone = { timeZone: 'UTC' };

  test('singleVariantColumn makes an object of each record', async () => {
    const frame = session.read.csv(path, { singleVariantColumn: 'v', ...zone });
    expect((await rowsOf(frame)).flat()).toEqual([
      { a: 1, b: 'x', c: '2024-01-31' },
      { a: 1.5, b: '', c: '2024-01-31 01:02:03+00:00' },
      { a: true, b: null, c: '1,5' },
    ]);
    expect(await textsOf(frame, 'schema_of_variant(v:c)')).toEqual(['DATE', 'TIMESTAMP', 'STRING']);
    const [first] = await session.read.csv(path, { singleVariantColumn: 'v', header: false }).collect();
    expect(first.v).toEqual({ _c0: 'a', _c1: 'b', _c2: 'c' });
  });

  test('options give the spelling of numbers and dates', async () => {
    const options = { singleVariantColumn: 'v', decimal: ',', dateFormat: 'dd.MM.yyyy' };
    const frame = session.read.csv(file('a.csv', 'price;day\n1.234,5;31.01.2024\n2;01.02.2024\n;\n;\n'), options);
    expect(await textsOf(frame)).toEqual(['{"day":"2024-01-31","price":1234.5}', '{"day":"2024-02-01","price":2}']);
  });

  test('a schema may make a variant of any column', async () => {
    const frame = session.read.csv(path, { schema: 'a variant, b variant, c string' });
    expect(await textsOf(frame, 'to_json(array(a, b))')).toEqual(['[1,"x"]', '[1.5,""]', '[true,null]']);
    expect(await textsOf(frame, 'is_variant_null(b)')).toEqual([false, false, true]);
  });
});
