import type { Table } from '../table.js';

/** A task that needs only the deleted rows loads nothing else. */
export const deltaTable: Table = {
  snapshot: async (reference, context) => (await import('./snapshot.js')).deltaSnapshot(reference, context),
  write: async (...args) => (await import('./write.js')).writeTable(...args),
  run: async (...args) => (await import('./commands.js')).runCommand(...args),
  definition: async (...args) => (await import('./definition.js')).readDefinition(...args),
  deletedRows: async (file, fetching) => (await import('./deletion-vectors.js')).deletedRows(file, fetching),
};
