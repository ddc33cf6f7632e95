import { PartwiseError } from '#planner/errors';
import { quoteIfNeeded, type Schema } from '#planner/types/data-type';

/** Checks a schema against the option `singleVariantColumn`. Its only other column may be that of malformed records. */
export function singleVariantPosition(schema: Schema, name: string, corrupt: number): number {
  const position = schema.findIndex((each) => each.name === name && each.type.kind === 'variant');
  if (position >= 0 && schema.every((_, i) => i === position || i === corrupt)) return position;
  const reason = `With this singleVariantColumn, the schema must be '${quoteIfNeeded(name)} variant'.`;
  throw new PartwiseError('INVALID_SINGLE_VARIANT_COLUMN', reason);
}
