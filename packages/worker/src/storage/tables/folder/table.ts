import type { Table } from '../table.js';

/** Plain files, folders and globs, whose `key=value` folders give columns. */
export const folderTable: Table = {
  snapshot: async (...given) => (await import('./snapshot.js')).folderSnapshot(...given),
  write: (rows, request, queries, context) =>
    queries.write(rows, async (schema) => (await import('./output.js')).beginOutput(request, schema, context)),
};
