import type { Scan } from '#planner/plan/logical-plan';
import { expandedSize, type FileSource, type SourceFile } from '#planner/plan/source';
import type { Splits } from '../formats/format.js';
import { formatOf } from '../formats/registry.js';
import { type Fetching, withFetched } from '../stores/fetched-ranges.js';
import { inParallel } from '../stores/in-parallel.js';
import { isRemote } from '../stores/paths.js';
import { sharedAccess } from '../stores/registry.js';
import { splittable } from './compressed-text.js';
import { describeRest } from './describe-files.js';
import { pruneFiles } from './prune-files.js';
import { explainFailure, requestFor, type ScanTask, type SurveyTask } from './read-scan.js';
import type { TableContext } from './table.js';
import { toleratedErrors } from './tolerance.js';

export interface ScanOptions {
  readonly workers: number;
  /** When given, the scan has exactly this many, some of which may be empty. */
  readonly partitions?: number;
  readonly survey: (task: SurveyTask) => Promise<unknown>;
}

export interface ScanPlan {
  readonly count: number;
  /** About how many bytes the scan has to work through, once files and columns are pruned. */
  readonly bytes: number;
  readonly rowCount?: number;
  /** Whether its tasks wait for a network. */
  readonly isRemote: boolean;
  /** In order, the partitions hold the files' rows in order. */
  split(partition: number): Promise<ScanTask>;
}

/** Less than this does not repay a task of its own. */
const MIN_PARTITION_BYTES = 512 * 1024;
/** As in Spark. Each task costs a message, and an aggregation a table of its own. */
const MAX_PARTITION_BYTES = 128 * 2 ** 20;
/** What opening a file costs, in bytes that could be read in that time. */
const OPENING_BYTES = 32 * 1024;
/** Among several files, pieces are this much finer than partitions, so that they pack evenly. */
const PIECES_PER_PARTITION = 4;
/** Of a remote file: the piece that is read, and those that are fetched meanwhile. */
const PIECES_IN_MEMORY = 4;
/** A join's keys may rule out all folders but a few neighbours, which must not then fall to one worker. */
const JOINED_ROUNDS = 4;
const CONCURRENT_FILES = 32;

interface Piece {
  readonly file: SourceFile;
  readonly splits: Splits<unknown>;
  readonly index: number;
}

/** Deals the files of a scan out to partitions of even size: large ones are cut, and small ones share a partition. */
export async function planScan(scan: Scan, options: ScanOptions, context: TableContext): Promise<ScanPlan> {
  const { workers, partitions, survey } = options;
  const source = scan.source as FileSource;
  const { format } = source;
  const inspector = await formatOf(format).inspector();
  const files = await describeRest(source, pruneFiles(scan, source), context);
  const tolerated = toleratedErrors(source.reference.options, context.config);
  const reading = <Result>(file: SourceFile, work: () => Result | Promise<Result>) =>
    withFetched(file, context, work).catch((error) => Promise.reject(explainFailure(error, file)));

  const storedBytes = sum(files.map(expandedSize));
  const inputs = await inParallel(files, CONCURRENT_FILES, async (stored) => {
    const share = tolerated.length > 0 ? 0 : (workers * expandedSize(stored)) / storedBytes;
    const file = stored.compression
      ? await reading(stored, () => splittable(stored, share, inspector, context))
      : stored;
    const request = requestFor(scan, source, file);
    // Only its task is to meet a file's damage, so that it is passed over there.
    const bytes = tolerated.length > 0 ? file.size : await reading(file, () => inspector.weigh?.(request) ?? file.size);
    return { file, request, bytes, weight: bytes + OPENING_BYTES };
  });
  const total = sum(inputs.map(({ weight }) => weight));
  const mayLoseFolders = source.partitionColumns.some((name) => scan.statistics?.has(name));
  const count = partitions ?? defaultCount(total, mayLoseFolders ? JOINED_ROUNDS * workers : workers);

  const groups = Array.from({ length: count }, (): Piece[] => []);
  const pieceWeight = total / count / (inputs.length > 1 ? PIECES_PER_PARTITION : 1);
  const maxFetchedBytes = context.fetchLimits.maxBytes / PIECES_IN_MEMORY;
  let before = 0;
  for (const { file, request, weight } of inputs) {
    const fewest = isRemote(file.path) ? Math.ceil(weight / maxFetchedBytes) : 1;
    // Which rows of a damaged file are kept must not depend on where it is cut.
    const wanted = tolerated.length > 0 ? 1 : Math.max(fewest, Math.round(weight / pieceWeight));
    const ask = async (probe: unknown) => survey({ format, file, probe, fetching: await fetchingFor([file], context) });
    const splits = await reading(file, () => inspector.split(request, wanted, ask));
    for (let index = 0; index < splits.count; index++) {
      const middle = before + (weight * (index + 0.5)) / splits.count;
      groups[Math.floor((middle * count) / total)].push({ file, splits, index });
    }
    before += weight;
  }

  const used = partitions === undefined ? groups.filter((group) => group.length > 0) : groups;
  const rowCount = sum(
    inputs.map(({ file }) => (file.deletions === undefined ? file.rowCount : undefined) ?? Number.NaN),
  );
  return {
    count: Math.max(1, used.length),
    bytes: Math.ceil(sum(inputs.map(({ bytes }) => bytes))),
    rowCount: Number.isNaN(rowCount) ? undefined : rowCount,
    isRemote: files.some(({ path }) => isRemote(path)),
    async split(partition) {
      const pieces = await inParallel(used[partition] ?? [], CONCURRENT_FILES, async ({ file, splits, index }) => ({
        file,
        split: await reading(file, () => splits.get(index)),
      }));
      return {
        pieces,
        tolerated,
        fetching: await fetchingFor(
          pieces.map(({ file }) => file),
          context,
        ),
      };
    },
  };
}

/** Made anew for each task, since credentials expire. */
const fetchingFor = async (files: readonly SourceFile[], { access, fetchLimits }: Fetching): Promise<Fetching> => ({
  access: await sharedAccess(
    files.map(({ path }) => path),
    access,
  ),
  fetchLimits,
});

const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);

/** A multiple of the workers, so that they all finish together. */
function defaultCount(bytes: number, workers: number): number {
  const worthwhile = Math.max(1, Math.floor(bytes / MIN_PARTITION_BYTES));
  return Math.min(worthwhile, Math.max(1, Math.ceil(bytes / MAX_PARTITION_BYTES / workers)) * workers);
}
