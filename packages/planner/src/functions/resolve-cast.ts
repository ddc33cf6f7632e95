import { type Origin, PartwiseError } from '../errors.js';
import {
  type DatetimeKind,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
  specialDatetime,
} from '../literals/time/datetime-text.js';
import { zoneOf } from '../literals/time/zone.js';
import { type EvalMode, type Expression, type Literal, literal, type Operation } from '../plan/expression.js';
import { allowingNulls } from '../types/coercion.js';
import {
  arrayType,
  childTypes,
  containsType,
  type DataType,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  sameType,
  typeName,
  VARIANT,
} from '../types/data-type.js';
import type { CallSite } from './signature.js';

export interface CastContext extends Pick<Operation, 'mode' | 'timeZone' | 'origin'> {
  /** The query's start, which gives `'today'` and its kin their meaning. */
  readonly now?: number;
}

/** Builds a cast, or returns the expression itself when it already has the type. */
export function resolveCast(child: Expression, type: DataType, context: CastContext): Expression {
  const { mode, timeZone, origin, now } = context;
  if (sameType(child.type, type)) return child;
  if (!canCast(child.type, type, mode)) throw cannotCast(child.type, type, context);
  if (child.kind === 'literal' && child.value === null) return { ...child, type };
  if (child.kind === 'literal' && typeof child.value === 'string' && isDatetime(type) && now !== undefined) {
    const special = specialDatetime(child.value, type.kind as DatetimeKind, zoneOf(timeZone), now);
    if (special !== null) return literal(special, type);
  }
  if (child.type.kind === 'variant') {
    const common = { type: allowingNulls(type), nullable: true, mode, timeZone, origin };
    if (!sameType(type, arrayType(VARIANT))) return { kind: 'cast', child, ...common };
    return { kind: 'call', name: 'variant_elements', args: [child], ...common };
  }
  const nullable = child.nullable || mode === 'try' || mayGiveNull(child.type, type);
  if (isUuid(child.type) ? type.kind === 'string' : isUuid(type) && child.type.kind === 'string') {
    const name = isUuid(type) ? 'uuid_bytes' : 'uuid_text';
    return { kind: 'call', name, args: [child], type, nullable, mode, timeZone, origin };
  }
  return { kind: 'cast', child, type, nullable, mode, timeZone, origin };
}

const isUuid = (type: DataType) => type.kind === 'binary' && type.isUuid === true;

/** Unlike `site.cast`, this gives NULL for a malformed string when the site is that of a `try_` function. */
export const castInMode = (child: Expression, type: DataType, site: CallSite): Expression =>
  child.type.kind === 'string'
    ? resolveCast(child, type, { ...site, timeZone: site.settings.timeZone })
    : site.cast(child, type);

/** `DATE '2024-01-31'` and its kin. */
export function typedLiteral(
  text: string,
  type: DataType,
  { timeZone, now, origin }: { timeZone: string; now: number; origin?: Origin },
): Literal {
  const zone = zoneOf(timeZone);
  const kind = type.kind as DatetimeKind;
  const value =
    specialDatetime(text, kind, zone, now) ??
    (kind === 'date' ? parseDate(text) : kind === 'timestamp' ? parseTimestamp(text, zone) : parseTimestampNtz(text));
  if (value !== null) return literal(value, type);
  throw new PartwiseError('INVALID_TYPED_LITERAL', `'${text}' is not a valid ${kind}.`, { origin });
}

const isExact = (type: DataType) => isIntegral(type) || type.kind === 'decimal';

/** Whether a variant has a counterpart to each part of the type. */
export const variantHolds = (type: DataType) =>
  !containsType(
    type,
    (part) =>
      isAnsiInterval(part) ||
      ['void', 'unreadable', 'calendarInterval'].includes(part.kind) ||
      (part.kind === 'map' && part.key.kind !== 'string'),
  );

