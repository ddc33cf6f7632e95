import zlib from 'node:zlib';
import type { TableFile } from '#planner/plan/source';
import type { Fetching } from '../../stores/fetched-ranges.js';
import { corrupt, fileRemoved, inFile } from '../../stores/file-errors.js';
import { storeOf } from '../../stores/registry.js';
import { readAll } from '../../stores/store.js';
import type { Add, DeletionVector, Remove } from './actions.js';
import type { Log } from './log.js';
import { readRoaring } from './roaring.js';

interface StoredVector {
  readonly path: string;
  readonly offset: number;
  readonly size: number;
}

/** Where a task finds a file's deleted rows. */
type Deletions = StoredVector | { readonly inline: string };

const MAGIC = 1681511377;
const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;

export function deletionsOf(log: Log, vector: DeletionVector): Deletions {
  const { storageType, pathOrInlineDv: text, offset, sizeInBytes: size } = vector;
  if (storageType === 'i') return { inline: text };
  if (storageType === 'p') return { path: log.locate(text), offset: offset ?? 0, size };
  if (storageType !== 'u') throw log.error('UNSUPPORTED_FEATURE', `has a deletion vector of the kind '${storageType}'`);
  const uuid = decodeZ85(text.slice(-UUID_CHARACTERS))
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const names = [text.slice(0, -UUID_CHARACTERS), `deletion_vector_${uuid}.bin`].filter(Boolean);
  return { path: log.store.join(log.root, ...names), offset: offset ?? 0, size };
}

/** The data file, and the one that holds its deletion vector. */
export function pathsOf(log: Log, { path, deletionVector }: Add | Remove): string[] {
  const deletions = deletionVector && deletionsOf(log, deletionVector);
  return [log.resolve(path), ...(deletions && 'path' in deletions ? [deletions.path] : [])];
}

export async function deletedRows(file: TableFile, fetching: Fetching): Promise<(row: number) => boolean> {
  const deletions = file.deletions as Deletions;
  try {
    const bytes = 'inline' in deletions ? decodeZ85(deletions.inline) : await readStored(deletions, fetching);
    if (bytes.length < 4 || bytes.readUInt32LE() !== MAGIC) throw corrupt('a deletion vector is in an unknown format');
    return readRoaring(bytes.subarray(4));
  } catch (error) {
    throw inFile(error, 'path' in deletions ? deletions.path : file.name);
  }
}

/** In its file, a vector lies between its size and its checksum. */
async function readStored({ path, offset, size }: StoredVector, { access, signal }: Fetching): Promise<Buffer> {
  const store = await storeOf(path, access, signal);
  const file = await store.stat(path);
  if (!file) throw fileRemoved(path);
  const end = offset + 4 + size + 4;
  if (end > file.size) throw corrupt('a deletion vector ends early');
  const framed = await readAll(store, file, { start: offset, end });
  const bytes = framed.subarray(4, -4);
  // Node has the checksum from 20.15 on.
  const isDamaged = zlib.crc32 && zlib.crc32(bytes) !== framed.readUInt32BE(4 + size);
  if (framed.readUInt32BE() !== size || isDamaged) throw corrupt('a deletion vector fails its checksum');
  return bytes;
}

function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(4 * Math.ceil(text.length / 5));
  for (let group = 0; 5 * group < text.length; group++) {
    const digits = Array.from(text.slice(5 * group, 5 * group + 5), (character) => Z85.indexOf(character));
    const word = digits.reduce((sum, digit) => sum * 85 + digit, 0);
    if (digits.length < 5 || digits.includes(-1) || word >= 2 ** 32) throw corrupt('a deletion vector is not Z85 text');
    bytes.writeUInt32BE(word, 4 * group);
  }
  return bytes;
}
