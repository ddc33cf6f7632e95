import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource, SourceFile } from '#planner/plan/source';
import type { Splits } from '../formats/format.js';
import { formatOf } from '../formats/registry.js';
import { pruneFiles } from './partition-folders.js';
import { explainFailure, requestFor, type ScanTask, type SurveyTask } from './read-scan.js';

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

interface Piece {
  readonly file: SourceFile;
  readonly splits: Splits<unknown>;
  readonly index: number;
}

/** Deals the files of a scan out to partitions of even size: large ones are cut, and small ones share a partition. */
export async function planScan(scan: Scan, { workers, partitions, survey }: ScanOptions): Promise<ScanPlan> {
  const source = scan.source as FileSource;
  const { format } = source;
  const inspector = await formatOf(format).inspector();
  const inputs = pruneFiles(scan, source).map((file) => {
    const request = requestFor(scan, source, file);
    const bytes = reading(file, () => inspector.weigh?.(request) ?? file.size);
    return { file, request, bytes, weight: bytes + OPENING_BYTES };
  });
  const total = sum(inputs.map(({ weight }) => weight));
  const count = partitions ?? defaultCount(total, workers);

  const groups = Array.from({ length: count }, (): Piece[] => []);
  const pieceWeight = total / count / (inputs.length > 1 ? PIECES_PER_PARTITION : 1);
  let before = 0;
  for (const { file, request, weight } of inputs) {
    const wanted = Math.max(1, Math.round(weight / pieceWeight));
    const splits = reading(file, () => inspector.split(request, wanted, (probe) => survey({ format, file, probe })));
    for (let index = 0; index < splits.count; index++) {
      const middle = before + (weight * (index + 0.5)) / splits.count;
      groups[Math.floor((middle * count) / total)].push({ file, splits, index });
    }
    before += weight;
  }

  const used = partitions === undefined ? groups.filter((group) => group.length > 0) : groups;
  const rowCount = sum(inputs.map(({ file }) => file.rowCount ?? Number.NaN));
  return {
    count: Math.max(1, used.length),
    bytes: Math.ceil(sum(inputs.map(({ bytes }) => bytes))),
    rowCount: Number.isNaN(rowCount) ? undefined : rowCount,
    split: async (partition) => ({ pieces: await Promise.all((used[partition] ?? []).map(resolvePiece)) }),
  };
}

const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);

/** A multiple of the workers, so that they all finish together. */
function defaultCount(bytes: number, workers: number): number {
  const worthwhile = Math.max(1, Math.floor(bytes / MIN_PARTITION_BYTES));
  return Math.min(worthwhile, Math.max(1, Math.ceil(bytes / MAX_PARTITION_BYTES / workers)) * workers);
}

function reading<Result>(file: SourceFile, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw explainFailure(error, file);
  }
}

async function resolvePiece({ file, splits, index }: Piece) {
  try {
    return { file, split: await splits.get(index) };
  } catch (error) {
    throw explainFailure(error, file);
  }
}
