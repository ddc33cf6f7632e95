// The type rules that Spark's array and map functions share. They are stricter than its implicit casts.

import type { Expression } from '../../plan/expression.js';
import { belongsTo, commonType } from '../../types/coercion.js';
import {
  type ArrayType,
  childTypes,
  type DataType,
  isIntegral,
  isNested,
  isOrderable,
  type MapType,
  STRING,
  sameType,
  typeName,
} from '../../types/data-type.js';
import type { Accepts, CallSite } from '../signature.js';

export const arrayOf = ({ type }: Expression) => type as ArrayType;
export const mapOf = ({ type }: Expression) => type as MapType;
export const typeOfFirst = ([first]: readonly Expression[]) => first.type;

/** For a parameter that casts nothing, not even an untyped NULL. */
export function requireType(argument: Expression, accepts: Accepts, parameter: string, site: CallSite): Expression {
  const choices = [accepts].flat();
  if (choices.some((choice) => belongsTo(argument.type, choice))) return argument;
  const wanted = choices.map((choice) => (typeof choice === 'string' ? choice : typeName(choice))).join(' or ');
  throw site.mismatch('UNEXPECTED_INPUT_TYPE', `${parameter} must be ${wanted}, not ${typeName(argument.type)}`);
}

/** For a parameter that casts only an untyped NULL. */
export const exactly = (argument: Expression, type: DataType, parameter: string, site: CallSite) =>
  argument.type.kind === 'void' ? site.cast(argument, type) : requireType(argument, type, parameter, site);

export const onlyText = (args: readonly Expression[], site: CallSite) =>
  args.map((each, i) => exactly(each, STRING, `argument ${i + 1}`, site));

export function requireOrderable(type: DataType, site: CallSite): void {
  if (!isOrderable(type)) throw site.mismatch('INVALID_ORDERING_TYPE', `values of ${typeName(type)} have no order`);
}

/** `tightest` widens nothing into a new decimal; `wider` does. Neither turns a string into another type. */
export type Widening = 'tightest' | 'wider';

/** The type in which a collection's elements meet a value, or other elements. */
export function meetingType(a: DataType, b: DataType, widening: Widening, subclass: string, site: CallSite): DataType {
  // Spark keeps its older rules here in ANSI mode too, so an integer and a float meet in a float.
  const type = commonType(a, b, false);
  if (type && widens(a, b, type, widening)) return type;
  throw site.mismatch(subclass, `${typeName(a)} does not go with ${typeName(b)}`);
}

function widens(a: DataType, b: DataType, common: DataType, widening: Widening): boolean {
  if (a.kind === 'void' || b.kind === 'void' || sameType(a, b)) return true;
  if (isNested(common)) {
    const [left, right] = [childTypes(a), childTypes(b)];
    return childTypes(common).every((child, i) => widens(left[i], right[i], child, widening));
  }
  if (a.kind === 'string' || b.kind === 'string') return false;
  if (widening === 'wider' || (a.kind !== 'decimal' && b.kind !== 'decimal')) return true;
  return isIntegral(a) ? sameType(b, common) : isIntegral(b) && sameType(a, common);
}
