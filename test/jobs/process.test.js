import { expect, test } from 'vitest';
import { program } from './fixtures.js';

test.each([
  ['a job on the pool', "console.log(await session.sql('FROM range(7)').count());"],
  ['a job that nobody awaits', "session.submit('FROM range(7)').result.then(({ rowCount }) => console.log(rowCount));"],
  ['a failed job that nobody awaits', "session.submit('SELECT 1 / 0'); console.log(7);"],
  ['an abandoned stream', "await session.sql('FROM range(1000000000000)').batches().next(); console.log(7);"],
  [
    'a killed worker',
    `session.registerFunction('f', { module: 'data:text/javascript,export default () => { for (;;); }', returns: 'int' });
     await session.sql('SELECT f()').collect({ timeoutMs: 1500 }).catch(() => console.log(7));`,
  ],
])('the process exits by itself after %s', async (_, source) => {
  const { ended } = program(`const session = createSession({ workers: 2, partitions: 2 }); ${source}`);
  expect(await ended).toMatchObject({ status: 0, stdout: '7', stderr: '' });
});

test('closing a session at any moment of its workers starting leaves the process alive', async () => {
  const { ended } = program(`
    for (let delayMs = 20; delayMs < 260; delayMs += 4) {
      const session = createSession({ workers: 4, partitions: 4 });
      session.submit('FROM range(7)');
      await new Promise((resolve) => setTimeout(resolve, delayMs));
      await session.close();
    }
    console.log(7);`);
  expect(await ended).toMatchObject({ status: 0, stdout: '7', stderr: '' });
});

test('a small query loads neither Arrow nor the pool', async () => {
  const { ended } = program(`
    import { createRequire, register } from 'node:module';
    register('data:text/javascript,export const resolve = (name, context, next) => next(name.replace("apache-arrow", "refused"))');
    console.log(await createSession().sql('FROM range(7)').count());
    console.log(Object.keys(createRequire(process.cwd() + '/').cache).filter((path) => path.includes('piscina')).length);`);
  expect(await ended).toMatchObject({ status: 0, stdout: '7\n0' });
});

test.each([
  ['in place', {}],
  ['on the pool', { workers: 1, partitions: 2 }],
])(
  'a session does not grow over 2,000 different queries %s',
  async (_, options) => {
    const heap = `export default () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().external)`;
    const source = `
    const session = createSession(${JSON.stringify(options)});
    const measure = (await import('data:text/javascript,${heap}')).default;
    session.registerFunction('heap', { module: 'data:text/javascript,${heap}', returns: 'bigint' });
    const used = async () => measure() + (await session.sql('SELECT heap() AS bytes').collect())[0].bytes;
    const sizes = [];
    for (let i = 0; i <= 2000; i++) {
      if (i >= 600 && i % 200 === 0) sizes.push(await used());
      await session.sql(\`SELECT id % 3 AS k\${i}, bool_and(forall(array(id, 1), x -> x < \${i})) FROM range(20) GROUP BY 1\`).collect();
    }
    console.log(JSON.stringify(sizes));`;
    // Without the optimizing compilers, whose code and feedback would go on growing by themselves.
    const flags = ['--expose-gc', '--no-opt', '--no-sparkplug', '--no-flush-bytecode'];
    const { stdout, stderr } = await program(source, { flags }).ended;
    expect(stderr).toBe('');
    // A leak shows in every stretch of queries. A table that doubles, or a late module, shows in one.
    const sizes = JSON.parse(stdout);
    const perQuery = sizes.slice(1).map((size, i) => (size - sizes[i]) / 200);
    expect(perQuery.sort((a, b) => a - b)[perQuery.length >> 1]).toBeLessThan(200);
  },
  600_000,
);
