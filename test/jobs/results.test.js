import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { countsUp, failure, numbersOf, program, setUp } from './fixtures.js';

describe('batches', () => {
  test('come in order from many partitions', async () => {
    const { session } = setUp({ partitions: 9, memoryLimit: '8mb' });
    expect(countsUp(await numbersOf(session.sql('FROM range(1000000)').batches()), 1000000)).toBe(true);
  });

  test('are computed only a little ahead of the reader, who may run other queries and leave', async () => {
    const { session, values } = setUp();
    let rowsRead = 0;
    const onProgress = (progress) => (rowsRead = progress.rowsRead);
    for await (const _ of session.sql('FROM range(1000000000000)').batches({ onProgress })) {
      for (let i = 0; i < 3; i++)
        expect(await values('SELECT count_if(id > 0) FROM range(50000000)')).toEqual([49999999]);
      await expect.poll(() => rowsRead).toBeGreaterThan(0);
      break;
    }
    expect(rowsRead).toBeLessThan(5000000);
  });

  test('end in the error of a late row', async () => {
    const { session, path } = setUp({ partitions: 3 });
    const batches = session.sql('SELECT 1 div (id - 900000) FROM range(1000000) DISTRIBUTE BY id').batches();
    expect((await failure(numbersOf(batches))).code).toBe('DIVIDE_BY_ZERO');
    expect(readdirSync(path('temp'))).toEqual([]);
  });
});

test('LIMIT stops the scan', async () => {
  const { session, values } = setUp();
  expect(await values('SELECT id FROM range(1000000000000000) WHERE id % 2 = 1 LIMIT 3')).toEqual([1, 3, 5]);
  const { metrics } = await session.submit('SELECT id FROM range(1000000000) LIMIT 3').result;
  expect(metrics.rowsRead).toBeLessThan(1000000);
});

describe('a type that the sample got wrong', () => {
  const rows = 1000000;
  const write = (path) => writeFileSync(path, `n\n${'1234\n'.repeat(rows * 0.6)}0.5\n${'1234\n'.repeat(rows * 0.4)}`);

  test('is widened for collect, batches and write', async () => {
    const { session, path, values } = setUp();
    write(path('late.csv'));
    const frame = session.read.csv(path('late.csv'));
    expect(await values(`SELECT sum(n) FROM '${path('late.csv')}'`)).toEqual([1234 * rows + 0.5]);
    const numbers = await numbersOf(frame.batches());
    expect([numbers.length, numbers[0], numbers[rows * 0.6]]).toEqual([rows + 1, 1234, 0.5]);
    expect(await frame.write.arrow(path('out.arrow'))).toEqual({ rowCount: rows + 1 });
    expect(readdirSync(path()).sort()).toEqual(['late.csv', 'out.arrow', 'temp']);
  });

  test('fails a stream that has already given rows', async () => {
    const { session, path } = setUp({ workers: 1, memoryLimit: '2mb' });
    write(path('late.csv'));
    const error = await failure(numbersOf(session.read.csv(path('late.csv')).batches()));
    expect(error.message).toMatch(/With this schema option.*Give that option.*late\.csv/);
  });
});

describe('a result that is too large', () => {
  test('for the memory limit is refused', async () => {
    const { session } = setUp({ memoryLimit: '64mb' });
    const error = await failure(session.sql('FROM range(1000000000000)').toArrow());
    expect(error).toMatchObject({ code: 'RESULT_TOO_LARGE', message: expect.stringContaining('batches()') });
  });

  test.each(['FROM range(1000000000)', 'SELECT array_repeat(struct(id), 500) FROM range(8000)'])(
    'for the heap is refused: %s',
    async (sql) => {
      const source = `await createSession().sql('${sql}').collect().catch(({ code }) => console.log(code));`;
      const { ended } = program(source, { flags: ['--max-old-space-size=100'] });
      expect(await ended).toMatchObject({ status: 0, stdout: 'RESULT_TOO_LARGE' });
    },
  );
});

