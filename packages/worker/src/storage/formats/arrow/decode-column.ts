import { type DataType, entryType, type Schema } from '#planner/types/data-type';
import { type Column, isValid, type StructColumn } from '../../../columns/column.js';
import { constantColumn } from '../../../columns/constant-column.js';
import { flat } from '../../../columns/encoding.js';
import { corrupt } from '../../stores/file-errors.js';
import { nameFinder } from '../column-names.js';
import { type ArrowField, type Extent, nodeNumbers, prunedType, sparkTypeOf } from './arrow-type.js';
import { decodeDictionary, decodeListViews, decodeRuns } from './decode-indirect.js';
import { decodeViews } from './decode-views.js';
import { type DecodeContext, type Decoder, rangeReader, validityReader } from './decoder.js';
import { fixedColumns } from './fixed-columns.js';
import { evenOffsetReader, offsetReader } from './offsets.js';

/**
 * A decoder for the field at `node`. Its columns have the field's own type, less the struct fields that `wanted` does
 * not have, which are never read.
 */
function createDecoder(source: ArrowField, node: number, wanted: DataType, context: DecodeContext): Decoder {
  const decode = decoderFor(source, node, wanted, context);
  context.nodes.push(node);
  return (body, start, end) => {
    if (end > body.rowCount(node)) throw corrupt(`the Arrow field '${source.name}' has too few rows`);
    return decode(body, start, end);
  };
}

/** Decoders for those of `fields`, whose nodes start at `firstNode`, that `wanted` names. */
export function fieldDecoders(
  fields: readonly ArrowField[],
  firstNode: number,
  wanted: Schema,
  context: DecodeContext,
) {
  const find = nameFinder(fields);
  const nodes = nodeNumbers(fields, firstNode);
  return wanted.flatMap(({ name, type }) => {
    const index = find(name);
    return index < 0 ? [] : [createDecoder(fields[index], nodes[index], type, context)];
  });
}

function decoderFor(source: ArrowField, node: number, wanted: DataType, context: DecodeContext): Decoder {
  const type = prunedType(sparkTypeOf(source), wanted);
  const { type: stored, children } = source;
  const { scope } = context;
  if (type.kind === 'void' || type.kind === 'unreadable') {
    const nulls = constantColumn(type, null);
    return (_body, start, end) => nulls(end - start);
  }
  if (stored.kind === 'dictionary')
    return decodeDictionary(stored.index, node, context.dictionary(node, stored.id, stored.values, type), scope);
  if (stored.kind === 'runEnds') {
    const values = createDecoder(children[1], node + 2, type, context);
    return decodeRuns(children[0], node + 1, values, type, scope);
  }
  if (stored.kind === 'utf8' || stored.kind === 'binary') return decodeBytes(stored.extent, node, type, context);
  if (stored.kind === 'list' && type.kind === 'array')
    return decodeList(stored.extent, node, type, createDecoder(children[0], node + 1, type.element, context), context);
  if (type.kind === 'map')
    return decodeList('offsets32', node, type, decodeEntries(children[0], node + 1, entryType(type), context), context);
  if (type.kind === 'struct')
    return decodeStruct(node, type, fieldDecoders(children, node + 1, type.fields, context), context);
  return decodeFixed(source, node, type, context);
}

function decodeFixed(source: ArrowField, node: number, type: DataType, { scope }: DecodeContext): Decoder {
  const stored = source.type;
  const rowBytes = stored.kind === 'bool' ? 1 / 8 : 'bytes' in stored ? stored.bytes : 8;
  const readValidity = validityReader(scope, node);
  const readValues = rangeReader(scope, node, 1);
  const convert = fixedColumns(source, type, scope);
  return (body, start, end) =>
    convert(readValues(body, start * rowBytes, Math.ceil(end * rowBytes)), end - start, readValidity(body, start, end));
}

function decodeBytes(extent: Extent, node: number, type: DataType, { scope }: DecodeContext): Decoder {
  if (extent === 'views32') return decodeViews(node, type, scope);
  const isEven = typeof extent === 'object';
  const readValidity = validityReader(scope, node);
  const readOffsets = isEven ? evenOffsetReader(scope, extent.size) : offsetReader(scope, node, offsetBytes(extent), 1);
  const readBytes = rangeReader(scope, node, isEven ? 1 : 2);
  return (body, start, end) => {
    const content = readOffsets(body, start, end);
    const bytes = readBytes(body, content.base, content.end);
    const validity = readValidity(body, start, end);
    return { layout: 'bytes', type, length: end - start, validity, offsets: content.offsets, bytes };
  };
}

function decodeList(extent: Extent, node: number, type: DataType, element: Decoder, { scope }: DecodeContext): Decoder {
  if (extent === 'views32' || extent === 'views64')
    return decodeListViews(offsetBytes(extent), node, type, element, scope);
  const readValidity = validityReader(scope, node);
  const readOffsets =
    typeof extent === 'object'
      ? evenOffsetReader(scope, extent.size)
      : offsetReader(scope, node, offsetBytes(extent), 8);
  return (body, start, end) => {
    const content = readOffsets(body, start, end);
    const child = element(body, content.base, content.end);
    const validity = readValidity(body, start, end);
    return { layout: 'list', type, length: end - start, validity, offsets: content.offsets, child };
  };
}

const offsetBytes = (extent: string) => (extent.endsWith('64') ? 8 : 4);

function decodeStruct(node: number, type: DataType, fields: readonly Decoder[], { scope }: DecodeContext): Decoder {
  const readValidity = validityReader(scope, node);
  return (body, start, end): StructColumn => ({
    layout: 'struct',
    type,
    length: end - start,
    validity: readValidity(body, start, end),
    children: fields.map((decode) => decode(body, start, end)),
  });
}

/** A map's keys and values go by position, since writers name them as they please. */
function decodeEntries(
  entries: ArrowField,
  node: number,
  type: DataType & { fields: Schema },
  context: DecodeContext,
): Decoder {
  const nodes = nodeNumbers(entries.children, node + 1);
  const [keys, values] = entries.children.map((child, i) =>
    createDecoder(child, nodes[i], type.fields[i].type, context),
  );
  return (body, start, end) => {
    const children = [withoutNulls(keys(body, start, end)), values(body, start, end)];
    return { layout: 'struct', type, length: end - start, validity: null, children };
  };
}

function withoutNulls(keys: Column): Column {
  if (keys.validity === null) return keys;
  for (let row = 0; row < keys.length; row++) if (!isValid(keys, row)) throw corrupt('a map has a NULL key');
  return { ...flat(keys), validity: null };
}
