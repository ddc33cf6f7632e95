import type { Format } from '../format.js';
import type { WriterSettings } from '../writer.js';

const reader = async () => (await import('./reader.js')).linesReader;
const encoder = async (settings: WriterSettings) => (await import('./encoder.js')).linesEncoder(settings);

/** Spark's `text`: each line is a string. It claims no ending, since a `.txt` file mostly holds a table. */
export const lines: Format<'text'> = {
  name: 'text',
  endings: [],
  isText: true,
  isInSpark: true,
  writeOptions: ['charset', 'encoding', 'lineSep', 'extension'],
  inspector: reader,
  scanner: reader,
  encoder,
  async writer(settings) {
    const { createTextWriter } = await import('../text-writer.js');
    const options = { extension: 'txt', ...settings.options };
    return createTextWriter({ ...settings, options }, await encoder(settings));
  },
};
