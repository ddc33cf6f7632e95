import { unsupported } from '#planner/errors';
import { asBuffer } from '../../../columns/utf8.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ArrowField } from './arrow-type.js';
import { getInt64, Table } from './flatbuffer.js';
import {
  BATCH_MESSAGE,
  DICTIONARY_MESSAGE,
  expectMessage,
  type Message,
  readMessage,
  SCHEMA_MESSAGE,
} from './message.js';
import { parseSchema } from './parse-schema.js';

export const FILE_MAGIC = 'ARROW1';
/** A footer's entry for one message: its position, and the sizes of its metadata and its body. */
const BLOCK_BYTES = 24;

export interface DictionaryPlace {
  readonly id: number;
  readonly position: number;
  readonly isDelta: boolean;
}

/** Where things are in a file or stream. */
export interface ArrowLayout {
  readonly fields: readonly ArrowField[];
  /** The position and the size of each record batch. */
  readonly positions: Float64Array;
  readonly sizes: Float64Array;
  readonly dictionaries: readonly DictionaryPlace[];
  /** In a stream a dictionary holds only for what follows it; in a file, for every batch. */
  readonly isStream: boolean;
}

export function readLayout(source: ByteSource): ArrowLayout {
  const start = asBuffer(source.read(0, Math.min(source.size, FILE_MAGIC.length))).toString('latin1');
  if (start.startsWith('FEA1')) throw unsupported('Feather version 1 files: write them again as version 2');
  return start === FILE_MAGIC ? readFooter(source) : walkStream(source);
}

function readFooter(source: ByteSource): ArrowLayout {
  const tailSize = 4 + FILE_MAGIC.length;
  const tail = asBuffer(source.read(source.size - tailSize, tailSize));
  if (tail.toString('latin1', 4) !== FILE_MAGIC) throw corrupt('the Arrow file has no footer');
  const footerSize = tail.readInt32LE(0);
  const footer = Table.root(source.read(source.size - tailSize - footerSize, footerSize));
  const schema = footer.table(1);
  if (!schema) throw corrupt('the Arrow footer has no schema');

  const blocks = footer.structs(3, BLOCK_BYTES);
  const positions = new Float64Array(blocks.byteLength / BLOCK_BYTES);
  const sizes = new Float64Array(positions.length);
  for (let batch = 0, at = 0; batch < positions.length; batch++, at += BLOCK_BYTES) {
    positions[batch] = getInt64(blocks, at);
    sizes[batch] = Math.max(1, blocks.getInt32(at + 8, true) + getInt64(blocks, at + 16));
    source.checkRange(positions[batch], sizes[batch]);
  }
  const dictionaryBlocks = footer.structs(2, BLOCK_BYTES);
  const dictionaries = Array.from({ length: dictionaryBlocks.byteLength / BLOCK_BYTES }, (_, index) => {
    const position = getInt64(dictionaryBlocks, index * BLOCK_BYTES);
    return placeOf(expectMessage(source, position, DICTIONARY_MESSAGE), position);
  });
  // Some writers leave the footer's version out.
  const fields = parseSchema(schema, footer.int16(0) || Number.POSITIVE_INFINITY);
  return { fields, positions, sizes, dictionaries, isStream: false };
}

function walkStream(source: ByteSource): ArrowLayout {
  const first = expectMessage(source, 0, SCHEMA_MESSAGE);
  const fields = parseSchema(first.header, first.version);
  const positions: number[] = [];
  const sizes: number[] = [];
  const dictionaries: DictionaryPlace[] = [];
  for (let position = first.end; position < source.size; ) {
    const message = readMessage(source, position);
    if (!message) {
      if (source.size - position > 8) throw corrupt('more bytes follow the end of the Arrow stream');
      break;
    }
    if (message.kind === DICTIONARY_MESSAGE) dictionaries.push(placeOf(message, position));
    else if (message.kind === BATCH_MESSAGE) {
      positions.push(position);
      sizes.push(message.end - position);
    } else throw corrupt(`the Arrow message at ${position} is neither a batch nor a dictionary`);
    position = message.end;
  }
  return {
    fields,
    positions: new Float64Array(positions),
    sizes: new Float64Array(sizes),
    dictionaries,
    isStream: true,
  };
}

const placeOf = (message: Message, position: number): DictionaryPlace => ({
  id: message.header.int64(0),
  position,
  isDelta: message.header.byte(2) !== 0,
});
