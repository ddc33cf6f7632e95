import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { FORMATS, rowsOf, testFolders } from './fixtures.js';
import { tables } from './random-tables.js';

const sessions = [testSession(), testSession({ workers: 2, partitions: 5 })];
const [session] = sessions;
const newFolder = testFolders();
const exactRows = (frame) => frame.collect({ int64: 'bigint' });
const holds = (...property) => fc.assert(fc.asyncProperty(...property), { seed: 4, numRuns: 60, endOnFailure: true });

test.each(FORMATS)('any table survives %s, as a file or a folder, whoever writes and reads it', (format) =>
  holds(tables, fc.nat(1), fc.nat(1), fc.boolean(), async ({ schema, rows }, writer, reader, singleFile) => {
    const path = join(newFolder(), `table.${format}`);
    const { rowCount } = await sessions[writer].fromRows(rows, schema).write[format](path, { singleFile });
    expect(rowCount).toBe(rows.length);
    const options = format === 'csv' || format === 'json' ? { schema } : {};
    expect(await exactRows(sessions[reader].read[format](path, options))).toEqual(rows);
  }),
);

test('fromArrow reads any slice of any table', () =>
  holds(tables, fc.nat(20), fc.nat(40), fc.nat(9), async ({ schema, rows }, start, length, more) => {
    fc.pre(start + more < Math.min(rows.length, start + length));
    const table = await session.fromRows(rows, schema).toArrow();
    const slice = table.slice(start, start + length).slice(more);
    expect(await exactRows(session.fromArrow(slice))).toEqual(rows.slice(start + more, start + length));
  }));

test.each(['file', 'stream'])('an Arrow %s from apache-arrow reads back', (kind) =>
  holds(tables, async ({ schema, rows }) => {
    const path = join(newFolder(), 'no-ending');
    writeFileSync(path, tableToIPC(await session.fromRows(rows, schema).toArrow(), kind));
    expect(await exactRows(sessions[1].read.load(path))).toEqual(rows);
  }),
);

test.each(['arrow', 'parquet'])('%s keeps the types that it has no name for', async (format) => {
  const frame = session.sql(`SELECT INTERVAL '-1-2' YEAR TO MONTH AS months, NULL AS nothing, array() AS empty,
    array(INTERVAL '-3 04:05:06.000007' DAY TO SECOND) AS spans, TIMESTAMP_NTZ '2024-02-29 01:02:03.000004' AS local`);
  const path = join(newFolder(), `types.${format}`);
  await frame.write.save(path);
  expect(await rowsOf(session.read.load(path))).toEqual(await rowsOf(frame));
});
