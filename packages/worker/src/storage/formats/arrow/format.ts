import type { Format } from '../format.js';

const reader = async () => (await import('./reader.js')).arrowReader;

/** Before version 0.15 a stream had no mark. It starts with a size, and then a FlatBuffer that says it holds a schema. */
function isOldStream(start: string): boolean {
  const at = (position: number) => start.charCodeAt(4 + position);
  const word = (position: number) => at(position) + 256 * at(position + 1);
  const root = word(0);
  const slots = root - word(root);
  const kindAt = word(slots + 6);
  return (
    start[3] === '\0' && word(2) === 0 && word(root + 2) === 0 && slots >= 4 && kindAt > 0 && at(root + kindAt) === 1
  );
}

export const arrow: Format<'arrow'> = {
  name: 'arrow',
  aliases: ['feather'],
  endings: ['.arrow', '.arrows', '.feather', '.ipc'],
  hasMark: (start) =>
    ['ARROW1\0\0', '\xff\xff\xff\xff', 'FEA1\0'].some((magic) => start.startsWith(magic)) || isOldStream(start),
  inspector: reader,
  scanner: reader,
  encoder: async (settings) => (await import('./encoder.js')).arrowEncoder(settings),
  writer: async (settings) => (await import('./writer.js')).createArrowWriter(settings),
};