describe('cache', () => {
  const cachedLog = (options) => {
    const { session, path, values } = setUp(options);
    const frame = session.sql('SELECT logged(id, ?) AS n FROM range(100)', [path('log')]).cache();
    frame.createOrReplaceTempView('kept');
    return { frame, values, calls: () => statSync(path('log')).size };
  };

  test('computes the rows once for all queries over them, until unpersist', async () => {
    const { frame, values, calls } = cachedLog({ partitions: 3 });
    const [count, sum] = await Promise.all([frame.count(), values('SELECT sum(kept.n) FROM kept')]);
    expect([count, sum]).toEqual([100, [4950]]);
    expect(await values('SELECT count(*) FROM kept a JOIN kept b ON a.n = b.n + 1')).toEqual([99]);
    expect(await frame.filter('n > 49').selectExpr('n + 1').count()).toBe(50);
    expect(calls()).toBe(100);
    await frame.unpersist().collect();
    expect(calls()).toBe(200);
  });

  test('outlasts its file', async () => {
    const { session, path } = setUp();
    await session.sql('FROM range(5)').write.arrow(path('in.arrow'));
    const frame = session.read.arrow(path('in.arrow')).cache();
    const rows = await frame.collect();
    rmSync(path('in.arrow'));
    expect(await frame.collect()).toEqual(rows);
    expect(await frame.explain()).toContain('memory');
  });

  test('keeps qualifiers, and the columns that a sort may reach behind it', async () => {
    const { session } = setUp();
    const frame = session.sql('SELECT id, -id AS down FROM range(3)');
    expect(await frame.alias('a').cache().selectExpr('sum(a.id) AS n').collect()).toEqual([{ n: 3 }]);
    expect(await frame.select('id').cache().orderBy('down').limit(1).collect()).toEqual([{ id: 2 }]);
  });

  test('is passed over only by a query that names what lies behind it', async () => {
    const { session, path } = setUp();
    const groups = session.sql('SELECT id % 2 AS k, sum(logged(id, ?)) AS n FROM range(3) GROUP BY 1', [path('log')]);
    const first = async (frame) => (await frame.limit(1).collect())[0];
    expect(await first(groups.cache().filter('k < 2').orderBy('n'))).toEqual({ k: 1, n: 1 });
    await expect(first(groups.filter('nothing > 0'))).rejects.toThrow('UNRESOLVED_COLUMN');
    expect(statSync(path('log')).size).toBe(3);
    expect(await first(groups.filter('count(*) > 1'))).toEqual({ k: 0, n: 2 });
    expect(await first(groups.filter('max(id) = 1'))).toEqual({ k: 1, n: 1 });
    const joined = session.sql('FROM range(1) a LEFT JOIN range(1, 2) b USING (id)').cache();
    expect(await first(joined.selectExpr('a.id AS x', 'b.id AS y'))).toEqual({ x: 0, y: null });
    expect(await first(joined.selectExpr('b.*'))).toEqual({ id: null });
  });

  test('names a mistake in the query, also when its file has gone', async () => {
    const { session, path } = setUp();
    await session.sql('FROM range(5)').write.arrow(path('in.arrow'));
    const frame = session.read.arrow(path('in.arrow')).cache();
    await frame.count();
    rmSync(path('in.arrow'));
    await expect(frame.filter('nothing > 0').count()).rejects.toThrow('UNRESOLVED_COLUMN');
  });

  test('keeps columns of one name apart', async () => {
    const frame = setUp().session.sql('SELECT id AS a, -id AS a, id FROM range(1, 2)').cache();
    expect(await frame.collect()).toEqual([{ a: 1, a_1: -1, id: 1 }]);
  });

  test('gives way when the rows do not fit', async () => {
    const frame = setUp({ memoryLimit: '4mb' }).session.sql('FROM range(1000000)').cache();
    const codes = [];
    expect(await frame.count({ onWarning: ({ code }) => codes.push(code) })).toBe(1000000);
    expect(codes).toEqual(['NOT_CACHED']);
  });

  test('is filled by the next job when the first is cancelled', async () => {
    const { session } = setUp();
    const frame = session.sql('SELECT slow(id) FROM range(200)').cache();
    const [first, second] = [session.submit(frame), session.submit(frame)];
    first.once('progress', () => first.cancel());
    expect(countsUp(await numbersOf((await second.result).table.batches), 200)).toBe(true);
  });
});

describe('fromRows', () => {
  test('gives back what it was given', async () => {
    const { session } = setUp({ partitions: 2 });
    const rows = [
      { id: 1, xs: [1, null], m: new Map([['k', { d: '2024-01-31' }]]), at: new Date(5), price: '1.50' },
      { id: null, xs: null, m: null, at: null, price: null },
    ];
    const ddl = 'id bigint, xs array<int>, m map<string,struct<d:date>>, at timestamp, price decimal(5,2)';
    expect(await session.fromRows(rows, ddl).collect()).toEqual(rows);
    expect(await session.fromRows([], ddl).count()).toBe(0);
  });

  test('names the value that does not fit', () => {
    expect(() => setUp().session.fromRows([{ xs: [1] }, { xs: [2, 2.5] }], 'xs array<int>')).toThrow('rows[1].xs[1]');
  });

  test('refuses two columns of one name, as a reader does', async () => {
    const { session } = setUp();
    expect(() => session.fromRows([[1, 2]], 'a int, a int')).toThrow('COLUMN_ALREADY_EXISTS');
    const frame = session.read.csv('examples/data/orders.csv', { schema: 'a string, a string' });
    await expect(frame.collect()).rejects.toThrow('COLUMN_ALREADY_EXISTS');
  });

  test('keeps __proto__ a key', async () => {
    const [row] = await setUp()
      .session.fromRows([[{ a: 1 }]], '__proto__ struct<a:int>')
      .collect();
    expect([Object.entries(row), row.a]).toEqual([[['__proto__', { a: 1 }]], undefined]);
  });
});

test('explain with analyze gives the rows, time and path of each operator', async () => {
  for (const [simd, path] of Object.entries({ always: 'simd', never: 'loop' })) {
    const { session } = setUp({ partitions: 2, config: { 'partwise.simd': simd } });
    const rows = Array.from({ length: 100 }, (_, i) => [[i, 60]]);
    session.fromRows(rows, 'xs array<int>').createOrReplaceTempView('t');
    const text = await session.sql('SELECT xs FROM t WHERE forall(xs, x -> x > 50)').explain({ analyze: true });
    expect(text).toMatch(new RegExp(`Filter .*rows=49, estimated=\\d+, time=[\\d.]+ ms, path=${path}\\)`));
    expect(text).toMatch(/49 rows in .* Read 100 rows/);
  }
});
