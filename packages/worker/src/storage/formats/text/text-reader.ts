import { expandedSize, type FileOptions, type InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import type { TaskScope } from '../../../memory/task-scope.js';
import { type ByteSource, withBytes, withFile } from '../../stores/file-bytes.js';
import type { Description, Reader, ReadRequest } from '../format.js';
import { ExpandedText, type FindEnd, UNKNOWN_SIZE, withText } from './expanded-text.js';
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
  readonly rowReader?: typeof rowReader;
}

/** Of a text that goes on, this much before a possible footer is held back for `finish` to look at again. */
const TAIL_BYTES = 2 ** 14;
/** Of a compressed file in a remote store, this much is fetched ahead. The rest is streamed. */
const STREAM_HEAD_BYTES = 2 ** 21;

export function textReader(kind: TextKind): TextReader {
  const finished = (file: InputFile, layout: TextLayout) =>
    withFile(file, (source) => {
      const whole = { ...layout, end: source.size };
      return kind.finish?.(source, whole) ?? whole;
    });
  return {
    async describe(file, options, given) {
      const describe = (text: InputFile) => withFile(text, (source) => kind.describe(text, source, options, given));
      const { result, damage } = await withText(file, describe);
      const { schema, layout } = result;
      // Other damage is left for a scan that wants the file's rows.
      if (damage && schema.length === 0) throw damage;
      return { schema, layout: file.compression ? { ...layout, end: UNKNOWN_SIZE } : finished(file, layout) };
    },
    layoutOfUnpacked: (file) => finished(file, file.layout),
    weigh: ({ file }) => expandedSize(file),
    split(request, count, survey) {
      const { compression, layout } = request.file;
      if (!compression && !layout.isOneRecord) return splitText(request, count, survey, kind.createTracker);
      return { count: 1, get: () => ({ start: layout.start, end: layout.end, line: layout.firstLine }) };
    },
    survey: (file, probe) => surveyText(file, probe, kind.createTracker),
    ranges: ({ file }, { start, end }) => [file.compression ? { start: 0, end: STREAM_HEAD_BYTES } : { start, end }],
    read(request, split, scope) {
      const { name, layout, compression } = request.file;
      if (split.start < split.end && split.start === layout.start)
        for (const text of layout.assumptions ?? []) scope.count('assumptions', 1, [`${name}: ${text}`]);
      return (compression ? readCompressed : readPlain)(kind, request, split, scope);
    },
  };
}

function* readPlain(kind: TextKind, request: ReadRequest<TextLayout>, split: TextSplit, scope: TaskScope) {
  const { end, endsWithTotal } = request.file.layout;
  if (split.start < split.end && split.end === end && endsWithTotal) scope.count('totalRows', 1);
  const next = (kind.rowReader ?? rowReader)(request, split, scope);
  for (let batch = next(); batch; batch = next()) yield batch;
}

async function* readCompressed(kind: TextKind, request: ReadRequest<TextLayout>, split: TextSplit, scope: TaskScope) {
  const { file } = request;
  const { layout } = file;
  const findEnd: FindEnd = (text, start, end, isLast) => {
    if (!kind.finish || end <= layout.start || !(isLast || layout.mayHaveFooter)) return end;
    // Both ends must lie between characters, in any encoding.
    const held = { start: Math.max(layout.start, start + (-start & 3)), end: isLast ? end : end - (end % 4) };
    const finished = kind.finish(text, { ...layout, ...held });
    if (isLast && finished.endsWithTotal) scope.count('totalRows', 1);
    return isLast ? finished.end : finished.end - TAIL_BYTES;
  };
  const text = new ExpandedText(file, findEnd);
  try {
    const next = (kind.rowReader ?? rowReader)({ ...request, file: withBytes(file, text) }, split, scope);
    for (let batch = await text.repeat(next); batch; batch = await text.repeat(next)) yield batch;
    if (text.damage) throw text.damage;
  } finally {
    await text.stop();
  }
}
