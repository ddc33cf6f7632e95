// Schema DDL, and files of each format: small valid ones, mutated and then read in full.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { Encoding, Table, WriterPropertiesBuilder, WriterVersion, writeParquet } from 'parquet-wasm/node';
import { createSession } from 'partwise';
import { mutateBytes, mutateList, mutateText, tokensOf } from './mutate.js';
import { TYPES, VIEWS } from './sql-seeds.js';

const CSV = [
  'a,b,c\n1,"x ""y""\nz",2024-02-29\n-2,,2024-03-01\n9007199254740993,é😀,\n',
  '\ufeffa;b;c\r\n1,5;"[1, null, 3]";true\r\n-2,25;[];FALSE\r\n',
  'a\tb\tc\n{1,2}\t{"k": [1.5, {"z": "\\u00e9"}]}\t2024-01-01T01:02:03.456+01:00\n{}\t{"k": []}\t\\N\n',
  "# note\nTitle\n\na|b|c\n'x|y'|['p', None]|01/02/2024 13:00\n'it\\'s'|[]|31/12/1999 00:00\n",
];

const JSON_TEXTS = [
  '{"a":1,"b":"x\\n\\ud83d\\ude00","c":[1.5,null,-2e3]}\n{"a":9007199254740993,"b":null,"c":[]}\n',
  '{"a":{"k":[{"z":true},{"z":null,"y":"2024-02-29"}]},"b":[[1],[]]}\r\n\n{"a":{},"c":"2024-01-01T01:02:03Z"}',
  '[\n  {"a": 1, "b": {"k": "é"}},\n  {"a": 2.5, "b": {"j": "}"}}\n]\n',
];

const FRAGMENTS = [
  ...',;\t|"\'\\\n\r{}[]():-+.e0 \0\ufeff\u2028é',
  ...['""', '\r\n', '\\u', '\\ud800', 'null', 'NaN', 'true', '1e999', '-0', '9'.repeat(40), '0000-00-00', '24:60:61'],
  ...['"__proto__"', '"a":', '"A":1,', '[[[[', '{"a":'.repeat(120), 'x'.repeat(70), '\n'.repeat(70)],
];

const CELLS =
  String.raw`null true -0 1e999 0.1e-400 2147483648 ${'9'.repeat(40)} "" "a" "A" "__proto__" "\ud800" "1-2" "P1D"
  "2024-02-30" "+10000-01-01T00:00Z" [] {} [[]] [1,"a"] [{},null] {"":1} {"k":1,"k":[]} {"k":1,"K":2}`.split(/\s+/);

/** Keeps the syntax, so that the input gets as far as inference and conversion. */
const swapValues = (random, text) =>
  text.replace(/"[^"\\]*"(?!:)(?=[,}\]])|-?\d[\w.:+-]*|null|true|\[\]/g, (value) =>
    random.oneIn(4) ? random.pick(CELLS) : value,
  );

const SHARED_OPTIONS = { encoding: ['utf-16le', 'latin1'], dateFormat: ['dd/MM/yyyy'], singleVariantColumn: ['v'] };
const CSV_OPTIONS = {
  ...SHARED_OPTIONS,
  header: [true, false],
  sep: [',', ';', '||'],
  quote: ["'", ''],
  escape: ['\\'],
  comment: ['#'],
  nullValue: ['1'],
  inferSchema: [false],
};

const schemaOf = (random) => ['a', 'b', 'c'].map((name) => `${name} ${random.pick(TYPES)}`).join(', ');

/** `make` gives the bytes and the reader's options. */
function fileTarget(format, root, make) {
  const folder = mkdtempSync(join(root, `${format}-`));
  const sessions = [{}, { partitions: 3 }].map((options) =>
    createSession({ workers: 1, memoryLimit: '512mb', ...options }),
  );
  let files = 0;
  return {
    make: (random) => ({ ...make(random), partitioned: random.oneIn(10) }),
    async run({ bytes, options, filter, partitioned }) {
      const path = join(folder, `${files++}.${format}`);
      writeFileSync(path, bytes);
      try {
        const frame = sessions[Number(partitioned)].read[format](path, options);
        await (filter ? frame.filter(filter) : frame).collect({ int64: 'bigint' });
      } finally {
        rmSync(path);
      }
    },
    close: () => Promise.all(sessions.map((session) => session.close())),
  };
}

const textTarget = (format, seeds, choices) => (root) =>
  fileTarget(format, root, (random) => {
    // Repeats cross the blocks of the SIMD index and the ends of splits.
    const seed = random.pick(seeds).repeat(random.pick([1, 1, 1, 9]));
    const text = Buffer.from(random.oneIn(2) ? swapValues(random, seed) : mutateText(random, seed, FRAGMENTS));
    const bytes = random.oneIn(5) && text.length > 4 ? mutateBytes(random, text) : text;
    const chosen = Object.entries(choices).filter(() => random.oneIn(10));
    const options = Object.fromEntries(chosen.map(([key, values]) => [key, random.pick(values)]));
    if (random.oneIn(3)) options.schema = schemaOf(random);
    if (random.oneIn(options.schema ? 2 : 5)) options.mode = random.pick(['PERMISSIVE', 'DROPMALFORMED']);
    return { bytes: random.oneIn(10) ? bytes.subarray(0, random.below(bytes.length)) : bytes, options };
  });

