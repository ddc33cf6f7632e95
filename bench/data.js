// Writes the benchmark's files with other libraries than Partwise, once for each row count.
import { createWriteStream, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as arrow from 'apache-arrow';
import { DATA_FOLDER } from './data-folder.js';
import { orders, series, users } from './rows.js';

/** As pyarrow writes Feather files. */
const BATCH_ROWS = 65_536;

const struct = (types) =>
  new arrow.Struct(Object.entries(types).map(([name, type]) => new arrow.Field(name, type, true)));
const list = (type) => new arrow.List(new arrow.Field('item', type, true));
const [int, bigint, double, string] = [new arrow.Int32(), new arrow.Int64(), new arrow.Float64(), new arrow.Utf8()];

const TABLES = {
  orders: {
    rows: orders,
    type: struct({
      id: bigint,
      price: double,
      k: int,
      name: string,
      user: string,
      xs: list(int),
      ls: list(bigint),
      tags: list(string),
      items: list(struct({ qty: int, price: double })),
    }),
  },
  users: { rows: users, type: struct({ user: string, segment: int }) },
  series: { rows: series, type: struct({ id: bigint, xs: list(int) }) },
};

function* inBatches(rows) {
  let batch = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function offsetsOf(values) {
  const offsets = new Int32Array(values.length + 1);
  for (const [i, value] of values.entries()) offsets[i + 1] = offsets[i] + (value?.length ?? 0);
  return offsets;
}

/** apache-arrow's own builders would take minutes. All the strings here are ASCII. */
function toData(type, values) {
  const nullBitmap = new Uint8Array((values.length + 7) >> 3);
  let nullCount = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === null) nullCount++;
    else nullBitmap[i >> 3] |= 1 << (i & 7);
  }
  const make = (buffers) => arrow.makeData({ type, length: values.length, nullCount, nullBitmap, ...buffers });
  if (type instanceof arrow.Struct)
    return make({
      children: type.children.map((field) =>
        toData(
          field.type,
          values.map((value) => value[field.name]),
        ),
      ),
    });
  if (type instanceof arrow.List)
    return make({ valueOffsets: offsetsOf(values), child: toData(type.valueType, values.filter(Boolean).flat()) });
  if (type === string) return make({ valueOffsets: offsetsOf(values), data: Buffer.from(values.join('')) });
  return make({ data: new type.ArrayType(type === bigint ? values.map((value) => BigInt(value ?? 0)) : values) });
}

const cell = (value) => {
  const text = Array.isArray(value) ? JSON.stringify(value) : String(value ?? '');
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
};

function writeArrow(batches, path) {
  const source = async function* () {
    yield* batches;
  };
  return pipeline(source, arrow.RecordBatchFileWriter.throughNode(), createWriteStream(path));
}

/** Each writes the rows of the file `once` several times over. */
const repeaters = {
  arrow(once, repeats, path) {
    const batches = arrow.RecordBatchReader.from(readFileSync(once)).readAll();
    return writeArrow(Array(repeats).fill(batches).flat(), path);
  },
  csv(once, repeats, path) {
    const text = readFileSync(once);
    return pipeline([text, ...Array(repeats - 1).fill(text.subarray(text.indexOf('\n') + 1))], createWriteStream(path));
  },
};

const writers = {
  arrow({ rows, type }, count, path) {
    const schema = new arrow.Schema(type.children);
    return writeArrow(
      Array.from(inBatches(rows(count)), (batch) => new arrow.RecordBatch(schema, toData(type, batch))),
      path,
    );
  },
  csv({ rows, type }, count, path) {
    const lines = function* () {
      yield `${type.children.map(({ name }) => name)}\n`;
      for (const batch of inBatches(rows(count)))
        yield batch.map((row) => `${Object.values(row).map(cell)}\n`).join('');
    };
    return pipeline(lines, createWriteStream(path));
  },
  async parquet({ name, type }, count, path) {
    const { connect, quote } = await import('./engines/duckdb.js');
    const columns = type.children.map((field) => `${quote(field.name)}: ${quote(duckType(field.type))}`);
    const source = `read_csv(${quote(await dataFile(name, 'csv', count))}, columns = {${columns}}, header = true)`;
    await (await connect()).run(`COPY (FROM ${source}) TO ${quote(path)} (FORMAT parquet, COMPRESSION snappy)`);
  },
};

function duckType(type) {
  if (type instanceof arrow.List) return `${duckType(type.valueType)}[]`;
  if (type instanceof arrow.Struct)
    return `STRUCT(${type.children.map((field) => `${field.name} ${duckType(field.type)}`)})`;
  return new Map([
    [int, 'INTEGER'],
    [bigint, 'BIGINT'],
    [double, 'DOUBLE'],
    [string, 'VARCHAR'],
  ]).get(type);
}

/** The path of a table's file, which holds `count` rows `repeats` times over. */
export async function dataFile(table, format, count, repeats = 1) {
  const path = `${DATA_FOLDER}/${table}-${count}${repeats > 1 ? `x${repeats}` : ''}.${format}`;
  if (existsSync(path)) return path;
  console.error(`writing ${path}`);
  mkdirSync(DATA_FOLDER, { recursive: true });
  if (repeats > 1) await repeaters[format](await dataFile(table, format, count), repeats, `${path}.partial`);
  else await writers[format]({ name: table, ...TABLES[table] }, count, `${path}.partial`);
  renameSync(`${path}.partial`, path);
  return path;
}
