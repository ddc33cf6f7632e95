// `withField` and `dropFields`. A chain of them is one call, `update_fields(struct, step, value, step, value, ...)`, where
// a step is a field's name after `+` to set it or `-` to drop it.
import { PartwiseError } from '../../errors.js';
import { type Expression, getField, literal } from '../../plan/expression.js';
import { type DataType, typeName } from '../../types/data-type.js';
import { share } from '../share.js';
import { lowered } from '../signature.js';
import { structOf } from './constructors.js';

/** The fields after the steps, each with its value: the old field that `kept` gives, or a step's own. */
export function updatedFields<Value>(
  type: DataType,
  kept: (name: string, ordinal: number) => Value,
  steps: readonly (readonly [step: string, value: Value])[],
): (readonly [name: string, value: Value])[] {
  if (type.kind !== 'struct') {
    const reason = `withField and dropFields need a struct, and this is of type ${typeName(type)}.`;
    throw new PartwiseError('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', reason);
  }
  let fields = type.fields.map(({ name }, ordinal) => [name, kept(name, ordinal)] as const);
  for (const [step, value] of steps) {
    const added = [step.slice(1), value] as const;
    const isNamed = ([name]: readonly [string, Value]) => name.toLowerCase() === added[0].toLowerCase();
    if (step[0] === '-') fields = fields.filter((each) => !isNamed(each));
    else fields = fields.some(isNamed) ? fields.map((each) => (isNamed(each) ? added : each)) : [...fields, added];
  }
  if (fields.length > 0) return fields;
  throw new PartwiseError('DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS', 'A struct must keep at least one field.');
}

/** The steps in the arguments after the struct. */
export const stepsOf = <Argument extends { readonly kind: string }>(args: readonly Argument[]) =>
  args.flatMap((step, i) => (i % 2 === 0 && 'value' in step ? [[String(step.value), args[i + 1]] as const] : []));

export const fieldUpdateFunctions = {
  update_fields: lowered({
    parameters: { struct: 'any', '...steps': 'any' },
    lower: ([struct, ...steps], site) =>
      share(struct, site, (shared) => {
        const fields = updatedFields<Expression>(
          struct.type,
          (_, ordinal) => getField(shared, ordinal),
          stepsOf(steps),
        );
        const built = structOf(
          fields.map(([name]) => name),
          fields.map(([, value]) => value),
          site,
        );
        return struct.nullable ? site.call('if', site.call('isnull', shared), literal(null, built.type), built) : built;
      }),
  }),
};
