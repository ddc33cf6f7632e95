import { BATCH_ROWS, isValid, type ListColumn } from '../columns/column.js';

/** Walks the elements of a list column, a batch of output rows at a time. */
export class ElementCursor {
  /** For each output row: its input row, its element, and that element's position. The last two are -1 for none. */
  readonly rows = new Int32Array(BATCH_ROWS);
  readonly elements = new Int32Array(BATCH_ROWS);
  readonly positions = new Int32Array(BATCH_ROWS);
  /** Whether the elements are consecutive ones of the child column, which then need no copy. */
  consecutive = true;
  private row = 0;
  private position = 0;

  constructor(private readonly outer: boolean) {}

  /** Returns how many rows it found. After 0 it is ready for another column. */
  advance(list: ListColumn, limit: number): number {
    const { rows, elements, positions } = this;
    const { offsets } = list;
    let { row, position } = this;
    let count = 0;
    let blanks = false;
    while (row < list.length && count < limit) {
      const first = offsets[row];
      const length = isValid(list, row) ? offsets[row + 1] - first : 0;
      if (length === 0 && this.outer) {
        rows[count] = row;
        elements[count] = -1;
        positions[count++] = -1;
        blanks = true;
      }
      for (; position < length && count < limit; position++) {
        rows[count] = row;
        elements[count] = first + position;
        positions[count++] = position;
      }
      if (position === length) {
        row++;
        position = 0;
      }
    }
    this.row = count === 0 ? 0 : row;
    this.position = position;
    this.consecutive = !blanks && count > 0 && elements[count - 1] - elements[0] === count - 1;
    return count;
  }
}

/** Whether a NULL row covers any elements. */
export function hidesElements(list: ListColumn): boolean {
  const { validity, offsets, length } = list;
  if (validity === null) return false;
  for (let row = 0; row < length; row++) {
    if (validity[row >> 3] === 0xff) row |= 7;
    else if (offsets[row + 1] > offsets[row] && !isValid(list, row)) return true;
  }
  return false;
}

/**
 * Fills `owners` with the row of each element from `start` on, and returns the last. `row` starts no later than `start`.
 * Each row marks only its first element, since a loop over its few elements would mispredict its end.
 */
export function findOwners(offsets: Int32Array, row: number, start: number, owners: Int32Array): number {
  const end = start + owners.length;
  owners.fill(0);
  for (let next = row; offsets[next] < end; next++) owners[Math.max(offsets[next] - start, 0)] = next;
  let owner = 0;
  for (let i = 0; i < owners.length; i++) {
    const gain = owners[i] - owner;
    owner = (owner + (gain & ~(gain >> 31))) | 0;
    owners[i] = owner;
  }
  return owner;
}
