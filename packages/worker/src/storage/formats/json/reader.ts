import type { FileOptions, InputFile } from '#planner/plan/source';
import { containsVariant, type Schema } from '#planner/types/data-type';
import /* defer */ * as encoding from '../../../values/variant/encoding.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { unitOf } from '../text/encoding.js';
import { infer, schemaOf } from '../text/inference/infer.js';
import type { Framing, TextLayout } from '../text/layout.js';
import { MAX_RECORD_BYTES } from '../text/limits.js';
import { findText, headOf, tailOf } from '../text/line-starts.js';
import { faultPolicyOf, flagOption, notationOf, refuseUnsupported, sampleBytesOf } from '../text/options.js';
import { textReader } from '../text/text-reader.js';
import { fileDialect } from '../text/tree.js';
import /* defer */ * as variants from '../text/variants.js';
import { isFreeForm } from './detect-lines.js';
import { BraceTracker } from './track-braces.js';

const GLANCE_BYTES = 2 ** 12;

export const jsonReader = textReader({
  describe: describeJson,
  finish(source, layout) {
    const { grammar } = layout;
    if (grammar.kind !== 'csv' && grammar.isArray && /[^\]\s]\s*$/.test(tailOf(source, layout, GLANCE_BYTES)))
      throw corrupt('the JSON array is never closed');
    return layout;
  },
  createTracker: ({ grammar }) => (grammar.kind === 'json-values' ? new BraceTracker() : undefined),
});

function describeJson(file: InputFile, source: ByteSource, options: FileOptions, given?: Schema) {
  refuseUnsupported(options);
  const { singlevariantcolumn: variantColumn } = options;
  const schema = variantColumn === undefined ? given : variants.singleVariantSchema(variantColumn, options, given);
  const layout: TextLayout = {
    ...detectFraming(source, options, schema?.some(({ type }) => containsVariant(type)) ?? false),
    variantColumn,
    ...faultPolicyOf(options, schema),
    hasHeader: false,
    notation: { ...notationOf(options), decimalMark: '.' },
    cells: [{ name: '', guess: { kind: 'struct', fields: [] } }],
    isInferred: schema === undefined,
    isWidened: false,
  };
  const sampleBytes = sampleBytesOf(options, file.size);
  if (schema) return { schema, layout };
  const inferred = infer(file, layout, sampleBytes);
  return { schema: schemaOf(inferred), layout: inferred };
}

function detectFraming(
  source: ByteSource,
  options: FileOptions,
  hasVariants: boolean,
): Framing & Pick<TextLayout, 'isOneRecord'> {
  const text = findText(source, options);
  const usual = fileDialect((name) => flagOption(options, name));
  const dialect = hasVariants ? { ...usual, maxDepth: encoding.MAX_VARIANT_DEPTH } : usual;
  const startsArray = headOf(source, text, GLANCE_BYTES).trimStart().startsWith('[');
  const keepsArrays = options.singlevariantcolumn !== undefined;
  const isArray = startsArray && !keepsArrays;
  let isFree = isArray || flagOption(options, 'multiLine');
  for (let length = GLANCE_BYTES; isFree === undefined && length <= 2 * MAX_RECORD_BYTES; length *= 4) {
    const isWhole = text.start + unitOf(text.encoding).size * length >= text.end;
    isFree = isFreeForm(headOf(source, text, length), isWhole, dialect);
  }
  const kind = isFree ? 'json-values' : 'json-lines';
  // Splits are found by counting braces alone.
  return { ...text, grammar: { kind, dialect, isArray, keepsArrays }, isOneRecord: isFree && keepsArrays };
}
