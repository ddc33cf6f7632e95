import type { FileOptions, InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { type ByteSource, withFile } from '../../stores/file-bytes.js';
import type { Description, Reader } from '../format.js';
import type { TextLayout, TextSplit } from './layout.js';
import { rowReader } from './read-rows.js';
import { type Findings, type Probe, splitText, surveyText, type TrackerFactory } from './splits.js';

export type TextReader = Reader<TextLayout, TextSplit, Probe, Findings>;

/** What sets one text format apart from the others. */
export interface TextKind {
  /** From the file's start. */
  describe(file: InputFile, source: ByteSource, options: FileOptions, schema?: Schema): Description<TextLayout>;
  /** Adds what the bytes before `layout.end` show. */
  finish?(source: ByteSource, layout: TextLayout): TextLayout;
  /** Follows whatever can carry a record across a line end. */
  readonly createTracker: TrackerFactory;
}

export const textReader = (kind: TextKind): TextReader => ({
  describe: async (file, options, given) =>
    withFile(file, (source) => {
      const { schema, layout } = kind.describe(file, source, options, given);
      return { schema, layout: kind.finish?.(source, layout) ?? layout };
    }),
  split: (request, count, survey) => splitText(request, count, survey, kind.createTracker),
  survey: (file, probe) => surveyText(file, probe, kind.createTracker),
  ranges: (_, { start, end }) => (start < end ? [{ start, end }] : []),
  *read(request, split, scope) {
    const { name, layout } = request.file;
    const { assumptions = [] } = layout;
    if (split.start < split.end && split.start === layout.start)
      for (const text of assumptions) scope.count('assumptions', 1, [`${name}: ${text}`]);
    if (split.start < split.end && split.end === layout.end && layout.endsWithTotal) scope.count('totalRows', 1);
    const next = rowReader(request, split, scope);
    for (let batch = next(); batch; batch = next()) yield batch;
  },
});