export function canCast(from: DataType, to: DataType, mode: EvalMode): boolean {
  if (from.kind === 'void' || to.kind === 'string') return true;
  if (from.kind === 'variant') return variantHolds(to);
  // An object would lose the order of the fields or entries, which `to_variant_object` says more plainly.
  if (to.kind === 'variant')
    return variantHolds(from) && !containsType(from, ({ kind }) => kind === 'struct' || kind === 'map');
  if (isNested(from) || isNested(to)) {
    const [sources, targets] = [childTypes(from), childTypes(to)];
    if (from.kind !== to.kind || sources.length !== targets.length) return false;
    if (from.kind === 'map' && mode !== 'ansi' && mayGiveNull(sources[0], targets[0])) return false;
    return sources.every((source, i) => canCast(source, targets[i], mode));
  }
  if (from.kind === to.kind) return true;
  if (from.kind === 'string') return to.kind !== 'void';
  if (isAnsiInterval(from)) return isExact(to);
  if (isAnsiInterval(to)) return isExact(from);
  if (isDatetime(from) && isDatetime(to)) return true;
  const legacy = mode === 'legacy';
  if (to.kind === 'binary') return legacy && isIntegral(from);
  if (to.kind === 'timestamp') return isNumeric(from) || (legacy && from.kind === 'boolean');
  if (to.kind === 'boolean') return isNumeric(from) || (legacy && (from.kind === 'date' || from.kind === 'timestamp'));
  if (!isNumeric(to)) return false;
  return isNumeric(from) || from.kind === 'boolean' || from.kind === 'timestamp' || (legacy && from.kind === 'date');
}

const INTEGER_DIGITS: Readonly<Record<string, number>> = { boolean: 1, tinyint: 3, smallint: 5, int: 10, bigint: 20 };

/** Whether every value of `from` is within the range of a decimal, once rounded to its scale. */
function alwaysFitsDecimal(from: DataType, to: DataType): boolean {
  if (to.kind !== 'decimal') return false;
  const room = to.precision - to.scale;
  if (from.kind !== 'decimal') return INTEGER_DIGITS[from.kind] <= room;
  return from.precision - from.scale + (from.scale > to.scale ? 1 : 0) <= room;
}

/** Spark's rule, which takes no account of the mode. */
function mayGiveNull(from: DataType, to: DataType): boolean {
  if (from.kind === 'variant') return to.kind !== 'variant';
  if (from.kind === 'void' || to.kind === 'string' || to.kind === 'variant' || sameType(from, to)) return false;
  if (from.kind === 'string') return to.kind !== 'binary';
  if (to.kind === 'decimal') return !alwaysFitsDecimal(from, to);
  if (from.kind === 'date') return !isDatetime(to);
  if (from.kind === 'timestamp') return isIntegral(to) && to.kind !== 'bigint';
  if (isFloating(from) && to.kind === 'timestamp') return true;
  return (isFloating(from) || from.kind === 'decimal') && isIntegral(to);
}

function cannotCast(from: DataType, to: DataType, { mode, origin }: CastContext): PartwiseError {
  const [subclass, advice] =
    to.kind === 'variant' && variantHolds(from)
      ? ['WITHOUT_SUGGESTION', ': use to_variant_object']
      : isNumeric(from) && to.kind === 'date'
        ? ['WITH_FUNC_SUGGESTION', ': use date_from_unix_date']
        : from.kind === 'date' && isNumeric(to)
          ? ['WITH_FUNC_SUGGESTION', ': use unix_date']
          : mode === 'ansi' && canCast(from, to, 'legacy')
            ? ['WITH_CONF_SUGGESTION', ' while spark.sql.ansi.enabled is true']
            : ['WITHOUT_SUGGESTION', ''];
  const reason = `Cannot cast ${typeName(from)} to ${typeName(to)}${advice}.`;
  return new PartwiseError(`DATATYPE_MISMATCH.CAST_${subclass}`, reason, { origin, wrongTypes: [from.kind] });
}
