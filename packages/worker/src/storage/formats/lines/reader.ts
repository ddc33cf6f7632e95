import { BIGINT, field, STRING } from '#planner/types/data-type';
import { columnOf } from '../../../columns/builder.js';
import { textModule } from '../../../wasm/text-module.js';
import { TEXT } from '../text/inference/guess.js';
import { LINES, type TextLayout } from '../text/layout.js';
import { MAX_RECORD_BYTES, recordTooLong } from '../text/limits.js';
import { findText } from '../text/line-starts.js';
import { flagOption, notationOf, refuseUnsupported } from '../text/options.js';
import { rowReader } from '../text/read-rows.js';
import { textReader } from '../text/text-reader.js';
import { TextWindow } from '../text/text-window.js';
import { checkOneString } from './one-string.js';

export const linesReader = textReader({
  describe(_, source, options, schema = [field('value', STRING)]) {
    refuseUnsupported(options);
    checkOneString(schema);
    const layout: TextLayout = {
      ...findText(source, options),
      grammar: LINES,
      isOneRecord: flagOption(options, 'wholeText'),
      hasHeader: false,
      mode: 'FAILFAST',
      notation: notationOf(options),
      cells: [{ name: schema[0].name, guess: TEXT }],
      isInferred: false,
      isWidened: false,
    };
    return { schema, layout };
  },
  createTracker: () => undefined,
  rowReader: (request, split, scope) =>
    (request.file.layout.isOneRecord ? wholeReader : rowReader)(request, split, scope),
});

const wholeReader: typeof rowReader = ({ file, columns, withLines }, split, scope) => {
  const window = new TextWindow(file, file.layout.encoding, split.start, scope, file.layout.firstLine);
  return () => {
    while (window.extend(split.end)) if (window.end - window.start > MAX_RECORD_BYTES) throw recordTooLong();
    if (window.start === window.end) return undefined;
    const text = textModule().bytes.toString('utf8', window.start, window.end);
    window.start = window.end;
    scope.count('bytesRead', window.position - split.start);
    const lines = withLines ? [columnOf(BIGINT, [file.layout.firstLine])] : [];
    return { length: 1, columns: [...columns.map(() => columnOf(STRING, [text])), ...lines] };
  };
};
