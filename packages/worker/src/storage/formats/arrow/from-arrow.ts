// Reads an apache-arrow Table by its shape alone, so that any copy or version of the library will do and none is loaded.

import { PartwiseError, unsupported } from '#planner/errors';
import type { MemoryTable } from '#planner/plan/source';
import { encodeBatch } from '../../../columns/encode-batch.js';
import { sliceBitmap } from '../../../columns/slice.js';
import { asBytes } from '../../../memory/heap-buffer.js';
import { TaskScope } from '../../../memory/task-scope.js';
import { withUniqueNames } from '../column-names.js';
import { type ArrowField, type ArrowType, type IntegerType, sparkSchemaOf, TIME_UNITS } from './arrow-type.js';
import { BatchDecoder } from './batch-decoder.js';
import type { Body } from './body.js';
import { type ArrowNode, MemoryBody } from './memory-body.js';
import { PLAIN_TYPES } from './parse-schema.js';

interface LibraryField {
  readonly name: string;
  readonly type: LibraryType;
}

/** The properties of all the library's types together: `typeId` says which are there. */
interface LibraryType {
  readonly typeId: number;
  readonly children: readonly LibraryField[] | null;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  readonly precision: number;
  readonly scale: number;
  readonly unit: number;
  readonly timezone?: string | null;
  readonly byteWidth: number;
  readonly listSize: number;
  readonly indices: LibraryType;
  readonly dictionary: LibraryType;
}

interface LibraryData {
  readonly length: number;
  /** Slicing cuts the buffers of values and offsets, but bitmaps keep their start and are read from this bit. */
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly children: readonly LibraryData[];
  readonly dictionary?: { readonly data: readonly LibraryData[] };
}

interface LibraryTable {
  readonly schema: { readonly fields: readonly LibraryField[] };
  readonly batches: readonly { readonly data: LibraryData }[];
}

const DICTIONARY_TYPE = -1;

/** Copies the table into shared memory, in the engine's layout. */
export function memoryTableFromArrow(table: object): MemoryTable {
  const { schema: librarySchema, batches } = (table ?? {}) as Partial<LibraryTable>;
  if (!librarySchema?.fields || !Array.isArray(batches))
    throw new PartwiseError('INVALID_PARAMETER_VALUE', 'fromArrow takes an apache-arrow Table.');
  const fields = convertFields(librarySchema.fields);
  const schema = sparkSchemaOf(fields);
  const dictionaryBodies = new Map<LibraryData, Body>();
  const dictionaries = (_id: number, values: ArrowField, user: Body) =>
    (user as DataBody).dictionaryChunks(values).map((chunk) => {
      const body = dictionaryBodies.get(chunk) ?? new DataBody(chunk.length, [values], [chunk]);
      dictionaryBodies.set(chunk, body);
      return body;
    });
  const scope = new TaskScope(0);
  try {
    const decoder = new BatchDecoder(fields, schema, dictionaries, scope);
    const chunks = [];
    for (const { data } of batches) {
      for (const batch of decoder.windows(new DataBody(data.length, fields, data.children))) {
        const bytes = encodeBatch(batch, (size) => new Uint8Array(new SharedArrayBuffer(size)));
        chunks.push({ bytes, rowCount: batch.length });
      }
    }
    return { kind: 'memory', schema, chunks };
  } finally {
    scope.close();
  }
}

const convertFields = (fields: readonly LibraryField[]) => withUniqueNames(fields.map(convertField));

function convertField({ name, type }: LibraryField): ArrowField {
  if (type.typeId !== DICTIONARY_TYPE)
    return { name, type: convertType(type), children: convertFields(type.children ?? []) };
  const values = convertField({ name, type: type.dictionary });
  return { name, type: { kind: 'dictionary', id: 0, index: convertInteger(type.indices), values }, children: [] };
}

const convertInteger = (type: LibraryType): IntegerType => ({
  kind: 'int',
  bytes: type.bitWidth / 8,
  signed: type.isSigned,
});

/** The library numbers its types as the file format does. */
function convertType(type: LibraryType): ArrowType {
  switch (type.typeId) {
    case 2:
      return convertInteger(type);
    case 3:
      return { kind: 'float', bytes: 2 << type.precision };
    case 7:
      return { kind: 'decimal', bytes: type.bitWidth / 8, precision: type.precision, scale: type.scale };
    case 8:
      return { kind: 'date', bytes: 4 << type.unit };
    case 9:
      return { kind: 'time', bytes: type.bitWidth / 8 };
    case 10:
      return { kind: 'timestamp', unit: TIME_UNITS[type.unit], zoned: Boolean(type.timezone) };
    case 11:
      return { kind: 'interval', bytes: 4 << type.unit };
    case 14:
      return { kind: 'union', buffers: 0 };
    case 15:
      return { kind: 'binary', extent: { size: type.byteWidth } };
    case 16:
      return { kind: 'list', extent: { size: type.listSize } };
    case 18:
      return { kind: 'duration', unit: TIME_UNITS[type.unit] };
    default:
      if (type.typeId in PLAIN_TYPES) return PLAIN_TYPES[type.typeId];
      throw unsupported(`the Arrow type ${String(type)}`);
  }
}

interface DataNode extends ArrowNode {
  readonly field: ArrowField;
  readonly data: LibraryData;
}

const nodesOf = (fields: readonly ArrowField[], columns: readonly LibraryData[]): DataNode[] =>
  fields.flatMap((field, index) => {
    const data = columns[index];
    const buffers = buffersOf(field.type, data);
    const node = { field, data, length: data.length, hasNulls: buffers[0].length > 0, buffers };
    return [node, ...nodesOf(field.children, data.children)];
  });

/** The library's columns, seen as the record batch that it would write. */
class DataBody extends MemoryBody<DataNode> {
  constructor(length: number, fields: readonly ArrowField[], columns: readonly LibraryData[]) {
    super(length, nodesOf(fields, columns));
  }

  dictionaryChunks(values: ArrowField): readonly LibraryData[] {
    const node = this.nodes.find(({ field: { type } }) => type.kind === 'dictionary' && type.values === values);
    return node?.data.dictionary?.data ?? [];
  }
}

function buffersOf(type: ArrowType, data: LibraryData): Uint8Array[] {
  const none = new Uint8Array(0);
  if (type.kind === 'null' || type.kind === 'union') return [none];
  const bits = (bitmap: ArrayBufferView) => sliceBitmap(asBytes(bitmap), data.offset, data.offset + data.length);
  const validity = data.nullBitmap?.length && data.nullCount > 0 ? bits(data.nullBitmap) : none;
  if (type.kind === 'bool') return [validity, bits(data.values ?? none)];
  const values = asBytes(data.values ?? none);
  if (type.kind !== 'map' && !('extent' in type && typeof type.extent === 'string')) return [validity, values];
  if ((type.kind === 'utf8' || type.kind === 'binary') && type.extent === 'views32')
    return [validity, values, ...(data.variadicBuffers ?? [])];
  return [validity, asBytes(data.valueOffsets ?? none), values];
}
