import { BIGINT, type DataType, entryType, field, INT, type Schema } from '#planner/types/data-type';

interface Rows {
  readonly type: DataType;
  readonly length: number;
  /** Bit i is set when row i is not NULL; `null` when no row is. What lies under a NULL row is arbitrary. */
  readonly validity: Uint8Array | null;
  /** A cheaper form of the same rows. The buffers of a column that has one are made when first read: see encoding.ts. */
  readonly encoding?: Encoding;
}

/**
 * Row i is row `codes[i]` of `entries`, which may be NULL, and is itself not encoded at its top level.
 *
 * - `dictionary`: one `entries` object always holds the same values and serves batch after batch, so what is worked out
 *   from it can be kept. Entries may repeat, and some may be in no row.
 * - `constant`: a dictionary of one entry.
 * - `selection`: the rows that a filter or a join chose, of a column that is borrowed as the batch is.
 */
export interface Encoding {
  readonly kind: 'constant' | 'dictionary' | 'selection';
  readonly entries: Column;
  readonly codes: Int32Array;
}

export type FixedValues = Uint8Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

/**
 * A 64-bit integer is two words of an Int32Array, low word first. So is a decimal of up to 18 digits, and a longer one
 * is four. A boolean is one byte, 0 or 1, and `void` is a boolean that is always NULL.
 */
export interface FixedColumn extends Rows {
  readonly layout: 'fixed';
  readonly values: FixedValues;
}

/** Row i is `bytes[offsets[i] .. offsets[i + 1])`. The first offset need not be 0. */
export interface BytesColumn extends Rows {
  readonly layout: 'bytes';
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

/** Arrays and maps. The first offset need not be 0, the child may be longer, and a NULL row may cover elements. */
export interface ListColumn extends Rows {
  readonly layout: 'list';
  readonly offsets: Int32Array;
  readonly child: Column;
}

export interface StructColumn extends Rows {
  readonly layout: 'struct';
  readonly children: readonly Column[];
}

/** Arrow's layout, except that booleans take a byte and that a bitmap always starts at bit 0. */
export type Column = FixedColumn | BytesColumn | ListColumn | StructColumn;

export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

/**
 * What an operator reads and yields. A batch is borrowed: its producer reuses the buffers as soon as the next one is
 * asked for, so whoever keeps rows must copy them.
 */
export type Batches = AsyncIterable<Batch>;

/** The rows that an operator aims to put in a batch, so that its columns stay in the cache. */
export const BATCH_ROWS = 8192;

export type FixedArray = {
  new (length: number): FixedValues;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): FixedValues;
  readonly BYTES_PER_ELEMENT: number;
};

export type Storage =
  | { readonly layout: 'fixed'; readonly array: FixedArray /** Array elements to a row. */; readonly width: 1 | 2 | 4 }
  | { readonly layout: 'bytes' }
  | { readonly layout: 'list'; readonly element: DataType }
  | { readonly layout: 'struct'; readonly fields: Schema };

const MAX_LONG_DIGITS = 18;

const fixed = (array: FixedArray, width: 1 | 2 | 4 = 1): Storage => ({ layout: 'fixed', array, width });
const [FLAGS, TINYINTS, SMALLINTS, FLOATS, DOUBLES] = [
  Uint8Array,
  Int8Array,
  Int16Array,
  Float32Array,
  Float64Array,
].map((array) => fixed(array));
const [ONE_WORD, TWO_WORDS, FOUR_WORDS] = ([1, 2, 4] as const).map((width) => fixed(Int32Array, width));

/** How a type is stored. Code that only moves data switches on this, never on the type. */
export function storageOf(type: DataType): Storage {
  switch (type.kind) {
    case 'void':
    case 'unreadable':
    case 'boolean':
      return FLAGS;
    case 'tinyint':
      return TINYINTS;
    case 'smallint':
      return SMALLINTS;
    case 'int':
    case 'date':
    case 'yearMonthInterval':
      return ONE_WORD;
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTimeInterval':
      return TWO_WORDS;
    case 'decimal':
      return type.precision <= MAX_LONG_DIGITS ? TWO_WORDS : FOUR_WORDS;
    case 'float':
      return FLOATS;
    case 'double':
      return DOUBLES;
    case 'string':
    case 'binary':
    case 'variant':
      return { layout: 'bytes' };
    case 'array':
      return { layout: 'list', element: type.element };
    case 'map':
      return { layout: 'list', element: entryType(type) };
    case 'struct':
      return { layout: 'struct', fields: type.fields };
    case 'calendarInterval':
      return {
        layout: 'struct',
        fields: [field('months', INT, false), field('days', INT, false), field('microseconds', BIGINT, false)],
      };
  }
}

/** Array elements to a row of a fixed-width type. */
export function widthOf(type: DataType): number {
  const storage = storageOf(type);
  return storage.layout === 'fixed' ? storage.width : 0;
}

/** Whether every row of the type takes the same bytes. */
export function hasFixedSize(type: DataType): boolean {
  const storage = storageOf(type);
  return storage.layout === 'struct'
    ? storage.fields.every((each) => hasFixedSize(each.type))
    : storage.layout === 'fixed';
}

export const isValid = ({ validity }: Pick<Column, 'validity'>, row: number) =>
  validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;

/** A batch is measured several times on its way out of a stage, and its entries may be far from the cache. */
const encodedSizes = new WeakMap<Encoding, number>();

/** The bytes that the column's rows take when flat. It flattens nothing. */
export function byteSize(column: Column, start = 0, end = column.length): number {
  const rows = end - start;
  if (column.layout === 'fixed') return rows * rowBytesOf(column.type);
  const { encoding } = column;
  if (encoding) {
    if (rows < column.length) return chosenByteSize(encoding.entries, encoding.codes.subarray(start, end));
    const size = encodedSizes.get(encoding) ?? chosenByteSize(encoding.entries, encoding.codes);
    encodedSizes.set(encoding, size);
    return size;
  }
  switch (column.layout) {
    case 'bytes':
      return 4 * rows + column.offsets[end] - column.offsets[start];
    case 'list':
      return 4 * rows + byteSize(column.child, column.offsets[start], column.offsets[end]);
    case 'struct':
      return column.children.reduce((sum, child) => sum + byteSize(child, start, end), 0);
  }
}

export function rowBytesOf(type: DataType): number {
  const storage = storageOf(type);
  return storage.layout === 'fixed' ? storage.width * storage.array.BYTES_PER_ELEMENT : 0;
}

/** The size of some of a column's rows. A list's elements are taken to be of their average size. */
function chosenByteSize(column: Column, rows: Int32Array): number {
  if (column.layout === 'fixed' || rows.length === 0) return rows.length * rowBytesOf(column.type);
  if (column.encoding) return Math.ceil((byteSize(column) * rows.length) / column.length);
  if (column.layout === 'struct') return column.children.reduce((sum, child) => sum + chosenByteSize(child, rows), 0);
  const { offsets, length } = column;
  let items = 0;
  for (let i = 0; i < rows.length; i++) items += offsets[rows[i] + 1] - offsets[rows[i]];
  if (column.layout === 'bytes' || items === 0) return 4 * rows.length + items;
  const itemBytes = byteSize(column.child, offsets[0], offsets[length]) / (offsets[length] - offsets[0]);
  return 4 * rows.length + Math.ceil(items * itemBytes);
}

export const batchByteSize = (batch: Batch) => batch.columns.reduce((sum, column) => sum + byteSize(column), 0);
