import { PartwiseError, unsupported } from '#planner/errors';
import { isNested, quoteName, type Schema } from '#planner/types/data-type';
import { flagOption, outputFormat, resolveTarget } from '#worker/entry/handoff';
import { isTableFormat, type OutputRequest } from '#worker/entry/tables';
import type { TableOutput } from '../../backend/backend.js';
import { requireWholePath } from '../../backend/whole-path.js';
import type { WriteCommand } from '../connect/messages.js';
import { printName } from '../sql/print-literal.js';
import { CSV_DEFAULTS, hadoopPath, isClusterPath } from './file-read.js';

const SAVE_MODES = new Map(
  Object.entries({ append: 1, overwrite: 2, error: 3, errorifexists: 3, default: 3, ignore: 4 }),
);

/** Spark's own patterns stop at milliseconds. */
const EXACT_TIMES = {
  timestampformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampntzformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};
const UNTRIMMED = { ignoreleadingwhitespace: 'false', ignoretrailingwhitespace: 'false' };

const SAVE_METHODS = { saveAsTable: 1, insertInto: 2 };

function modeNumber(name: string): number {
  const mode = SAVE_MODES.get(String(name).toLowerCase());
  if (mode) return mode;
  throw new PartwiseError('INVALID_SAVE_MODE', `The save mode '${name}' is none of error, overwrite, append, ignore.`);
}

export function tableCommand({ verb, name, request }: TableOutput): WriteCommand {
  const { format, mode = 'error', partitionBy = [], options = {} } = request;
  const table = { name: printName(name), method: SAVE_METHODS[verb] };
  if (options.path !== undefined) requireWholePath(options.path);
  return { format, table, mode: modeNumber(mode), partitionBy, options };
}

/** The cluster always writes a folder of parts. */
export async function writeCommand(request: OutputRequest): Promise<WriteCommand & { format: string }> {
  const { path, partitionBy = [], options: own = {} } = request;
  if (isTableFormat(request.format)) throw unsupported(`writing ${request.format} tables on Spark`);
  const { name: format, isInSpark, isText, isDelimited } = outputFormat(request);
  if (!isInSpark) throw unsupported(`writing ${format} files on Spark. Write Parquet, or use toArrow`);
  for (const name of ['singleFile', 'spreadsheet'])
    if (flagOption(own, name)) throw unsupported(`the option ${name} on Spark`);
  const mode = modeNumber(request.mode ?? 'error');
  const tabs = /\.tsv(\.gz)?$/i.test(path) && own.delimiter === undefined && { sep: '\t' };
  const text = { ...EXACT_TIMES, ...(/\.gz$/i.test(path) && { compression: 'gzip' }) };
  const defaults = { ...(isText && text), ...(isDelimited && { ...CSV_DEFAULTS, ...UNTRIMMED, ...tabs }) };
  // The local checks keep a mistyped path from replacing the working folder.
  const local = { ...request, options: { singlefile: 'false' } };
  const place = isClusterPath(path)
    ? path
    : `file:${hadoopPath((await resolveTarget(local, { access: {}, config: {} })).path)}`;
  return { format, path: place, mode, partitionBy, options: { ...defaults, ...own } };
}

/** SQL for each column as a CSV cell, or undefined if Spark writes them all as a local session would. */
export function csvCells(schema: Schema): { name: string; sql?: string }[] | undefined {
  const times = `map(${Object.entries(EXACT_TIMES).map(([key, value]) => `'${key}', '${value.replaceAll("'", "\\'")}'`)}, 'ignoreNullFields', 'false')`;
  const cells = schema.map(({ name, type }) => {
    const cell = quoteName(name);
    if (isNested(type) || type.kind === 'variant') return { name, sql: `to_json(${cell}, ${times})` };
    if (type.kind === 'binary') return { name, sql: `replace(base64(${cell}), '\\r\\n')` };
    return { name, sql: type.kind === 'void' ? `CAST(${cell} AS string)` : undefined };
  });
  return cells.some(({ sql }) => sql) ? cells : undefined;
}
