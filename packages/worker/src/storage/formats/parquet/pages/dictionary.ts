import type { DataType } from '#planner/types/data-type';
import type { Column } from '../../../../columns/column.js';
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { ArrowType } from '../../arrow/arrow-type.js';
import { PHYSICAL } from '../footer.js';
import { ENCODING, type PageHeader } from '../page-header.js';
import type { Leaf, ParquetField } from '../schema.js';
import { check } from './loops.js';
import type { PageReader, PageSource } from './page-reader.js';
import { PageValues } from './page-values.js';
import { StoredValues } from './stored-values.js';
import { columnMaker, type ToColumn } from './to-column.js';

/** How many values must share an entry, on average, for a dictionary column to be cheaper than a flat one. */
const MIN_REPEATS = { strings: 2, numbers: 8 };

/** Pages of codes take less than this and a word for each value. More means that the writer went on with plain ones. */
const HEADER_BYTES = 1024;

/** The dictionary of one column chunk after another. Its page is read only once a code has to be looked up. */
export class Dictionary {
  count = 0;
  /** What a value takes beyond its code or offset, on average. */
  textBytes = 0;
  private pages: PageReader | undefined;
  private address = 0;
  private column: Column | undefined;
  private readonly leaf: Leaf;
  private parts: { page: HeapBuffer; strings: HeapBuffer; values: PageValues } | undefined;
  private maker: { stored: StoredValues; toColumn: ToColumn; validity: HeapBuffer } | undefined;

  constructor(
    private readonly field: ParquetField,
    private readonly type: DataType,
    private readonly isInList: boolean,
    private readonly source: PageSource,
  ) {
    this.leaf = field.leaf as Leaf;
  }

  open(pages: PageReader): void {
    const { entryCount = 0, expandedSize = 0 } = pages.dictionary ?? {};
    [this.pages, this.count, this.address, this.column] = [pages, entryCount, 0, undefined];
    this.textBytes = this.leaf.physical === PHYSICAL.bytes && entryCount > 0 ? expandedSize / entryCount - 4 : 0;
  }

  /** The address of the entries as plain values. There must be some. */
  values(): number {
    if (this.address !== 0) return this.address;
    const { scope } = this.source;
    this.parts ??= {
      page: scope.heapBuffer(),
      strings: scope.heapBuffer(),
      values: new PageValues(this.leaf, this.source),
    };
    const pages = this.pages as PageReader;
    const page = pages.dictionary as PageHeader;
    check(page.encoding === ENCODING.plain || page.encoding === ENCODING.plainDictionary, 'dictionary is not plain');
    const start = pages.load(page, this.parts.page);
    this.parts.values.setPage({
      encoding: ENCODING.plain,
      span: [start, start + page.expandedSize],
      count: this.count,
    });
    this.address = this.parts.values.nextValues(this.count, this.parts.strings);
    return this.address;
  }

  /** Whether its codes are worth keeping. Lambdas want the numbers of a list flat, for SIMD. */
  get suitsColumns(): boolean {
    const isText = this.leaf.physical === PHYSICAL.bytes;
    const { chunk, dictionary } = this.pages as PageReader;
    const hasOverflowed =
      chunk.uncompressedSize - (dictionary as PageHeader).expandedSize > 4 * chunk.valueCount + HEADER_BYTES;
    const repeats = hasOverflowed ? 1 : chunk.valueCount / this.count;
    if (this.type.kind === 'void' || this.type.kind === 'unreadable' || isCheckedByRow(this.field.type)) return false;
    return isText ? repeats >= MIN_REPEATS.strings : !this.isInList && repeats >= MIN_REPEATS.numbers;
  }

  /** From the first batch that has a NULL on, they end in one. Until then, nobody has to look for any. */
  entries(withNull: boolean): Column {
    const { count, type } = this;
    if (this.column && (!withNull || this.column.length > count)) return this.column;
    const { scope } = this.source;
    this.maker ??= {
      stored: new StoredValues(this.leaf, scope),
      toColumn: columnMaker(this.field, type, scope),
      validity: scope.heapBuffer(),
    };
    const { stored, toColumn } = this.maker;
    stored.reset();
    stored.append(this.values(), count);
    const validity = withNull ? this.maker.validity.reserve((count >> 3) + 1).fill(255) : null;
    if (validity) validity[count >> 3] ^= 1 << (count & 7);
    this.column = toColumn(stored, count + Number(withNull), validity);
    return this.column;
  }
}

/** Values that lose digits are counted, and ancient ones may be refused, which only those of rows should be. */
const isCheckedByRow = (type: ArrowType) =>
  type.kind === 'int96' ||
  ('unit' in type && type.unit === 'nanosecond') ||
  ('ancient' in type && typeof type.ancient === 'object');
