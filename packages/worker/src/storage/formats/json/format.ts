import { type Format, TEXT_WRITE_OPTIONS } from '../format.js';
import type { WriterSettings } from '../writer.js';

/** Byte-order marks, and comments or a Markdown fence, after which JSON is to be refused rather than taken for CSV. */
const PREAMBLE = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*((\/\/|#|```)[^\n]*\n\s*)*/;

/** The zero bytes of UTF-16 aside, it starts as an object or an array of objects does. */
const looksLikeJson = (start: string) =>
  /^(\[\s*\]\s*$|(\[\s*)?\{\s*["}])/.test(start.replaceAll('\0', '').replace(PREAMBLE, ''));

const reader = async () => (await import('./reader.js')).jsonReader;
const encoder = async (settings: WriterSettings) => (await import('./encoder.js')).jsonEncoder(settings);

export const json: Format<'json'> = {
  name: 'json',
  aliases: ['jsonl'],
  endings: ['.json', '.jsonl', '.ndjson'],
  resembles: looksLikeJson,
  isText: true,
  hasLateColumns: true,
  isInSpark: true,
  writeOptions: [...TEXT_WRITE_OPTIONS, 'ignoreNullFields'],
  inspector: reader,
  scanner: reader,
  encoder,
  writer: async (settings) => (await import('../text-writer.js')).createTextWriter(settings, await encoder(settings)),
};
