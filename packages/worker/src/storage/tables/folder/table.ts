import type { Table } from '../table.js';

/** Plain files, folders and globs, whose `key=value` folders give columns. */
export const folderTable: Table = {
  snapshot: async (...given) => (await import('./snapshot.js')).folderSnapshot(...given),
  beginOutput: async (...given) => (await import('./output.js')).beginOutput(...given),
};
