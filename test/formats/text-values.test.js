// The printer's loops against what casts and JavaScript make of the same values.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { randomIntegers, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const bySimd = ['always', 'never'].map((simd) => testSession({ config: { 'partwise.simd': simd } }));
const newFolder = testFolders();
const random = randomIntegers(5);

async function linesOf(frame, format, options) {
  const path = join(newFolder(), `out.${format}`);
  await frame.write.save(path, { ...options, ...(format === 'csv' && { header: false }) });
  return readFileSync(path, 'utf8').split('\n').slice(0, -1);
}

const HASH = 'xxhash64(id)';
const SIZED = `shiftright(${HASH}, int(id % 64))`;
const INSTANT = `timestamp_micros(shiftright(${HASH}, 8 + int(id % 30)) div if(id % 2 = 0, 1, 1000) * if(id % 2 = 0, 1, 1000))`;
const iso = (offset) =>
  `date_format(v, "yyyy-MM-dd'T'HH:mm:ss." || if(date_format(v, 'SSSSSS') LIKE '%000', 'SSS', 'SSSSSS') || '${offset}')`;

test.each([
  [SIZED, 'string(v)'],
  [`tinyint(${HASH} % 128)`, 'string(v)'],
  [`smallint(${HASH} % 32768)`, 'string(v)'],
  ...['9,0', '9,2', '8,6', '18,7', '18,18', '19,1', '38,0', '38,10', '38,38'].map((type) => {
    const [precision, scale] = type.split(',');
    const digits = `left(string(${HASH}) || abs(xxhash64(-id)) || '777', 2 + int(id % (${precision} - 1)))`;
    return [`cast(if(id = 0, '0', ${digits}) || 'E-${scale}' AS decimal(${type}))`, 'string(v)'];
  }),
  [`${SIZED} / pow(10, id % 11)`, 'string(v)'],
  [`date_from_unix_date(int(shiftright(${HASH}, 32 + int(id % 24))))`, 'string(v)'],
  [`cast(${INSTANT} AS timestamp_ntz)`, iso('')],
  [INSTANT, iso('XXXXX')],
  [`unhex(left(sha2(string(id), 512), 2 + 2 * int(id % 50)))`, 'base64(v)'],
])('%s is written as %s', async (value, text) => {
  const frame = session.sql(`SELECT ${value} AS v FROM range(5000)`);
  expect(await linesOf(frame, 'csv')).toEqual((await rowsOf(frame.selectExpr(text))).flat());
});

test.each(['America/St_Johns', '+05:45'])('timestamps are written in the zone %s', async (timeZone) => {
  const frame = session.sql(`SELECT ${INSTANT} AS v FROM range(500)`);
  const byPattern = await linesOf(frame, 'csv', { timeZone, timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX" });
  expect(await linesOf(frame, 'csv', { timeZone })).toEqual(
    byPattern.map((line) => line.replace(/(\.\d{3})000/, '$1')),
  );
});

describe.each([
  ['double', Float64Array, 1074, 1023],
  ['float', Float32Array, 149, 127],
])('every kind of %s', (type, Values, least, greatest) => {
  const anyBits = new Values(Uint16Array.from({ length: 120_000 }, () => random(2 ** 16)).buffer);
  const powers = Array.from({ length: least + greatest + 1 }, (_, index) => 2 ** (index - least));
  const tens = Array.from({ length: 640 }, (_, index) => Number(`1e${index - 325}`));
  const tiny = Array.from({ length: 300 }, (_, index) => index * 2 ** -least);
  const values = [...Values.from([...anyBits, ...powers, ...tens, ...tiny, -0, -Infinity, NaN])];

  test('has the digits of a cast', async () => {
    const frame = session.fromRows(
      values.map((v) => ({ v })),
      `v ${type}`,
    );
    expect(await linesOf(frame, 'csv')).toEqual((await rowsOf(frame.selectExpr('string(v)'))).flat());
  });
});

test('to_json gives the same for whole columns, in lambdas and row by row', async () => {
  const sql = `SELECT to_json(s), length(to_json(s.xs)), if(id % 2 = 0, to_json(s.m), 'odd'),
      transform(s.xs, x -> to_json(struct(x, id))), to_json(s, map('ignoreNullFields', 'false', 'timestampFormat', 'y'))
    FROM (SELECT id, if(id % 5 = 0, NULL, named_struct('xs', array(id / 7, NULL), 'at', ${INSTANT},
      'm', map(id, cast(id * 1E-9 AS decimal(12,10))), 'w', nullif(string(id % 3), '1'))) AS s FROM range(300))`;
  const [whole, byRow] = await Promise.all(bySimd.map((each) => rowsOf(each.sql(sql))));
  expect(whole).toEqual(byRow);
  expect(whole[7].slice(1, 4)).toEqual([10, 'odd', ['{"x":1.0,"id":7}', '{"id":7}']]);
  expect(whole[2][2]).toBe('{"2":2.0E-9}');
});

test('strings of any length and bytes are escaped, also as the buffer grows', async () => {
  const characters = [...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)), 'é', '😀'];
  const text = (length) =>
    Array.from({ length }, () => (random(4) ? 'a' : characters[random(characters.length)])).join('');
  const rows = [...Array(70).keys(), 300_000].map((length) => ({
    s: text(length),
    all: [text(length), '\0'.repeat(length)],
  }));
  const frame = session.fromRows(rows, 's string, all array<string>');
  expect((await linesOf(frame, 'json')).map((line) => JSON.parse(line))).toEqual(rows);
  expect((await rowsOf(frame.selectExpr('to_json(struct(*))'))).map(([line]) => JSON.parse(line))).toEqual(rows);
});
