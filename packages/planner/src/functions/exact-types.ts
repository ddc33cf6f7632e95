import type { Expression } from '../plan/expression.js';
import { type DataType, typeName } from '../types/data-type.js';
import type { CallSite } from './signature.js';

/** The coercion of a function that casts nothing but an untyped NULL, which becomes the `usual` type. */
export const only =
  (usual: DataType, accepts = (type: DataType) => type.kind === usual.kind) =>
  (args: readonly Expression[], site: CallSite) =>
    args.map((argument) => {
      if (accepts(argument.type)) return argument;
      if (argument.type.kind === 'void') return site.cast(argument, usual);
      throw site.mismatch('UNEXPECTED_INPUT_TYPE', `it takes ${typeName(usual)}, not ${typeName(argument.type)}`);
    });
