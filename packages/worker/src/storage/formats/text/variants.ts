// Variants from the records of text files, where the fast path has left them.

import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import { field, type Schema, STRING, VARIANT } from '#planner/types/data-type';
import type { Column } from '../../../columns/column.js';
import { BytesBuilder } from '../../../columns/flat-builders.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { JsonReader } from '../../../values/json/reader.js';
import { DUPLICATE_KEY, VariantBuilder } from '../../../values/variant/builder.js';
import { MAX_VARIANT_DEPTH } from '../../../values/variant/encoding.js';
import { appendCell, appendCells, timeParsers } from '../../../values/variant/from-cell.js';
import { appendJson } from '../../../values/variant/from-json.js';
import { singleVariantPosition } from '../../../values/variant/single-column.js';
import type { TextLayout } from './layout.js';
import { plainNumber } from './number-spelling.js';
import { faultPolicyOf, invalidOption } from './options.js';
import type { RecordIndex } from './record-index.js';
import { fileDialect, Misfit, NULL_TREE, type Tree } from './tree.js';

/** The columns of a file that is read with the option `singleVariantColumn`. */
export function singleVariantSchema(name: string, options: FileOptions, given: Schema | undefined): Schema {
  if (name === '') throw invalidOption('singleVariantColumn', name, 'a name');
  const { corruptColumn } = faultPolicyOf(options, given);
  const schema = given ?? [field(name, VARIANT), ...(corruptColumn ? [field(corruptColumn, STRING)] : [])];
  singleVariantPosition(
    schema,
    name,
    schema.findIndex((each) => each.name === corruptColumn && each.name !== name),
  );
  return schema;
}

/** A tree has been parsed in the file's own dialect already, so the most lenient does to read its text again. */
export function variantConverter(): (tree: Tree) => Uint8Array | null {
  const reader = new JsonReader({ ...fileDialect(() => true), isPython: true, maxDepth: MAX_VARIANT_DEPTH });
  const builder = new VariantBuilder();
  const append = ({ kind, text }: Tree) => {
    if (kind === 'string') return builder.text(text);
    const bytes = encodeUtf8(text);
    reader.open(bytes, 0, bytes.length);
    appendJson(builder, reader, reader.value());
  };
  return (tree) => {
    try {
      return tree === NULL_TREE ? null : builder.build(() => append(tree));
    } catch (error) {
      if (!(error instanceof PartwiseError) || error.code !== DUPLICATE_KEY) throw error;
      throw new Misfit(`an object has the key ${JSON.stringify(builder.repeatedKey)} twice`);
    }
  };
}

/** Reads one cell of each CSV record, or without a position all of them as an object. */
export function cellVariantReader(
  index: RecordIndex,
  layout: TextLayout,
  scope: TaskScope,
  position?: number,
): () => Column {
  const [output, builder, times] = [
    new BytesBuilder(VARIANT, scope),
    new VariantBuilder(),
    timeParsers(layout.notation),
  ];
  const keys = layout.cells.map(({ name }) => encodeUtf8(name));
  const { decimalMark } = layout.notation;
  const cellAt = (row: number, column: number) => {
    const { text, isQuoted } = index.cell(row, column);
    if (text === '' ? !isQuoted && !index.dialect.keepsEmptyCells : text === index.dialect.nullValue) return null;
    return (decimalMark && plainNumber(text, decimalMark)) ?? text;
  };
  return () => {
    output.reset();
    for (let row = 0; row < index.rowCount; row++) {
      const length = Math.min(index.widthOf(row), keys.length);
      if (length <= (position ?? 0)) {
        output.appendNull();
        continue;
      }
      builder.reset();
      if (position !== undefined) appendCell(builder, cellAt(row, position), times);
      else
        appendCells(
          builder,
          Array.from({ length }, (_, column) => cellAt(row, column)),
          keys,
          times,
        );
      output.appendBytes(builder.finish().bytes, 0, builder.length);
    }
    return output.view();
  };
}
