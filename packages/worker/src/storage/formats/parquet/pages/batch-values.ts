import type { DataType } from '#planner/types/data-type';
import type { Column } from '../../../../columns/column.js';
import { Picker } from '../../../../columns/picker.js';
import { asWords, type HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { Leaf, ParquetField } from '../schema.js';
import { Dictionary } from './dictionary.js';
import { check, pageLoops, roomAfter } from './loops.js';
import type { PageSource } from './page-reader.js';
import type { PageValues } from './page-values.js';
import { StoredValues } from './stored-values.js';
import { columnMaker, type ToColumn } from './to-column.js';

/** Some of a page's next values: `count` words at `address`, in rising order, of which `first` names the next value. */
export interface Picks {
  readonly address: number;
  readonly count: number;
  readonly first: number;
}

/** The values of one column in a batch. Codes stay codes until a page of another encoding follows. */
export class BatchValues {
  readonly dictionary: Dictionary;
  private readonly stored: StoredValues;
  /** Those that come after `stored`. */
  private readonly codes: HeapBuffer;
  private codeCount = 0;
  private readonly toColumn: ToColumn;
  private readonly picker: Picker;

  constructor(
    field: ParquetField,
    type: DataType,
    isInList: boolean,
    private readonly source: PageSource,
  ) {
    this.dictionary = new Dictionary(field, type, isInList, source);
    this.stored = new StoredValues(field.leaf as Leaf, source.scope);
    this.codes = source.scope.heapBuffer();
    this.picker = new Picker(source.scope);
    this.toColumn = columnMaker(field, type, source.scope);
  }

  get width(): number {
    return this.stored.width;
  }

  get count(): number {
    return this.stored.count + this.codeCount;
  }

  reset(): void {
    this.stored.reset();
    this.codeCount = 0;
  }

  /** Goes over the page's next `count` values, and keeps them all or those that are picked. */
  take(page: PageValues, count: number, picks?: Picks): void {
    const kept = picks?.count ?? count;
    if (kept === 0) page.skip(count);
    else if (page.isIndexed) {
      const codes = roomAfter(this.codes, 4 * this.codeCount, 4 * count);
      page.nextCodes(count, codes);
      if (picks) pageLoops().gather(codes - 4 * picks.first, 4, picks.address, kept, codes);
      check(pageLoops().allBelow(codes, kept, this.dictionary.count), 'dictionary lacks a value that a row refers to');
      this.codeCount += kept;
    } else {
      this.lookUpCodes();
      const values = page.nextValues(count, this.source.spare);
      this.stored.append(values - this.stored.width * (picks?.first ?? 0), kept, picks?.address);
    }
  }

  /** The column of `length` slots, of which those that are valid have the values. */
  finish(length: number, validity: Uint8Array | null): Column {
    if (this.stored.count > 0 || this.codeCount === 0 || !this.dictionary.suitsColumns) {
      this.lookUpCodes();
      return this.toColumn(this.stored, length, validity);
    }
    const codes = asWords(this.codes.reserve(4 * length, 4 * this.codeCount));
    if (validity) {
      pageLoops().spread(codes.byteOffset, 4, this.codeCount, validity.byteOffset, length);
      pageLoops().fillNulls(codes.byteOffset, validity.byteOffset, length, this.dictionary.count);
    }
    return this.picker.dictionary(this.dictionary.entries(validity !== null), codes, validity);
  }

  private lookUpCodes(): void {
    if (this.codeCount > 0) this.stored.append(this.dictionary.values(), this.codeCount, this.codes.address);
    this.codeCount = 0;
  }
}
