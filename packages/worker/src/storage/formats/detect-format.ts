import { extname } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { FormatName, InputFile } from '#planner/plan/source';
import { asBuffer } from '../../columns/utf8.js';
import { withFile } from '../stores/file-bytes.js';

const FORMATS_BY_ENDING = new Map<string, FormatName>([
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.json', 'json'],
  ['.jsonl', 'json'],
  ['.ndjson', 'json'],
  ['.arrow', 'arrow'],
  ['.arrows', 'arrow'],
  ['.feather', 'arrow'],
  ['.ipc', 'arrow'],
  ['.parquet', 'parquet'],
  ['.pq', 'parquet'],
]);

/** The first bytes, in Latin-1, of what people may take for data files but Partwise does not read. */
const FOREIGN_STARTS: readonly (readonly [start: string, description: string])[] = [
  ['PK\x03\x04', 'a ZIP archive or an Excel workbook'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard'],
  ['\xfd7zXZ\0', 'compressed with xz'],
  ['BZh91AY&SY', 'compressed with bzip2'],
  ['SQLite format 3\0', 'an SQLite database'],
  ['Obj\x01', 'an Avro file'],
];

export const formatOfName = (name: string): FormatName | undefined =>
  FORMATS_BY_ENDING.get(extname(name.toLowerCase().replace(/\.gz$/, '')));

/** The format that the user gave, else that of a binary mark, else that of the ending, else the look of the text. */
export function detectFormat(file: InputFile, given: FormatName | undefined): FormatName {
  const start = withFile(file, (bytes) => asBuffer(bytes.read(0, Math.min(bytes.size, 256)))).toString('latin1');
  const foreign = FOREIGN_STARTS.find(([magic]) => start.startsWith(magic));
  if (foreign) throw wrongFormat(`The file is ${foreign[1]}. Partwise reads CSV, JSON, Arrow, Parquet and gzip.`);
  const binary = binaryFormat(start);
  if (given && binary && given !== binary) throw wrongFormat(`The file is ${binary}, and cannot be read as ${given}.`);
  return given ?? binary ?? formatOfName(file.name) ?? (looksLikeJson(start) ? 'json' : 'csv');
}

const wrongFormat = (reason: string) => new PartwiseError('FAILED_READ_FILE.WRONG_FORMAT', reason);

function binaryFormat(start: string): FormatName | undefined {
  // A CSV header may begin with these letters too, but no control character follows them there.
  const isBinary = start.charCodeAt(4) === 0x15 || start.includes('\0');
  if (start.startsWith('PAR1') && isBinary) return 'parquet';
  return ['ARROW1\0\0', '\xff\xff\xff\xff', 'FEA1\0'].some((magic) => start.startsWith(magic)) ? 'arrow' : undefined;
}

/** Byte-order marks, and comments or a Markdown fence, after which JSON is to be refused rather than taken for CSV. */
const PREAMBLE = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*((\/\/|#|```)[^\n]*\n\s*)*/;

/** The zero bytes of UTF-16 aside, it starts as an object or an array of objects does. */
const looksLikeJson = (start: string) =>
  /^(\[\s*\]\s*$|(\[\s*)?\{\s*["}])/.test(start.replaceAll('\0', '').replace(PREAMBLE, ''));
