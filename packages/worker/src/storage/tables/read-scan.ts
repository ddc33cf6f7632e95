import { PartwiseError } from '#planner/errors';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource, InputFile, SourceFile } from '#planner/plan/source';
import { FILE_METADATA } from '#planner/plan/source';
import { STRING } from '#planner/types/data-type';
import type { Batches, Column } from '../../columns/column.js';
import { constantColumn } from '../../columns/constant-column.js';
import { Picker } from '../../columns/picker.js';
import { InnerScope, type TaskScope } from '../../memory/task-scope.js';
import { nameFinder, spelledAs } from '../formats/column-names.js';
import { type ReadRequest, SCHEMA_TOO_NARROW, type ScannedBatch } from '../formats/format.js';
import { formatOf } from '../formats/registry.js';
import { type Fetching, withFetched } from '../stores/fetched-ranges.js';
import { inFile } from '../stores/file-errors.js';
import { checkUnchanged } from '../stores/local/store.js';
import { type Conversion, conversion } from './conform-column.js';
import { metadataColumn, wantsRowIndex } from './file-metadata.js';
import { pruneByJoinKeys } from './prune-files.js';
import { pieceReader } from './read-ahead.js';
import { tableNamed } from './registry.js';
import { type ScanCondition, Sieve } from './sieve.js';
import { skipDeleted } from './skip-deleted.js';

export interface FilePiece {
  readonly file: SourceFile;
  /** What the format's reader made of it. */
  readonly split: unknown;
}

/** One partition of a scan, as plain data that needs nothing else of the source's files. */
export interface ScanTask {
  readonly pieces: readonly FilePiece[];
  /** The codes of the errors after which the rest of a file is left out. */
  readonly tolerated: readonly string[];
  readonly fetching: Fetching;
}

export interface SurveyTask {
  readonly format: string;
  readonly file: SourceFile;
  readonly probe: unknown;
  readonly fetching: Fetching;
}

export async function runSurvey({ format, file, probe, fetching }: SurveyTask, scope: TaskScope): Promise<unknown> {
  const scanner = await formatOf(format).scanner();
  try {
    return await withFetched(file, fetching, () => scanner.survey?.(file, probe, scope));
  } catch (error) {
    throw explainFailure(error, file);
  }
}

/** What the scan asks of one file: those of its columns that the file has, under the file's spelling. */
export function requestFor(scan: Scan, source: FileSource, file: SourceFile): ReadRequest<unknown> {
  const find = nameFinder(file.schema, source.schema);
  const columns = scan.output.flatMap((attribute) => {
    const index = find(attribute.name);
    const isProvenance = attribute.id === scan.provenance?.file.id || attribute.id === scan.provenance?.line.id;
    if (index < 0 || isProvenance || source.partitionColumns.includes(attribute.name)) return [];
    const { name, type } = file.schema[index];
    return [{ name, type: spelledAs(type, attribute.type), nullable: true }];
  });
  const withLines =
    file.deletions !== undefined ||
    scan.output.some((each) => each.id === scan.provenance?.line.id || wantsRowIndex(each));
  return { file, columns, filters: scan.filters, withLines };
}

/** The rows of one partition of a scan of files, with the columns of `scan.output`. A batch may be empty. */
export async function* readScan(
  scan: Scan,
  { pieces, tolerated, fetching }: ScanTask,
  scope: TaskScope,
  conditions: readonly ScanCondition[] = [],
): Batches {
  const sieve = new Sieve(scan.output, conditions, scope);
  const source = scan.source as FileSource;
  const scanner = await formatOf(source.format).scanner();
  const kept = new Set(
    pruneByJoinKeys(
      pieces.map(({ file }) => file),
      source,
      conditions,
    ),
  );
  const requests = pieces
    .filter(({ file }) => kept.has(file))
    .map(({ file, split }) => ({ request: requestFor(scan, source, file), split }));
  const read = pieceReader(scanner, requests, fetching, scope);
  for (const [index, { request }] of requests.entries()) {
    const { file } = request;
    // A task may read thousands of files, so each gives back its descriptor and buffers as soon as it is done.
    const pieceScope = new InnerScope(scope);
    try {
      checkUnchanged(file);
      const columns = outputColumns(scan, source, request);
      const table = file.deletions === undefined ? undefined : await tableNamed(source.table);
      const isDeleted = await table?.deletedRows?.(file, fetching);
      const keep = isDeleted && skipDeleted(isDeleted, request.columns.length);
      for await (const whole of read(index, pieceScope)) {
        const batch = keep?.(whole) ?? whole;
        scope.count('rowsRead', batch.length);
        if (batch.length > 0) yield sieve.apply(batch.length, (position, rows) => columns[position](batch, rows));
      }
      checkUnchanged(file);
    } catch (error) {
      if (sieve.isSelecting) throw error;
      const failure = explainFailure(withOptions(error, source), file);
      if (!tolerated.includes(failure.code)) throw failure;
      scope.count('corruptFiles', 1);
    }
    pieceScope.close();
  }
}

type OutputColumn = (batch: ScannedBatch, rows: Int32Array | undefined) => Column;

/** For each output column, how to get it from a batch that answers `request`. */
function outputColumns(scan: Scan, source: FileSource, request: ReadRequest<unknown>): OutputColumn[] {
  const { file } = request;
  const find = nameFinder(request.columns, source.schema);
  const constant =
    (make: (length: number) => Column): OutputColumn =>
    (batch, rows) =>
      make((rows ?? batch).length);
  return scan.output.map(({ id, name, type }) => {
    if (id === scan.provenance?.file.id) return constant(constantColumn(STRING, file.name));
    if (id === scan.provenance?.line.id) return storedColumn(request.columns.length);
    if (name === FILE_METADATA) return metadataColumn(file, type, storedColumn(request.columns.length));
    const partition = source.partitionColumns.indexOf(name);
    if (partition >= 0) return constant(constantColumn(type, file.partitionValues[partition]));
    const index = find(name);
    if (index < 0) return constant(constantColumn(type, source.absentValues?.get(name) ?? null));
    let convert: Conversion | undefined;
    const stored = storedColumn(index);
    return (batch, rows) => {
      const column = stored(batch, rows);
      convert ??= conversion(column.type, type, name);
      return convert(column);
    };
  });
}

function storedColumn(index: number): OutputColumn {
  const picker = new Picker();
  return (batch, rows) =>
    batch.decode?.(index, rows) ?? (rows ? picker.pick(batch.columns[index], rows) : batch.columns[index]);
}

/** A query may read one file twice with different options, and a wider schema holds for only one of the two. */
function withOptions(error: unknown, { reference }: FileSource): unknown {
  if (!(error instanceof PartwiseError) || error.code !== SCHEMA_TOO_NARROW) return error;
  const { code, reason, context } = error.data;
  return new PartwiseError(code, reason, { ...context, details: { ...context.details, options: reference.options } });
}

/** A file that changes under a reader looks corrupt to it, so the change is the cause to report. */
export function explainFailure(error: unknown, file: InputFile): PartwiseError {
  try {
    checkUnchanged(file);
  } catch (change) {
    return inFile(change, file.name);
  }
  return inFile(error, file.name);
}
