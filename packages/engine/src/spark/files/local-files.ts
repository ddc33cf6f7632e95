// Files that this machine can see are described here, and Spark is told all that was found.

import { basename, dirname, sep } from 'node:path';
import type { DescribedSource, SourceFile } from '#planner/plan/source';
import {
  containsType,
  containsVariant,
  type Field,
  field,
  type Schema,
  STRING,
  typeName,
} from '#planner/types/data-type';
import type { CsvDialect, TextLayout } from '#worker/entry/handoff';
import { flagOption, formatOf, nameFinder } from '#worker/entry/handoff';
import { cellValue, spellingOf } from './cell-values.js';
import { CSV_DEFAULTS, ddlOf, escapeGlob, type FileRead, hadoopPath, hasColon, NO_NULL_WORD } from './file-read.js';

const layoutOf = (file: SourceFile) => file.layout as TextLayout;

/** Why Spark's own readers would not give these files' rows, if they would not. */
export function reasonToUpload(
  source: DescribedSource,
  isCopy: (file: SourceFile) => boolean,
  timeZone: string,
): string | undefined {
  const { format, files, reference, schema } = source;
  if (flagOption(reference.options, 'upload')) return 'the option upload is set';
  if (!formatOf(format).isInSpark) return `Spark does not read ${format} files`;
  if (Object.keys(reference.options).some((name) => name.startsWith('allow')))
    return 'its JSON has a dialect of its own';
  if (files.length === 0 || schema.length === 0) return 'it is empty';
  if (source.table !== undefined) return `Spark may not read ${source.table} tables`;
  if (files.some(isCopy)) return 'it comes from a pipe';
  if (files.some(({ path }) => /^[._]/.test(basename(path)) || hasColon(path)))
    return 'Spark skips or refuses a file of such a name';
  if (source.partitionColumns.length > 0 && new Set(files.map((file) => basePathOf(file, source))).size > 1)
    return 'its key=value folders are in several places';
  if (files.some(({ partitionValues }) => partitionValues.includes('')))
    return 'Spark refuses a key=value folder with an empty value';
  if (source.partitionColumns.length > 0 && files.some(({ path }) => /%[89a-f][\da-f]/i.test(dirname(path))))
    return 'Spark takes the escaped UTF-8 in the name of a key=value folder for Latin-1';
  if (schema.some(({ type }) => containsType(type, ({ kind }) => kind === 'void')))
    return 'Spark cannot read a column without a type';
  return source.isText ? files.map((file) => oddityOf(file, timeZone)).find(Boolean) : undefined;
}

function oddityOf(file: SourceFile, timeZone: string): string | undefined {
  const { grammar, encoding, firstLine, hasHeader, end, mode, notation, corruptColumn, maxCellLength } = layoutOf(file);
  if (corruptColumn !== undefined || maxCellLength !== undefined) return 'Spark would judge its records differently';
  if (firstLine > 1 + Number(hasHeader) || end < file.size) return 'it has lines above or below its table';
  if (grammar.kind === 'json-values') return 'its JSON is not one record to a line';
  if (!/^(utf-8|iso-8859-1|us-ascii)$/i.test(encoding.name)) return `it is in ${encoding.name}`;
  if (grammar.kind !== 'csv') return undefined;
  if (file.schema.some(({ type }) => containsVariant(type)))
    return "Spark would type its variants by each partition's earlier cells";
  if (grammar.separator === '' || grammar.width === 1) return 'Spark skips the empty lines of a file with one column';
  if (notation.timeZone !== timeZone) return "its time zone is not the session's";
  return mode === 'DROPMALFORMED' ? 'Spark cannot tell which of its records to drop' : undefined;
}

function basePathOf({ path }: SourceFile, { partitionColumns: [first] }: DescribedSource): string {
  return path.slice(0, path.lastIndexOf(`${sep}${first}=`));
}

/** One read for each run of files that are written alike. */
export function readsOf(source: DescribedSource): FileRead[] {
  const reads: { key: string; read: FileRead; paths: string[] }[] = [];
  for (const file of source.files) {
    const read = readOf(file, source);
    const key = JSON.stringify(read);
    if (reads.at(-1)?.key !== key) reads.push({ key, read, paths: [] });
    reads.at(-1)?.paths.push(`file:${escapeGlob(hadoopPath(file.path))}`);
  }
  return reads.map(({ read, paths }) => ({ ...read, source: { ...read.source, paths } }));
}

function readOf(file: SourceFile, source: DescribedSource): FileRead {
  const { format, schema, partitionColumns } = source;
  const folders: Record<string, string> =
    partitionColumns.length > 0 ? { basePath: `file:${hadoopPath(basePathOf(file, source))}` } : {};
  if (!source.isText) {
    const rebasing = Object.entries(source.reference.options).filter(([name]) => name.endsWith('rebasemode'));
    const options = { ...folders, ...Object.fromEntries(rebasing.map(([name, mode]) => [name, mode.toUpperCase()])) };
    return { source: { format, schema: ddlOf(schema), options, paths: [] } };
  }
  const layout = layoutOf(file);
  const { grammar, mode, encoding, notation } = layout;
  const { dateFormat, timestampFormat, timestampNtzFormat, timeZone } = notation;
  if (grammar.kind !== 'csv') {
    const options = {
      ...folders,
      mode,
      timeZone,
      ...(!/^utf-?8$/i.test(encoding.name) && { encoding: encoding.name }),
      ...(layout.variantColumn && { singleVariantColumn: layout.variantColumn }),
      ...(dateFormat && { dateFormat }),
      ...(timestampFormat && { timestampFormat, timestampNTZFormat: timestampNtzFormat ?? timestampFormat }),
    };
    return { source: { format, schema: ddlOf(schema), options, paths: [] } };
  }
  const partitions = schema.slice(schema.length - partitionColumns.length);
  const cells = layout.cells.map(({ name }, i) => field(name || `cell$${i}`, STRING));
  const options = {
    ...folders,
    ...csvOptions(layout, grammar),
    multiLine: source.reference.options.multiline ?? 'true',
  };
  const findPartition = nameFinder(partitions);
  return {
    source: {
      format,
      schema: ddlOf([...cells.filter(({ name }) => findPartition(name) < 0), ...partitions]),
      options,
      paths: [],
    },
    columns: schema.map((column) => ({
      name: column.name,
      sql: partitions.includes(column) ? undefined : csvValue(column, layout, cells),
    })),
  };
}

function csvValue(column: Field, { cells, notation, mode }: TextLayout, names: Schema): string {
  const cell = cells[nameFinder(names)(column.name)];
  if (!cell) return `CAST(NULL AS ${typeName(column.type)})`;
  return cellValue(column, spellingOf(cell.guess), notation, mode === 'PERMISSIVE');
}

const csvOptions = ({ hasHeader, mode, encoding }: TextLayout, dialect: CsvDialect) => ({
  ...CSV_DEFAULTS,
  header: String(hasHeader),
  sep: dialect.separator.replace('\\', '\\\\'),
  quote: dialect.quote,
  escape: dialect.escape,
  nullValue: dialect.nullValue || NO_NULL_WORD,
  mode,
  encoding: encoding.name,
  ...(dialect.comment && { comment: dialect.comment }),
  ...(dialect.isPadded && { ignoreLeadingWhiteSpace: 'true' }),
  ...(dialect.trimsEnds && { ignoreTrailingWhiteSpace: 'true' }),
});
