import type { Column } from '../../../columns/column.js';
import { Picker } from '../../../columns/picker.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { openFile } from '../../stores/file-bytes.js';
import type { ReadRequest, ScannedBatch } from '../format.js';
import { testFor } from '../may-match.js';
import { rowNumbers } from '../row-numbers.js';
import { matchingParts } from './page-index.js';
import { PageDecoder } from './pages/page-decoder.js';
import { pruneFields } from './prune-fields.js';
import type { Stretch } from './row-groups.js';
import { leavesOf, type ParquetField } from './schema.js';
import { leafFinder } from './statistics.js';

/** A batch that reads nothing until it is asked to. */
class LateBatch implements ScannedBatch {
  private all: Column[] | undefined;

  constructor(
    readonly length: number,
    private readonly columnCount: number,
    readonly decode: (column: number, rows?: Int32Array) => Column,
  ) {}

  get columns(): Column[] {
    this.all ??= Array.from({ length: this.columnCount }, (_, column) => this.decode(column));
    return this.all;
  }
}

/** The rows of the stretches, less those that statistics rule out. A join may have added filters since they were cut. */
export function* readStretches(
  { file, columns, filters, withLines }: ReadRequest<{ readonly fields: readonly ParquetField[] }>,
  stretches: readonly Stretch[],
  scope: TaskScope,
): Iterable<ScannedBatch> {
  if (stretches.length === 0) return;
  const bytes = openFile(file, scope);
  const fields = pruneFields(file.layout.fields, columns);
  const chunkNumbers = new Map(fields.flatMap(leavesOf).map(({ leaf }, index) => [leaf, index]));
  const decoder = new PageDecoder(bytes, fields, columns, scope);
  const test = testFor(filters, leafFinder(fields));
  const [numbers, picker] = [rowNumbers(), new Picker()];
  for (const stretch of stretches) {
    const { group } = stretch;
    const chunkOf = ({ leaf }: Pick<ParquetField, 'leaf'>) => group.chunks[chunkNumbers.get(leaf) as number];
    const mayMatch = !test || test((field) => chunkOf(field).summary);
    if (!mayMatch && stretch.start === 0) scope.count('rowGroupsSkipped', 1);
    const parts = !test ? [stretch] : mayMatch ? matchingParts(bytes, stretch, test, chunkOf) : [];
    if (parts.length > 0) decoder.open(group.rowCount, chunkOf);
    for (const { start, end } of parts) {
      for (let row = start; row < end; ) {
        const length = decoder.startBatch(row, end);
        yield new LateBatch(length, columns.length + Number(withLines), (column, rows) => {
          if (column < columns.length) return decoder.decode(column, rows);
          const all = numbers(group.rowsBefore + row, length);
          return rows ? picker.pick(all, rows) : all;
        });
        row += length;
      }
    }
  }
}
