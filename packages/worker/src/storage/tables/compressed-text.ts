// Compressed text is streamed by one task, unless there is a reason to unpack it to disk.
import type { InputFile, SourceFile } from '#planner/plan/source';
import { expandFile } from '../codecs/expand-file.js';
import { detectFormat } from '../formats/detect-format.js';
import type { Format, Inspector } from '../formats/format.js';
import { formatOfFile } from '../formats/registry.js';
import { MemoryBytes, withBytes } from '../stores/file-bytes.js';
import { unpack, versionOf } from './plain-file.js';
import type { TableContext } from './table.js';

/** A smaller file is done before others could help with it. */
const MIN_SPLIT_BYTES = 4 * 2 ** 20;
/** A stream keeps two cores busy: one expands, and one parses. */
const CORES_OF_A_STREAM = 2;

/** As `detectFormat`, but a name that says text is taken at its word. */
export async function formatOfCompressed(file: InputFile, given: Format | undefined): Promise<Format> {
  const named = given ?? formatOfFile(file.name);
  if (named?.isText) return named;
  const expand = async () => {
    for await (const chunk of expandFile(file)) return chunk;
    return new Uint8Array(0);
  };
  const head = await expand();
  return detectFormat(withBytes({ ...file, size: head.length }, new MemoryBytes(head)), given);
}

/**
 * The file, unpacked if it has to be split: its `share` of the scan is the work of more cores than a stream can use, or
 * of several and it is read a second time, after which the copy serves every further query.
 */
export async function splittable(file: SourceFile, share: number, inspector: Inspector, context: TableContext) {
  if (!file.compression || file.size < MIN_SPLIT_BYTES || Math.round(share) < 2) return file;
  const key = `${file.path} ${versionOf(file)}`;
  if (Math.round(share) <= CORES_OF_A_STREAM && !context.streamed?.has(key)) {
    context.streamed?.add(key);
    return file;
  }
  const copy = { ...file, ...(await unpack(file, context)) };
  return { ...copy, layout: inspector.layoutOfUnpacked?.(copy) };
}
