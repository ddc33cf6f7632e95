import type { SourceFile } from '#planner/plan/source';
import { type Format, TEXT_WRITE_OPTIONS } from '../format.js';
import type { TextLayout } from '../text/layout.js';
import type { WriterSettings } from '../writer.js';

const reader = async () => (await import('./reader.js')).csvReader;
const encoder = async (settings: WriterSettings) => (await import('./encoder.js')).csvEncoder(settings);

export const csv: Format<'csv'> = {
  name: 'csv',
  endings: ['.csv', '.tsv'],
  resembles: () => true,
  isText: true,
  isDelimited: true,
  isInSpark: true,
  writeOptions: [
    ...TEXT_WRITE_OPTIONS,
    ...['sep', 'delimiter', 'quote', 'escape', 'comment', 'header', 'nullValue', 'quoteAll', 'spreadsheet'],
    ...['ignoreLeadingWhiteSpace', 'ignoreTrailingWhiteSpace', 'ignoreNullFields', 'extension'],
  ],
  inspector: reader,
  scanner: reader,
  encoder,
  writer: async (settings) => (await import('../text-writer.js')).createTextWriter(settings, await encoder(settings)),
  findStrayCell: async (file: SourceFile<TextLayout>, position) =>
    (await import('./find-stray-cell.js')).findStrayCell(file, position),
};
