import { PartwiseError } from '#planner/errors';
import { type Expression, literal } from '#planner/plan/expression';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource, SourceFile } from '#planner/plan/source';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import { BIGINT, DATE, type DataType, DOUBLE, INT, STRING } from '#planner/types/data-type';
import { fitsInt64, type Value } from '#planner/types/value';
import { columnOf } from '../../columns/builder.js';
import { createSelector, evaluateConstant } from '../../compute/evaluator.js';
import { TaskScope } from '../../memory/task-scope.js';
import { inFile } from '../stores/file-errors.js';
import { parseFolderName } from './folder-names.js';
import type { ListedFile } from './list-files.js';

/** A column that `key=value` folders give, with each file's text. */
export interface FolderColumn {
  readonly name: string;
  readonly texts: readonly (string | null)[];
}

export function folderColumns(files: readonly ListedFile[]): FolderColumn[] {
  const pairs = files.map(({ folders }) => new Map(folders.map(parseFolderName).filter((pair) => pair !== undefined)));
  const keysOf = (index: number) => [...pairs[index].keys()].sort().join(', ');
  const odd = pairs.findIndex((_, index) => keysOf(index) !== keysOf(0));
  if (odd >= 0) {
    throw new PartwiseError(
      'CONFLICTING_PARTITION_COLUMN_NAMES',
      `The folders of ${files[0].name} give the columns (${keysOf(0)}), and those of ${files[odd].name} give (${keysOf(odd)}).`,
    );
  }
  return [...pairs[0].keys()].map((name) => ({ name, texts: pairs.map((each) => each.get(name) ?? null) }));
}

const isInteger = (text: string) => /^(0|-?[1-9]\d*)$/.test(text);
const isDate = (text: string) => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);

/** Only text that its type would write the same way again is taken as that type, so `007` stays a string. */
const INFERENCES: readonly (readonly [DataType, (text: string) => boolean])[] = [
  [INT, (text) => isInteger(text) && Number(text) === (Number(text) | 0)],
  [BIGINT, (text) => isInteger(text) && fitsInt64(BigInt(text))],
  [DOUBLE, (text) => /^-?[\d.]+$/.test(text) && String(Number(text)) === text.replace(/\.0$/, '')],
  [DATE, isDate],
];

export function inferFolderType({ texts }: FolderColumn): DataType {
  const present = [...new Set(texts)].filter((text) => text !== null);
  return (present.length > 0 && INFERENCES.find(([, fits]) => present.every(fits))?.[0]) || STRING;
}

/** Each file's value, as CAST gives it. */
export function folderValues({ texts }: FolderColumn, type: DataType, timeZone: string, files: readonly ListedFile[]) {
  const values = new Map<string | null, Value>([[null, null]]);
  return texts.map((text, index): Value => {
    if (type.kind === 'string') return text;
    if (!values.has(text)) {
      const cast: Expression = {
        kind: 'cast',
        child: literal(text, STRING),
        type,
        nullable: true,
        mode: 'ansi',
        timeZone,
      };
      try {
        values.set(text, evaluateConstant(cast));
      } catch (error) {
        throw inFile(error, files[index].name);
      }
    }
    return values.get(text) ?? null;
  });
}

/** The files that are left when the scan's conditions on partition columns alone are tested on their folders. */
export function pruneFiles(scan: Scan, { files, partitionColumns }: FileSource): readonly SourceFile[] {
  let kept = files;
  for (const filter of scan.filters) {
    const input = columnsOf([filter]);
    const ordinals = input.map(({ name }) => partitionColumns.indexOf(name));
    if (input.length === 0 || ordinals.includes(-1) || isVolatile(filter)) continue;
    const candidates = kept;
    const valuesOf = (ordinal: number) => candidates.map(({ partitionValues }) => partitionValues[ordinal]);
    const columns = input.map(({ type }, index) => columnOf(type, valuesOf(ordinals[index])));
    const scope = new TaskScope(0);
    try {
      const rows = createSelector(filter, input, scope).select({ length: candidates.length, columns });
      kept = Array.from(rows, (row) => candidates[row]);
    } catch (error) {
      // Whether the condition raises is for the rows to decide: another may guard it, or the folder may have none.
      if (!(error instanceof PartwiseError)) throw error;
    } finally {
      scope.close();
    }
  }
  return kept;
}
