// Named tables, views and functions, and what statements about them need of storage.

export { holdsPath } from '../storage/stores/access.js';
export { storeOf } from '../storage/stores/registry.js';
export { isHidden } from '../storage/tables/folder/globs.js';
export { modeOf } from '../storage/tables/folder/output-target.js';
export { folderName } from '../storage/tables/folder-names.js';
export { tableFormatAt } from '../storage/tables/registry.js';
export type { Contents } from '../storage/warehouse/contents.js';
export * from '../storage/warehouse/entries.js';
export { referenceOf, withSparkDefaults } from '../storage/warehouse/table-reference.js';
export { Warehouse } from '../storage/warehouse/warehouse.js';
