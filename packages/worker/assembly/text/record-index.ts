/** Where a window's records and cells are. The fields are in the order of `Slot` in formats/text/record-index.ts. */
@unmanaged
export class RecordIndex {
  /** The address of the byte after each cell. A cell starts one byte past the entry before its own. */
  cells: usize;
  cellsEnd: usize;
  rows: usize;
  rowCapacity: i32;
  /** The dialect's bytes, each -1 when it has none. */
  separator: i32;
  quote: i32;
  escape: i32;
  comment: i32;
  isPadded: i32;
  trimsEnds: i32;
  spansLines: i32;
  keepsBlankLines: i32;
  keepsEmptyCells: i32;
  /** Whether an array among JSON values is a record, and not a list of them. */
  keepsArrays: i32;
  /** The cells that a record should have. */
  width: i32;
  nullText: usize;
  nullLength: usize;
  /** Room for one cell with its quotes undone. */
  scratch: usize;
  /** The rows that the last `parseColumn` left NULL because it could not take their cells. */
  misfits: usize;
  rowCount: i32;
  irregularCount: i32;
  /** Set when indexing stopped for want of room, not for want of bytes. */
  isFull: i32;

  @inline
  row(index: i32): Row {
    return changetype<Row>(this.rows + <usize>index * offsetof<Row>());
  }

  @inline
  addRow(firstCell: usize, width: i32): void {
    const row = this.row(this.rowCount++);
    row.firstCell = firstCell;
    row.width = width;
  }

  @inline
  reset(start: usize): void {
    this.rowCount = 0;
    this.irregularCount = 0;
    this.isFull = 0;
    store<usize>(this.cells, start - 1);
  }
}

@unmanaged
export class Row {
  /** The address of the first cell's entry. */
  firstCell: usize;
  /** The number of cells. When text follows a closing quote, it is -1 less the number of the first such cell. */
  width: i32;
}

@inline
export function cellStart(entry: usize): usize {
  return load<usize>(entry - 4) + 1;
}

@inline
export function cellEnd(entry: usize): usize {
  return load<usize>(entry);
}
