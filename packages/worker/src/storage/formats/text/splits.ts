// Cuts a file at line starts, and finds out exactly which of them lie inside a record.
import type { SourceFile } from '#planner/plan/source';
import { textModule } from '../../../wasm/text-module.js';
import { withFile } from '../../stores/file-bytes.js';
import type { ReadRequest, Splits } from '../format.js';
import type { TextLayout, TextSplit } from './layout.js';
import { nextLineStart } from './line-starts.js';
import { scanRange } from './text-window.js';

/** What a stretch of text does to a parser that enters it outside quotes, and to one that enters it inside. */
export type Passage = readonly [outside: Nesting, inside: Nesting];

export interface Nesting {
  readonly isQuoted: boolean;
  /** Open braces. */
  readonly depth: number;
}

/** Follows a grammar's quotes and braces through the chunks of a stretch. */
export interface Tracker {
  feed(start: number, end: number): void;
  finish(): Passage;
}

export type TrackerFactory = (layout: TextLayout) => Tracker | undefined;

export interface Probe {
  readonly start: number;
  readonly end: number;
  readonly countsLines: boolean;
}

export interface Findings {
  readonly passage: Passage;
  readonly lineEnds: number;
}

const OUTSIDE: Nesting = { isQuoted: false, depth: 0 };
/** The main thread looks at this much itself, rather than send a task. */
const GLANCE_BYTES = 2 ** 13;
/** Deeper nesting is malformed, and the split in which it starts says so. */
const MAX_OPEN_BRACES = 2 ** 16;

export function surveyText(file: SourceFile<TextLayout>, probe: Probe, createTracker: TrackerFactory): Findings {
  const tracker = createTracker(file.layout);
  let lineEnds = 0;
  scanRange(file, file.layout.encoding, probe, (start, end) => {
    tracker?.feed(start, end);
    if (probe.countsLines) lineEnds += textModule().countLineEnds(start, end);
  });
  return { passage: tracker?.finish() ?? [OUTSIDE, OUTSIDE], lineEnds };
}

/**
 * A glance at the lines before a cut mostly settles it, since a quoted cell brings a parser that took itself to be
 * inside quotes and one that did not to the same state. Otherwise the pool surveys the stretch since the cut before,
 * each stretch on its own, and the findings are chained.
 */
export function splitText(
  request: ReadRequest<TextLayout>,
  wanted: number,
  survey: (probe: Probe) => Promise<Findings>,
  createTracker: TrackerFactory,
): Splits<TextSplit> {
  const { file } = request;
  const { layout } = file;
  // Where the job goes on after a malformed record, the warning gives its line.
  const withLines = request.withLines || layout.mode !== 'FAILFAST';
  const { kind } = layout.grammar;
  // What counts as a record in broken JSON of this kind depends on all that came before.
  const count = kind === 'json-values' && layout.mode !== 'FAILFAST' ? 1 : wanted;
  const snap = (from: number) =>
    withFile(file, (bytes) => nextLineStart(bytes, layout, from, kind === 'json-values' ? ',}' : ''));
  const cutAt = remember((index) => {
    if (index === 0 || index === count) return index === 0 ? layout.start : layout.end;
    return snap(layout.start + Math.floor(((layout.end - layout.start) * index) / count));
  });
  const look = (start: number, end: number) => surveyText(file, { start, end, countsLines: withLines }, createTracker);

  const stateAt = remember(async (index): Promise<Nesting & { line: number }> => {
    if (index === 0) return { ...OUTSIDE, line: layout.firstLine };
    const [start, end] = [cutAt(index - 1), cutAt(index)];
    if (!withLines && kind === 'json-lines') return { ...OUTSIDE, line: 0 };
    const isShort = end - start <= GLANCE_BYTES;
    if (!withLines && kind === 'csv' && !isShort) {
      const [outside, inside] = look(Math.min(snap(end - GLANCE_BYTES), end), end).passage;
      if (outside.isQuoted === inside.isQuoted) return { ...outside, line: 0 };
    }
    const findings = isShort ? look(start, end) : survey({ start, end, countsLines: withLines });
    const [before, { passage, lineEnds }] = await Promise.all([Promise.resolve(index - 1).then(stateAt), findings]);
    const { isQuoted, depth } = passage[Number(before.isQuoted)];
    return { isQuoted, depth: before.depth + depth, line: before.line + lineEnds };
  });

  const quote = layout.grammar.kind === 'csv' ? layout.grammar.quote : '"';
  return {
    count,
    async get(index) {
      const { isQuoted, depth, line } = await stateAt(index);
      const opening = '{'.repeat(Math.max(0, Math.min(depth, MAX_OPEN_BRACES))) + (isQuoted ? `${quote} ` : '');
      return { start: cutAt(index), end: cutAt(index + 1), opening, line: withLines ? line : undefined };
    },
  };
}

function remember<Result>(compute: (index: number) => Result): (index: number) => Result {
  const known: Result[] = [];
  return (index) => {
    if (index in known) return known[index];
    const result = compute(index);
    known[index] = result;
    // What failed for want of bytes from a remote store is asked for again.
    if (result instanceof Promise) result.catch(() => delete known[index]);
    return result;
  };
}
