import type { Cast } from '#planner/plan/expression';
import { childTypes, type DataType, entryType, isNested, isNumeric, sameType } from '#planner/types/data-type';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import {
  fieldOf,
  literalOperand,
  nullableCode,
  type Operand,
  orNull,
  present,
  spanOf,
  valueCode,
} from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import /* defer */ * as variants from '../variant/casts.js';
import { castFromString } from './from-string.js';
import { castNumber } from './numbers.js';
import { castTemporal } from './temporal.js';
import { castToString } from './to-string.js';

export function emitCast(cast: Cast, g: Emitter): Operand {
  return castNullable(g, g.evaluate(cast.child), cast);
}

/** Whether the types differ at most in the names of fields. */
function storedAlike(a: DataType, b: DataType): boolean {
  if (!isNested(a)) return sameType(a, b);
  const others = childTypes(b);
  return a.kind === b.kind && childTypes(a).every((child, i) => storedAlike(child, others[i]));
}

/** `cast` gives the mode, the zone and the target type. The source type is the operand's. */
function castNullable(g: Emitter, operand: Operand, cast: Cast): Operand {
  const { type } = cast;
  if (operand.type.kind === 'void' || operand.isNull === 'true') return literalOperand(type, null);
  if (storedAlike(operand.type, type)) return { ...operand, type };
  if (operand.isNull === 'false') return castPresent(g, operand, cast);
  const outcome = new Outcome(g, type);
  g.when(not(operand.isNull), () => outcome.set(castPresent(g, { ...operand, isNull: 'false' }, cast)));
  return outcome.finish();
}

function castPresent(g: Emitter, operand: Operand, cast: Cast): Operand {
  const [from, to] = [operand.type, cast.type];
  if (to.kind === 'variant') return variants.castToVariant(g, operand, to);
  if (from.kind === 'variant')
    return variants.castFromVariant(g, operand, cast, (scalar, type) =>
      castNullable(g, scalar, { ...cast, type, mode: 'try' }),
    );
  if ((from.kind === 'string' && to.kind === 'binary') || (from.kind === 'binary' && to.kind === 'string')) {
    const { bytes, start, end } = spanOf(g, operand);
    return { type: to, isNull: 'false', form: 'span', bytes, start, end };
  }
  if (from.kind === 'string') return castFromString(g, operand, cast);
  if (to.kind === 'struct') {
    const fields = to.fields.map(({ type }, i) => castNullable(g, fieldOf(g, operand, i), { ...cast, type }));
    return { type: to, isNull: 'false', form: 'fields', fields };
  }
  const value = valueCode(g, operand);
  if (to.kind === 'string') return castToString(g, value, from, cast);
  if (isNested(to)) return castElements(g, value, from, cast);
  const isPlain = (type: DataType) => isNumeric(type) || type.kind === 'boolean' || type.kind === 'binary';
  return (isPlain(from) && isPlain(to) ? castNumber : castTemporal)(g, value, from, cast);
}

const elementType = (type: DataType) => (type.kind === 'map' ? entryType(type) : childTypes(type)[0]);

function castElements(g: Emitter, elements: string, from: DataType, cast: Cast): Operand {
  const result = g.define('[]');
  const element = g.name('element');
  g.block(`for (const ${element} of ${elements})`, () => {
    const converted = castNullable(g, orNull(g, elementType(from), element), { ...cast, type: elementType(cast.type) });
    g.line(`${result}.push(${nullableCode(g, converted)});`);
  });
  return present(g, cast.type, result);
}
