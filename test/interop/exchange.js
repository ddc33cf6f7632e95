// npm run test:interop
// Files that pyarrow, pandas and Polars write must read correctly here, and ours there.
import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSession } from 'partwise';
import { check, expectColumns, python, report } from './checks.js';
import { checkDeltaHistories } from './delta.js';
import { checkEngines } from './engines.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-interop-'));
const session = createSession({ workers: 2, partitions: 3 });
try {
  const [theirs] = JSON.parse(python('exchange.py', 'write', folder));
  for (const [name, columns] of Object.entries(theirs))
    await check(`reading ${name}`, () => expectColumns(session.read.load(join(folder, name)), columns));

  const copies = [
    ['pyarrow-None.arrow', 'ours.arrow'],
    ...['lz4', 'zstd'].flatMap((compression) => [
      ['pyarrow-None.arrow', `ours-${compression}.arrow`, { compression }],
      ['pyarrow-long.feather', `ours-long-${compression}.arrow`, { compression }],
    ]),
    ['pyarrow-empty.arrow', 'ours-empty.arrow'],
    ['pyarrow-empty.arrow', 'ours-empty.parquet'],
    ['pyarrow-folder', 'ours-folder', { partitionBy: ['year', 'city'] }],
    ...['snappy', 'none', 'gzip', 'zstd', 'brotli', 'lz4'].map((compression) => [
      'pyarrow-None.arrow',
      `ours-${compression}.parquet`,
      { compression },
    ]),
  ];
  for (const [from, to, options] of copies) {
    const { write } = session.read.load(join(folder, from));
    await write.format(to.endsWith('.arrow') ? 'arrow' : 'parquet').save(join(folder, to), options);
  }
  const found = JSON.parse(python('exchange.py', 'read', ...copies.map(([, to]) => join(folder, to))));
  for (const [index, [from, to]] of copies.entries()) {
    for (const [library, columns] of Object.entries(found[index]))
      await check(`${library} reading ${to}`, () => deepStrictEqual(columns, theirs[from]));
  }
  await checkEngines(session, folder);
  await checkDeltaHistories(session, folder);
} finally {
  await session.close();
  rmSync(folder, { recursive: true });
}
report();
