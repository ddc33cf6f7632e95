// Values between a program and the engine: schemas, rows in, rows and bytes out, and functions.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { tableFromIPC } from 'apache-arrow';
import { defineSchema } from 'partwise';
import { col, fromJson, lit, transform, udf } from 'partwise/functions';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';

const session = testSession({ workers: 2, partitions: 3 });
const newFolder = testFolders();
const typesOf = async (frame) => (await frame.dtypes()).map((each) => each.join(' ')).join(', ');

describe('a defined schema', () => {
  const Order = defineSchema('id int not null, `unit price` decimal(4,2), tags array<string>');
  const line = '{"id":1,"unit price":43.78,"tags":["a"]}';
  const row = { id: 1, 'unit price': '43.78', tags: ['a'] };

  test('goes wherever DDL does, as do the fields of a DataFrame', async () => {
    const path = join(newFolder(), 'orders.jsonl');
    writeFileSync(path, line);
    for (const schema of [Order, await session.fromRows([], Order).schema()]) {
      expect(await session.read.json(path, { schema }).collect()).toEqual([row]);
      expect(await session.read.schema(schema).json(path).collect()).toEqual([row]);
      expect(await session.fromRows([row], schema).collect()).toEqual([row]);
      expect(() => session.fromRows([{}], schema)).toThrow('non-null');
    }
    expect(
      await session
        .range(1)
        .select(fromJson(lit(line), Order).as('order'))
        .first(),
    ).toEqual({ order: row });
    const cast = col('pair').cast(defineSchema('n string')).as('pair');
    expect(await session.sql('SELECT struct(1) AS pair').select(cast).first()).toEqual({ pair: { n: '1' } });
  });

  test('is checked at once', () => {
    expect(() => defineSchema('id bigin')).toThrow('bigin');
  });
});

