import { PartwiseError } from '#planner/errors';
import type { ParseOptions, variantFunctions } from '#planner/functions/variants';
import type { Call } from '#planner/plan/expression';
import { BOOLEAN } from '#planner/types/data-type';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { jsonDialect } from '../../../values/json/dialect.js';
import { JsonReader, MALFORMED } from '../../../values/json/reader.js';
import { DUPLICATE_KEY, VariantBuilder } from '../../../values/variant/builder.js';
import { Kind } from '../../../values/variant/encoding.js';
import { appendJson } from '../../../values/variant/from-json.js';
import { plainJsonParser } from '../../../values/variant/plain-json.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { bytewise, invoke, type KernelsOf } from '../../emit/kernel.js';
import { type Operand, placeOf, present } from '../../emit/operand.js';
import { contentsOf, spanCode } from '../span-results.js';
import { castToVariant, elementsKernel } from './casts.js';
import { emitPath, entriesKernel, kindCode } from './paths.js';
import { schemaOfVariant } from './schemas.js';

const SHOWN_BYTES = 200;

function emitParse(call: Call, g: Emitter): Operand {
  const reader = new JsonReader(jsonDialect({ flag: () => false }));
  const { lastWins, wanted } = call.options as ParseOptions;
  const builder = new VariantBuilder(lastWins);
  const parsePlain = plainJsonParser(builder, wanted);
  const parse = (bytes: Uint8Array, start: number, end: number) => {
    if (parsePlain(bytes, start, end)) return true;
    try {
      reader.open(bytes, start, end);
      appendJson(builder.reset(), reader, reader.value());
      builder.finish();
      return true;
    } catch (error) {
      const isDuplicate = error instanceof PartwiseError && error.code === DUPLICATE_KEY;
      if (error !== MALFORMED && !isDuplicate) throw error;
      if (call.mode === 'try') return null;
      const cause = isDuplicate ? error.data.reason : `Expected ${reader.expected} at byte ${reader.at - start + 1}.`;
      const shown = decodeUtf8(bytes, start, Math.min(end, start + SHOWN_BYTES));
      const reason = `'${shown}' is not valid JSON. ${cause} Use try_parse_json to get NULL instead.`;
      throw new PartwiseError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', reason);
    }
  };
  return g.strict(call.args, call.type, ([text]) => {
    const { isNull } = invoke(g, { ...call, type: BOOLEAN }, parse, [spanCode(g, text)]);
    return { ...contentsOf(g, g.constant(builder), call.type), isNull };
  });
}

function emitIsNull({ args }: Call, g: Emitter): Operand {
  const [variant, result] = [g.evaluate(args[0]), g.variable('false')];
  g.when(not(variant.isNull), () => g.line(`${result} = ${kindCode(g, placeOf(g, variant))} === ${Kind.Null};`));
  return present(g, BOOLEAN, result);
}

export const variantKernels: KernelsOf<typeof variantFunctions> = {
  parse_json: { emit: emitParse },
  variant_get: { emit: emitPath },
  variant_elements: elementsKernel,
  variant_entries: entriesKernel,
  is_variant_null: { emit: emitIsNull },
  to_variant_object: { emit: ({ args, type }, g) => g.strict(args, type, ([value]) => castToVariant(g, value, type)) },
  schema_of_variant: bytewise(() => schemaOfVariant),
};
