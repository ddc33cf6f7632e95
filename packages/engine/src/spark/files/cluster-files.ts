import { PartwiseError, unsupported } from '#planner/errors';
import type { FileReference } from '#planner/plan/source';
import { parseTableSchema } from '#planner/sql/parse';
import { isNested, STRING } from '#planner/types/data-type';
import { faultPolicyOf, formatOf, formatOfFile, notationOf } from '#worker/entry/handoff';
import { isTableFormat } from '#worker/entry/tables';
import { cellValue } from './cell-values.js';
import { CSV_DEFAULTS, ddlOf, type FileRead, isClusterPath } from './file-read.js';

/** Nothing can be detected in files that only the cluster sees. Spark infers their schema, under Partwise's defaults. */
export function clusterRead({ paths, format: given, options: { schema: ddl, ...own } }: FileReference): FileRead {
  if (!paths.every(isClusterPath)) throw unsupported('local paths and cluster paths in one read');
  if (given && isTableFormat(given)) return { source: { format: given, paths, schema: ddl, options: own } };
  const found = given ? formatOf(given) : formatOfFile(paths[0]);
  if (!found)
    throw new PartwiseError(
      'DATA_SOURCE_NOT_FOUND',
      `The ending of ${paths[0]} names no format. Use read.csv, read.json or read.parquet.`,
    );
  const { name: format, isInSpark, isDelimited } = found;
  if (!isInSpark) throw unsupported(`${format} files that only the cluster can see`);
  const schema = ddl === undefined ? undefined : parseTableSchema(ddl);
  const { mode } = faultPolicyOf(own, schema);
  if (!isDelimited) return { source: { format, paths, schema: schema && ddlOf(schema), options: { ...own, mode } } };

  const tabs = /\.tsv(\.gz)?$/i.test(paths[0]) && own.delimiter === undefined && { sep: '\t' };
  const options = { ...CSV_DEFAULTS, multiline: 'true', inferschema: 'true', ...tabs, ...own, mode };
  const stored = schema?.map((column) => (isNested(column.type) ? { ...column, type: STRING } : column));
  const columns = schema?.map((column) => ({
    name: column.name,
    sql: isNested(column.type) ? cellValue(column, {}, notationOf(own), mode === 'PERMISSIVE') : undefined,
  }));
  return { source: { format, paths, schema: stored && ddlOf(stored), options }, columns };
}
