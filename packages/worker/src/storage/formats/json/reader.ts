import type { FileOptions, InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { type ByteSource, withFile } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { detectEncoding, unitOf } from '../text/encoding.js';
import { infer, schemaOf } from '../text/inference/infer.js';
import type { Framing, TextLayout } from '../text/layout.js';
import { asciiOf } from '../text/line-starts.js';
import { flagOption, modeOf, notationOf, refuseUnsupported, sampleBytesOf } from '../text/options.js';
import { textReader } from '../text/text-reader.js';
import { fileDialect } from '../text/tree.js';
import { BraceTracker } from './track-braces.js';

const GLANCE_BYTES = 2 ** 12;

export const jsonReader = textReader(describeJson, ({ grammar }) =>
  grammar.kind === 'json-values' ? new BraceTracker() : undefined,
);

async function describeJson(file: InputFile, options: FileOptions, schema?: Schema) {
  refuseUnsupported(options);
  const layout: TextLayout = {
    ...withFile(file, (source) => detectFraming(source, options)),
    firstLine: 1,
    hasHeader: false,
    mode: modeOf(options),
    notation: { ...notationOf(options), decimalMark: '.' },
    cells: [{ name: '', guess: { kind: 'struct', fields: [] } }],
    isInferred: schema === undefined,
    isWidened: false,
  };
  if (schema) return { schema, layout };
  const inferred = infer(file, layout, sampleBytesOf(options));
  return { schema: schemaOf(inferred), layout: inferred };
}

/** A file is JSON Lines unless it opens an array, or its first line only starts an object. */
function detectFraming(source: ByteSource, options: FileOptions): Framing {
  const { encoding, start } = detectEncoding(source, options);
  const end = source.size;
  const glance = unitOf(encoding).size * GLANCE_BYTES;
  const head = asciiOf(source, { encoding }, start, Math.min(end, start + glance)).trimStart();
  const isArray = head.startsWith('[');
  if (isArray && /[^\]\s]\s*$/.test(asciiOf(source, { encoding }, Math.max(start, end - glance), end)))
    throw corrupt('the JSON array is never closed');
  const spansLines = flagOption(options, 'multiLine') ?? /^\{(?:.*[,:[{])?[ \t]*[\r\n]+\s*["[\]}]/.test(head);
  const dialect = fileDialect((name) => flagOption(options, name));
  return { encoding, start, end, grammar: { kind: isArray || spansLines ? 'json-values' : 'json-lines', dialect } };
}
