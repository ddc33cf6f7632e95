// Slot and header numbers are those of Arrow's Message.fbs.
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { Table } from './flatbuffer.js';

export const SCHEMA_MESSAGE = 1;
export const DICTIONARY_MESSAGE = 2;
export const BATCH_MESSAGE = 3;

/** What precedes a message's size, since Arrow 0.15. */
export const CONTINUATION = -1;

const MAX_METADATA_BYTES = 2 ** 28;
/** Enough for the header of most batches, which then takes one read. */
export const FIRST_READ_BYTES = 2048;

let firstRead: Uint8Array | undefined;

export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: Table;
  readonly bodyStart: number;
  /** Where the next message starts. */
  readonly end: number;
}

/** The message at `position`, or `undefined` at the mark that ends a stream. */
export function readMessage(source: ByteSource, position: number): Message | undefined {
  source.checkRange(position, 4);
  firstRead ??= new Uint8Array(FIRST_READ_BYTES);
  const first = firstRead.subarray(0, Math.min(FIRST_READ_BYTES, source.size - position));
  source.readInto(first, position);
  const words = new Int32Array(first.buffer, 0, 2);
  const prefix = words[0] === CONTINUATION ? 8 : 4;
  source.checkRange(position, prefix);
  const size = words[prefix / 4 - 1];
  if (size === 0) return undefined;
  if (size < 0 || size > MAX_METADATA_BYTES) throw corrupt('an Arrow message has an impossible size');
  const isRead = prefix + size <= first.length;
  const message = Table.root(isRead ? first.slice(prefix, prefix + size) : source.read(position + prefix, size));
  const header = message.table(2);
  if (!header) throw corrupt('an Arrow message has no header');
  const bodyStart = position + prefix + size;
  const bodySize = message.int64(3);
  source.checkRange(bodyStart, bodySize);
  return { kind: message.byte(1), version: message.int16(0), header, bodyStart, end: bodyStart + bodySize };
}

export function expectMessage(source: ByteSource, position: number, kind: number): Message {
  const message = readMessage(source, position);
  if (message?.kind !== kind) throw corrupt(`the Arrow message at ${position} is not of the expected kind`);
  return message;
}

/** The record batch in a batch or dictionary message. */
export function batchOf({ kind, header }: Message): Table {
  const batch = kind === DICTIONARY_MESSAGE ? header.table(1) : header;
  if (!batch) throw corrupt('an Arrow dictionary has no data');
  return batch;
}

export function codecOf(message: Message): 'lz4Frame' | 'zstd' | undefined {
  const codec = batchOf(message).table(3)?.byte(0);
  if (codec !== undefined && codec > 1) throw corrupt('an Arrow batch names an unknown codec');
  return codec === undefined ? undefined : codec === 0 ? 'lz4Frame' : 'zstd';
}