describe('fromRows', () => {
  test('infers types that hold every value', async () => {
    const rows = [
      { n: 1, x: 1, at: new Date(0), tags: [], item: { qty: null }, none: null, m: new Map([['k', true]]) },
      { n: 2 ** 40, x: 0.5, tags: ['a'], item: { qty: 2, sku: 'a' }, late: Uint8Array.of(1) },
    ];
    const frame = session.fromRows(rows.values());
    expect(await typesOf(frame)).toBe(
      'n bigint, x double, at timestamp, tags array<string>, item struct<qty:bigint,sku:string>, none void, m map<string,boolean>, late binary',
    );
    expect(await frame.collect()).toMatchObject(rows);
    expect(await session.fromRows([[1, 'a']]).collect()).toEqual([{ _1: 1, _2: 'a' }]);
    expect(await session.fromRows([[1, 'a']], ['id', 'name']).collect()).toEqual([{ id: 1, name: 'a' }]);
  });

  test.each([
    [[], 'no row'],
    [[7], 'rows[0] is 7'],
    [[{ a: [{ b: 1 }] }, { a: [{ b: 'x' }] }], "rows[1].a[].b is 'x'"],
    [[{ a: Symbol.iterator }], 'no SQL type'],
    [[{ a: 0.5 }, { a: 2n ** 60n }], 'rows[1].a'],
  ])('says why it cannot take %o', (rows, reason) => {
    expect(() => session.fromRows(rows)).toThrow(reason);
  });

  test.each([
    [[{ idd: 1 }], ['"id", which is therefore NULL, and the schema lacks "idd"']],
    [[{ id: 1, items: [{ qyt: 1 }] }], ['"items.qty"']],
    [[{ idd: 1, items: [] }, { id: 2 }], []],
    [[{ items: [] }], []],
  ])('warns of a likely typo in %j', async (rows, expected) => {
    const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => emitted.mockRestore());
    const warnings = [];
    const schema = expected.length === 1 && !rows[0].items ? 'id int' : 'id int, items array<struct<qty: int>>';
    await session.fromRows(rows, schema).collect({ onWarning: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual(expected.map((part) => expect.stringContaining(part)));
    expect(emitted.mock.calls.map(([message]) => message)).toEqual(warnings);
  });
});

describe('rows and stream', () => {
  const frame = session.sql("SELECT id, decimal(id) / 4 AS price, array(id) AS ids, 'é,\"' AS text FROM range(20000)");
  const ENDLESS = 'FROM range(1000000000000000)';

  test('rows gives what collect does, and stops with the loop', async () => {
    const rows = [];
    for await (const row of frame.rows({ int64: 'bigint' })) rows.push(row);
    expect(rows).toEqual(await frame.collect({ int64: 'bigint' }));
    for await (const { id } of session.sql(ENDLESS).rows()) if (id === 9000) break;
  });

  test.each([
    ['csv', { sep: ';' }],
    ['jsonl', {}],
  ])('%s is what the writer puts in a file', async (format, options) => {
    for (const each of [frame, frame.limit(0)]) {
      const path = join(newFolder(), `out.${format}`);
      await each.write.save(path, options);
      expect(await text(each.stream(format, options))).toBe(readFileSync(path, 'utf8'));
    }
  });

  test('arrow is an IPC stream', async () => {
    const table = tableFromIPC(await buffer(frame.stream('arrow')));
    expect(await session.fromArrow(table).collect()).toEqual(await frame.collect());
    expect(tableFromIPC(await buffer(frame.limit(0).stream('arrow'))).schema.fields).toHaveLength(4);
  });

  test('a failure, a signal and a wrong argument are errors', async () => {
    expect((await failure(text(session.sql('SELECT 1 / id FROM range(2)').stream('csv')))).code).toBe('DIVIDE_BY_ZERO');
    expect((await failure(text(frame.stream('csv', { signal: AbortSignal.abort() })))).code).toBe(
      'SPARK_JOB_CANCELLED',
    );
    expect(() => frame.stream('parquet')).toThrow('jsonl');
    expect(() => frame.stream('csv', { compression: 'gzip' })).toThrow('compression');
  });

  test.each([ENDLESS, `SELECT id ${ENDLESS} WHERE xxhash64(id) = 7`])(
    'a client that goes away ends %s',
    async (sql) => {
      let closed;
      const server = createServer((_, response) => {
        const stream = session.sql(sql).stream('jsonl');
        closed = once(stream, 'close');
        response.flushHeaders();
        stream.pipe(response);
      });
      onTestFinished(() => server.close());
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const [response] = await once(get({ host: '127.0.0.1', port: server.address().port }), 'response');
      response.destroy();
      await closed;
      expect(await session.range(3).count()).toBe(3);
    },
  );
});

describe('udf', () => {
  const table = session.sql("FROM VALUES (1, array('ab', NULL)), (2, array('c')) AS t(id, words)");

  test('runs on the workers, also inside a lambda, and beside one of the same name', async () => {
    const sum = udf((word, times) => word?.toUpperCase().repeat(times), 'string');
    const { method } = {
      method(n) {
        return { root: Math.sqrt(n * n) };
      },
    };
    const pair = udf(method, defineSchema('root double'));
    const [plus, minus] = [udf((n) => n + 1, 'int'), udf((n) => n - 1, 'int')];
    const frame = table.select(
      transform('words', (word) => sum(word, 'id')).as('a'),
      pair('id').as('b'),
      plus('id').as('c'),
      minus('id').as('d'),
    );
    expect(await frame.collect()).toEqual([
      { a: ['AB', null], b: { root: 1 }, c: 2, d: 0 },
      { a: ['CC'], b: { root: 2 }, c: 3, d: 1 },
    ]);
  });

  test('names a variable from outside, even on a path that no row takes', () => {
    const rate = 2;
    expect(() => udf((n) => (n < 0 ? n * rate : n), 'int')).toThrow(/reads rate from outside.*registerFunction/s);
    expect(() => udf(Math.sqrt, 'double')).toThrow('no source text');
  });

  test('a throw names the function, and not its text', async () => {
    const broken = udf(function broken() {
      throw new RangeError('no');
    }, 'int');
    const error = await failure(table.select(broken()).collect());
    expect(error.code).toBe('FAILED_EXECUTE_UDF');
    expect(error.message).toContain('broken threw RangeError: no');
    expect(error.message).not.toContain('base64');
  });
});
