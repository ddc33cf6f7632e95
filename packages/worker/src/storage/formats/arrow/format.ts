import type { Format } from '../format.js';

const reader = async () => (await import('./reader.js')).arrowReader;

export const arrow: Format<'arrow'> = {
  name: 'arrow',
  aliases: ['feather'],
  endings: ['.arrow', '.arrows', '.feather', '.ipc'],
  hasMark: (start) => ['ARROW1\0\0', '\xff\xff\xff\xff', 'FEA1\0'].some((magic) => start.startsWith(magic)),
  inspector: reader,
  scanner: reader,
  writer: async (settings) => (await import('./writer.js')).createArrowWriter(settings),
};
