import { sep } from 'node:path';
import { quoteName, type Schema, typeName } from '#planner/types/data-type';
import type { DataSource } from '../connect/messages.js';

/** What Spark reads, and what is made of it. */
export interface FileRead {
  readonly source: DataSource;
  /** Without these, or without a column's `sql`, the columns are taken as they are. */
  readonly columns?: readonly { readonly name: string; readonly sql?: string }[];
}

/** Spark reads both an empty cell and `""` as NULL, unless NULL has some other spelling. */
export const NO_NULL_WORD = '\u0001NULL';

/** Where Spark's defaults are not RFC 4180's. */
export const CSV_DEFAULTS = { header: 'true', escape: '"' };

export const ddlOf = (schema: Schema) =>
  schema.map(({ name, type }) => `${quoteName(name)} ${typeName(type)}`).join(', ');

/** A path of this machine as Hadoop spells it, in which `C:\data` is `/C:/data`. */
export const hadoopPath = (path: string, separator: string = sep) =>
  separator === '/' ? path : path.replaceAll(separator, '/').replace(/^(?=[a-z]:)/i, '/');

/** Hadoop takes any colon but a drive's for the end of a scheme. */
export const hasColon = (path: string, separator: string = sep) => path.slice(separator === '/' ? 0 : 2).includes(':');

export const escapeGlob = (path: string) => path.replace(/[\\*?[\]{},]/g, '\\$&');

/** Whether only the cluster can see the path, as with `s3a://` and `hdfs://`. */
export const isClusterPath = (path: string) => /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(path);