/** Files of a few columns each, so that a mutation often lands in any one structure. */
async function written(root, format, optionSets) {
  const session = createSession();
  for (const view of VIEWS) session.sql(view);
  const files = [];
  for (const columns of [
    'i, s, b, d',
    'i, l, n, day, ts, ntz',
    'i, y, f, bin, ym, dt',
    'i, xs, xss, ss',
    'i, m, r, rs',
    `i, parse_json('{"a":[1,2.5,{"b":null}],"é":"x"}') AS v, array(s::variant) AS vs`,
  ]) {
    for (const options of optionSets) {
      const path = join(mkdtempSync(join(root, 'seed-')), `seed.${format}`);
      await session.sql(`SELECT ${columns} FROM t, range(4)`).write[format](path, options);
      files.push(readFileSync(path));
    }
  }
  await session.close();
  return files;
}

/** Types that Partwise reads and does not write. */
function foreignArrow() {
  const item = new arrow.Field('item', new arrow.Int16(), true);
  const columns = [
    [['a', null, 'a'], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())],
    [['a', null, 'more than twelve bytes'], new arrow.Utf8View()],
    [['a', null, 'é'], new arrow.LargeUtf8()],
    [[[1, 2], null, [3, null]], new arrow.FixedSizeList(2, item)],
    [[1n, null, 2n ** 63n], new arrow.Uint64()],
    [[1, null, 0.5], new arrow.Float16()],
    [[1, null, 2], new arrow.TimestampNanosecond('UTC')],
    [[null, null, null], new arrow.Null()],
  ];
  return columns.flatMap(([values, type]) => {
    const table = new arrow.Table({
      i: arrow.makeVector(Int32Array.of(1, 2, 3)),
      c: arrow.vectorFromArray(values, type),
    });
    return ['file', 'stream'].map((form) => arrow.tableToIPC(table.concat(table), form));
  });
}

function binaryTarget(format, root, seeds, footerEnd) {
  return fileTarget(format, root, (random) => {
    const seed = Buffer.from(random.pick(seeds));
    const footer = Math.max(0, seed.length - footerEnd - Math.abs(seed.readInt32LE(seed.length - footerEnd)));
    const [start, end] = random.oneIn(2) && footer > 0 ? [0, footer] : [footer, seed.length];
    return { bytes: mutateBytes(random, seed, start, end), filter: random.oneIn(4) ? 'i > 1' : undefined };
  });
}

export const csvTarget = textTarget('csv', CSV, CSV_OPTIONS);
export const jsonTarget = textTarget('json', JSON_TEXTS, { ...SHARED_OPTIONS, multiLine: [true] });

export async function arrowTarget(root) {
  return binaryTarget('arrow', root, [...(await written(root, 'arrow', [{}])), ...foreignArrow()], 10);
}

export async function parquetTarget(root) {
  const codecs = ['none', 'none', 'snappy', 'zstd', 'gzip', 'lz4'].map((compression) => ({ compression }));
  const foreign = (await written(root, 'arrow', [{}])).flatMap(foreignParquet);
  return binaryTarget('parquet', root, [...(await written(root, 'parquet', codecs)), ...foreign], 8);
}

/** Encodings that Partwise reads and does not write, in several pages. */
function foreignParquet(arrowFile) {
  const stream = arrow.tableToIPC(arrow.tableFromIPC(arrowFile));
  return [
    (builder) => builder.setDictionaryPageSizeLimit(20),
    (builder) => builder.setDictionaryEnabled(false).setColumnEncoding('i', Encoding.BYTE_STREAM_SPLIT),
  ].map((configure) => {
    const builder = new WriterPropertiesBuilder().setWriterVersion(WriterVersion.V2);
    const properties = configure(builder.setDataPageSizeLimit(16).setWriteBatchSize(5)).build();
    return writeParquet(Table.fromIPCStream(stream), properties);
  });
}

const DDL =
  "`a b` int NOT NULL COMMENT 'x', c struct<d: decimal(10, 2) NOT NULL, `e``` array<map<date, long>>>, f interval day to second";

export function ddlTarget() {
  const session = createSession({ workers: 1 });
  return {
    make(random) {
      const donor = () => (random.oneIn(4) ? [random.pick(FRAGMENTS)] : tokensOf(schemaOf(random)));
      const seed = random.pick([DDL, `struct<${schemaOf(random)}>`, schemaOf(random)]);
      const text = random.oneIn(2)
        ? seed.replace(/\b(int|date|string)\b/g, () => random.pick(TYPES))
        : mutateList(random, tokensOf(seed), donor).join(' ');
      return { text, use: random.pick(['fromRows', 'from_json', 'from_csv']) };
    },
    run({ text, use }) {
      if (use === 'fromRows') return session.fromRows([{}, { a: null }], text).toArrow();
      const value = use === 'from_json' ? '{"a":1,"b":"2","c":{"d":[3]}}' : '1,x,2024-01-01';
      return session.sql(`SELECT ${use}(?, ?)`, [value, text]).collect();
    },
    close: () => session.close(),
  };
}
