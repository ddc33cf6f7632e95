import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { asBuffer } from '../../columns/utf8.js';
import { withFile } from '../stores/file-bytes.js';
import type { Format } from './format.js';
import { FORMATS, formatOfFile } from './registry.js';

/** The first bytes, in Latin-1, of what people may take for data files but Partwise does not read. */
const FOREIGN_STARTS: readonly (readonly [start: string, description: string])[] = [
  ['PK\x03\x04', 'a ZIP archive or an Excel workbook'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['\xfd7zXZ\0', 'compressed with xz'],
  ['BZh91AY&SY', 'compressed with bzip2'],
  ['SQLite format 3\0', 'an SQLite database'],
  ['Obj\x01', 'an Avro file'],
];

/** The format that the user gave, else that of a binary mark, else that of the ending, else the look of the text. */
export function detectFormat(file: InputFile, given: Format | undefined): Format {
  const start = withFile(file, (bytes) => asBuffer(bytes.read(0, Math.min(bytes.size, 256)))).toString('latin1');
  const foreign = FOREIGN_STARTS.find(([magic]) => start.startsWith(magic));
  const what = foreign?.[1] ?? (isOrc(file, start) ? 'an ORC file' : undefined);
  if (what) throw wrongFormat(`The file is ${what}. Partwise reads CSV, JSON, Arrow, Parquet, gzip and Zstandard.`);
  const marked = FORMATS.find((format) => format.hasMark?.(start));
  if (given && marked && given !== marked)
    throw wrongFormat(`The file is ${marked.name}, and cannot be read as ${given.name}.`);
  const format = given ?? marked ?? formatOfFile(file.name) ?? FORMATS.find((each) => each.resembles?.(start));
  if (!format) throw wrongFormat('The file is of no known format.');
  return format;
}

/** Text may start with these letters too, so the mark before the last byte is asked for as well. */
const isOrc = (file: InputFile, start: string) =>
  start.startsWith('ORC') &&
  file.size > 8 &&
  withFile(file, (bytes) => asBuffer(bytes.read(bytes.size - 5, 4))).toString('latin1') === '\x03ORC';

const wrongFormat = (reason: string) => new PartwiseError('FAILED_READ_FILE.WRONG_FORMAT', reason);
