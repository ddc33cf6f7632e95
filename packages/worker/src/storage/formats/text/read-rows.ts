import { BIGINT, type Schema, structType } from '#planner/types/data-type';
import { createBuilder } from '../../../columns/builder.js';
import type { Batch, Column, StructColumn } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { nameFinder } from '../column-names.js';
import type { ReadRequest } from '../format.js';
import { CellParser } from './cell-parser.js';
import { CellReader, type Reading } from './cell-reader.js';
import type { TextLayout, TextSplit } from './layout.js';
import { MalformedRecords } from './malformed-records.js';
import { Records } from './records.js';
import { countParts } from './sink-plan.js';
import /* defer */ * as variants from './variants.js';

/** Gives a function that reads the next rows of one split, or returns undefined at its end. */
export function rowReader(request: ReadRequest<TextLayout>, split: TextSplit, scope: TaskScope) {
  const { file, columns, withLines } = request;
  const { layout } = file;
  const records = new Records(file, layout, split, scope);
  const malformed = new MalformedRecords(file, records, scope);
  const isStored = ({ name }: Schema[number]) => name !== layout.corruptColumn;
  const leavesRecords = layout.variantColumn !== undefined && columns.length === 0;
  const checksAll = !layout.isInferred && (layout.checksAllColumns || leavesRecords || !columns.every(isStored));
  const parsed = (checksAll ? file.schema : columns).filter(isStored);
  const parse = columnsReader(records, parsed, { request, split, scope, faulty: malformed.rows });
  const find = nameFinder(parsed);
  const positions = columns.map((column) => (isStored(column) ? find(column.name) : -1));
  const lines = createBuilder(BIGINT, scope);

  return (): Batch | undefined => {
    if (!malformed.next()) return undefined;
    const { index } = records;
    const values = parse();
    const batch = {
      length: index.rowCount,
      columns: positions.map((position) => (position < 0 ? malformed.textColumn() : values[position])),
    };
    if (withLines) {
      lines.reset();
      for (let row = 0; row < batch.length; row++) lines.append(records.lineAt(index.startOf(row)));
      batch.columns.push(lines.view());
    }
    scope.count('bytesRead', records.takeProgress());
    return malformed.settle(batch);
  };
}

function columnsReader(records: Records, columns: Schema, reading: Reading): () => readonly Column[] {
  const { layout } = reading.request.file;
  const readerOf = (position: number, fields: Schema) =>
    new CellReader(new CellParser(records, layout, position, reading.scope), fields, reading);
  const isWhole = layout.variantColumn !== undefined;
  if (layout.grammar.kind !== 'csv' && !isWhole) {
    const reader = readerOf(0, columns);
    records.index.boundRows(countParts(structType(columns)));
    return () => (reader.read() as StructColumn).children;
  }
  const find = nameFinder(layout.cells);
  const readers = columns.map((column) => {
    const position = isWhole ? undefined : find(column.name);
    if (layout.grammar.kind === 'csv' && column.type.kind === 'variant')
      return { read: variants.cellVariantReader(records.index, layout, reading.scope, position) };
    return readerOf(position ?? 0, [column]);
  });
  return () => readers.map((reader) => reader.read());
}
