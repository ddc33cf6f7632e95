import type { Reader } from '../format.js';
import type { TextLayout, TextSplit } from './layout.js';
import { readRows } from './read-rows.js';
import { type Findings, type Probe, splitText, surveyText, type TrackerFactory } from './splits.js';

type TextReader = Reader<TextLayout, TextSplit, Probe, Findings>;

/** CSV and JSON differ only in how a file is described, and in what can carry a record across a line end. */
export const textReader = (describe: TextReader['describe'], createTracker: TrackerFactory): TextReader => ({
  describe,
  split: (request, count, survey) => splitText(request, count, survey, createTracker),
  survey: (file, probe) => surveyText(file, probe, createTracker),
  ranges: (_, { start, end }) => (start < end ? [{ start, end }] : []),
  read: readRows,
});
