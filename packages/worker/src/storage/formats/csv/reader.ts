import { type TextReader, textReader } from '../text/text-reader.js';
import { agreeOnHeaders } from './agree-on-headers.js';
import { describeCsv } from './describe.js';
import { withoutFooter } from './detect-footer.js';
import { QuoteTracker } from './track-quotes.js';

const reader = textReader({
  describe: describeCsv,
  finish: withoutFooter,
  createTracker: ({ grammar }) =>
    grammar.kind === 'csv' && grammar.quote && grammar.spansLines ? new QuoteTracker(grammar) : undefined,
});

export const csvReader: TextReader = { ...reader, reconcile: agreeOnHeaders };
