import { unsupported } from '#planner/errors';
import type { Cast } from '#planner/plan/expression';
import { typeName } from '#planner/types/data-type';
import type { Emitter } from '../codegen/emitter.js';
import type { Operand } from '../codegen/operand.js';

export function emitCast(cast: Cast, g: Emitter): Operand {
  return g.strict([cast.child], cast.type, () => {
    throw unsupported(`casts from ${typeName(cast.child.type)} to ${typeName(cast.type)}`, cast.origin);
  });
}
