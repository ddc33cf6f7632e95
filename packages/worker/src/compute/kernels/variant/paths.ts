// Steps into a variant. They only move a position: what they find is copied out if it must become a value of its own.
import { PartwiseError } from '#planner/errors';
import { pathSteps } from '#planner/literals/variant-path';
import type { Call } from '#planner/plan/expression';
import { STRING, VARIANT } from '#planner/types/data-type';
import { encodeUtf8 } from '../../../columns/utf8.js';
import {
  findElement,
  findField,
  Kind,
  keyIdAt,
  keyStart,
  kindAt,
  memberAt,
  memberCount,
} from '../../../values/variant/encoding.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import type { Kernel } from '../../emit/kernel.js';
import { type Operand, type Place, placeOf, valueCode } from '../../emit/operand.js';
import { collect, elementType, type Sequence, visitEach } from '../../emit/sequence.js';
import { perArgument } from '../per-argument.js';

const variantAt = (place: Place, at: string, isNull = 'false'): Operand => ({
  type: VARIANT,
  isNull,
  form: 'place',
  bytes: place.bytes,
  root: place.root,
  at,
});

export const kindCode = (g: Emitter, { bytes, at }: Place) => g.define(`${g.constant(kindAt)}(${bytes}, ${at})`);

export const countCode = (g: Emitter, { bytes, at }: Place) => g.define(`${g.constant(memberCount)}(${bytes}, ${at})`);

export const memberOf = (g: Emitter, place: Place, index: string) =>
  variantAt(place, g.define(`${g.constant(memberAt)}(${place.bytes}, ${place.at}, ${index})`));

/** NULL where the object lacks it. */
export function fieldOfObject(g: Emitter, place: Place, name: string): Operand {
  const at = g.define(
    `${g.constant(findField)}(${place.bytes}, ${place.root}, ${place.at}, ${g.constant(encodeUtf8(name))})`,
  );
  return variantAt(place, at, g.define(`${at} < 0`));
}

/** The key of an object's member. */
export function keyOf(g: Emitter, { bytes, root, at }: Place, index: string, isNull = 'false'): Operand {
  const id = g.define(`${isNull} ? 0 : ${g.constant(keyIdAt)}(${bytes}, ${at}, ${index})`);
  const [start, end] = [id, `${id} + 1`].map((key) =>
    g.define(`${isNull} ? 0 : ${g.constant(keyStart)}(${bytes}, ${root}, ${key})`),
  );
  return { type: STRING, isNull, form: 'span', bytes, start, end };
}

function encodedSteps(path: string): (Uint8Array | number)[] {
  const steps = pathSteps(path);
  if (steps) return steps.map((step) => (typeof step === 'string' ? encodeUtf8(step) : step));
  const reason = `'${path}' is not a path into a variant: $, and then steps such as .name, ['name'] or [0].`;
  throw new PartwiseError('INVALID_VARIANT_GET_PATH', reason);
}

function follow(bytes: Uint8Array, root: number, start: number, steps: readonly (Uint8Array | number)[]): number {
  let at = start;
  for (let i = 0; i < steps.length && at >= 0; i++) {
    const step = steps[i];
    at = typeof step === 'number' ? findElement(bytes, at, step) : findField(bytes, root, at, step);
  }
  return at;
}

export function emitPath(call: Call, g: Emitter): Operand {
  const stepsOf = perArgument(call.args[1], encodedSteps);
  return g.strict(call.args, call.type, ([variant, path]) => {
    const place = placeOf(g, variant);
    const steps =
      path.form === 'literal'
        ? g.constant(stepsOf(String(path.value)))
        : g.mayRaise(`${g.constant(stepsOf)}(${valueCode(g, path)})`);
    const at = g.define(`${g.constant(follow)}(${place.bytes}, ${place.root}, ${place.at}, ${steps})`);
    return variantAt(place, at, g.define(`${at} < 0`));
  });
}

/** An array of a variant's members. `isWanted` gives the code that says, from its kind, whether it has them. */
export function membersKernel(
  isWanted: (g: Emitter, call: Call, place: Place, kind: string) => string,
  member: (g: Emitter, call: Call, place: Place, index: string) => Operand,
): Kernel {
  const sequence = (call: Call, g: Emitter): Sequence => {
    const variant = g.evaluate(call.args[0]);
    const place = { bytes: g.variable('null'), root: g.variable('0'), at: g.variable('0') };
    const isNull = g.variable('true');
    g.when(not(variant.isNull), () => {
      const { bytes, root, at } = placeOf(g, variant);
      g.line(`${place.bytes} = ${bytes}; ${place.root} = ${root}; ${place.at} = ${at};`);
      g.line(`${isNull} = !(${isWanted(g, call, place, kindCode(g, place))});`);
    });
    return { isNull, each: (visit) => visitEach(g, countCode(g, place), (i) => member(g, call, place, i), visit) };
  };
  return { sequence, emit: (call, g) => collect(g, call.type, sequence(call, g)) };
}

export const entriesKernel = membersKernel(
  (_g, _call, _place, kind) => `${kind} >= ${Kind.Object}`,
  (g, call, place, index) => {
    const key = keyOf(g, place, index, g.define(`${kindCode(g, place)} === ${Kind.Array}`));
    return { type: elementType(call.type), isNull: 'false', form: 'fields', fields: [key, memberOf(g, place, index)] };
  },
);
