// The main thread's side of reading and writing files. The code behind it loads only when a job names one.

export type { FileOptionName } from '../storage/formats/option-names.js';
export { encoderOf, formatIs } from '../storage/formats/registry.js';
export type { RowEncoder, WriterSettings } from '../storage/formats/writer.js';
export type { FileAccess, S3Credentials, S3Options } from '../storage/stores/access.js';
export { inFile, writeFailure } from '../storage/stores/file-errors.js';
export { absolutePath, isRemote } from '../storage/stores/paths.js';
export type { ScanPlan } from '../storage/tables/plan-scan.js';
export type { SurveyTask } from '../storage/tables/read-scan.js';
export { isTableFormat, tableAt, tableOf } from '../storage/tables/registry.js';
export { FORMAT_NAMES, type FormatName, formatInSql, formatNamed } from '../storage/tables/source-names.js';
export type { Output, OutputRequest, Queries, SaveMode, TableContext, TableWarning } from '../storage/tables/table.js';
export { WidenedSchemas } from '../storage/tables/widen.js';

/** An asynchronous function whose module is evaluated on the first call. */
const lazy =
  <Args extends unknown[], Result>(load: () => Promise<(...args: Args) => Result>) =>
  async (...args: Args): Promise<Awaited<Result>> =>
    await (await load())(...args);

export const describeRest = lazy(async () => (await import('../storage/tables/describe-files.js')).describeRest);
export const tableStatistics = lazy(
  async () => (await import('../storage/tables/table-statistics.js')).tableStatistics,
);
export const planScan = lazy(async () => (await import('../storage/tables/plan-scan.js')).planScan);
export const blameStrayCell = lazy(async () => (await import('../storage/tables/blame-stray-cell.js')).blameStrayCell);
