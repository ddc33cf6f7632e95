import { formatNamed } from '#worker/entry/tables';
import type { StreamEncoding } from '../backend/backend.js';
import type { ActionOptions } from '../jobs/running-job.js';
import { invalidOption } from '../session-options.js';
import { fileOptions } from './file-options.js';

const FORMATS = ['jsonl', 'json', 'csv', 'arrow'] as const;

/** `json` is JSON Lines too, as it is for files. */
export type StreamFormat = (typeof FORMATS)[number];

/** The writer's options for how cells are spelled. A stream has none for files, folders or compression. */
const SPELLING = [
  'header',
  'sep',
  'quote',
  'escape',
  'quoteAll',
  'nullValue',
  'lineSep',
  'spreadsheet',
  'dateFormat',
  'timestampFormat',
  'timestampNTZFormat',
  'timeZone',
  'ignoreNullFields',
] as const;

export type StreamOptions = ActionOptions & { readonly [Name in (typeof SPELLING)[number]]?: string | boolean };

export function streamEncoding(format: StreamFormat, given: Omit<StreamOptions, keyof ActionOptions>): StreamEncoding {
  if (!FORMATS.includes(format)) throw invalidOption("A stream's format", `one of ${FORMATS.join(', ')}`, format);
  const options = fileOptions(given);
  const unknown = Object.keys(options).find((name) => !SPELLING.some((each) => each.toLowerCase() === name));
  if (unknown) throw invalidOption("A stream's option", `one of ${SPELLING.join(', ')}`, unknown);
  return { format: formatNamed(format), options };
}
