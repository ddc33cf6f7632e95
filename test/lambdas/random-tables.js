// Random nested rows, and Arrow tables of them as awkward as the format allows.
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { TYPES } from './model.js';

/** A NULL with a value under it in the buffers. */
class Hidden {
  constructor(value) {
    this.value = value;
  }
}

/** The rows as a query sees them. */
export function visible(value) {
  if (value instanceof Hidden) return null;
  if (Array.isArray(value)) return value.map(visible);
  return typeof value === 'object' ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k, visible(v)])) : value;
}

/** `tame` rows hold no number that makes an error, except under NULLs. `longest` bounds the arrays in `xs`. */
export function randomRows(type, { nulls, tame, longest }) {
  const edge = fc.constantFrom(
    ...TYPES[type].constants,
    ...(type === 'double' ? [-0, Infinity] : [-(2n ** BigInt(TYPES[type].bits - 1))]),
  );
  const small = fc.integer({ min: 1, max: 99 }).map(type === 'double' ? Number : BigInt);
  const sometimes = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: rare, weight: 1 });
  const orNull = (usual, under) =>
    nulls
      ? sometimes(
          usual,
          under.map((value) => new Hidden(value)),
        )
      : usual;
  const number = orNull(tame ? small : sometimes(small, edge), edge);
  const list = (element, maxLength, under = element) =>
    orNull(fc.array(element, { maxLength, size: 'max' }), fc.array(under, { maxLength: 3 }));
  const words = fc.constantFrom(
    '',
    'sale',
    'sales',
    'on sale',
    'café',
    'é',
    'a rather long piece of text',
    'a rather long piece of test',
  );
  const item = fc.record({ n: number, s: orNull(words, words) });
  const entries = fc.uniqueArray(fc.record({ key: words, value: number }), {
    maxLength: 4,
    selector: ({ key }) => key,
  });
  const row = fc.record({
    k: number,
    xs: longest > 20 ? sometimes(list(number, 20, edge), list(number, longest, edge)) : list(number, longest, edge),
    items: list(orNull(item, item), 4),
    grid: list(list(number, 4, edge), 3),
    stock: orNull(entries, entries),
  });
  return fc.array(row, { maxLength: longest > 100 ? 12 : 40, size: 'max' });
}

const struct = (types) =>
  new arrow.Struct(Object.entries(types).map(([name, type]) => new arrow.Field(name, type, true)));
const list = (type) => new arrow.List(new arrow.Field('item', type, true));

function toData(type, cells) {
  const nullBitmap = new Uint8Array((cells.length >> 3) + 1);
  const values = cells.map((cell, i) => {
    if (cell instanceof Hidden) return cell.value;
    nullBitmap[i >> 3] |= 1 << (i & 7);
    return cell;
  });
  const nullCount = cells.filter((cell) => cell instanceof Hidden).length;
  const make = (buffers) => arrow.makeData({ type, length: cells.length, nullCount, nullBitmap, ...buffers });
  const offsets = (lists) => {
    let end = 0;
    return Int32Array.from([[], ...lists], ({ length }) => {
      end += length;
      return end;
    });
  };
  if (type instanceof arrow.Struct) {
    const column = ({ name, type }) =>
      toData(
        type,
        values.map((value) => value[name]),
      );
    return make({ children: type.children.map(column) });
  }
  if (type instanceof arrow.List || type instanceof arrow.Map_)
    return make({ valueOffsets: offsets(values), child: toData(type.children[0].type, values.flat()) });
  if (type instanceof arrow.Dictionary) {
    const entries = [...new Set(values)];
    const dictionary = new arrow.Vector([toData(type.dictionary, entries)]);
    return make({ dictionary, data: Int32Array.from(values, (value) => entries.indexOf(value)) });
  }
  if (type instanceof arrow.Utf8) {
    const texts = values.map((text) => Buffer.from(text));
    return make({ valueOffsets: offsets(texts), data: Buffer.concat(texts) });
  }
  return make({ data: type.ArrayType.from(values, type.bitWidth === 64 ? BigInt : Number) });
}

/** A table whose batches are slices of one set of buffers, cut at the ascending row numbers `cuts`. */
export function toTable({ type, dictionaries }, rows, cuts) {
  const text = () => (dictionaries ? new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()) : new arrow.Utf8());
  const number = { int: new arrow.Int32(), bigint: new arrow.Int64(), double: new arrow.Float64() }[type];
  const rowType = struct({
    id: new arrow.Int32(),
    k: number,
    xs: list(number),
    items: list(struct({ n: number, s: text() })),
    grid: list(list(number)),
    stock: new arrow.Map_(new arrow.Field('entries', struct({ key: text(), value: number }), false)),
  });
  const schema = new arrow.Schema(rowType.children);
  const whole = new arrow.RecordBatch(schema, toData(rowType, rows));
  return new arrow.Table(
    schema,
    cuts.map((start, i) => whole.slice(start, cuts[i + 1] ?? rows.length)),
  );
}
