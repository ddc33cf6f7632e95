import { internalError, locate, PartwiseError } from '../errors.js';
import { MAX_TYPE_NODES, tooComplex } from '../limits.js';
import type { Expression } from '../plan/expression.js';
import { isConstant } from '../plan/walk-expression.js';
import { commonType } from '../types/coercion.js';
import { type DataType, typeName, typeSize, VOID } from '../types/data-type.js';
import { matchParameters } from './match-parameters.js';
import { type NamedSignature, registeredFunction } from './registry.js';
import { resolveCast } from './resolve-cast.js';
import type { Argument, CallContext, CallSite, Generation } from './signature.js';

type SiteDetails = Pick<CallSite, 'name' | 'origin' | 'distinct' | 'ignoreNulls' | 'withinGroup'> &
  Partial<Pick<CallSite, 'argumentNames' | 'mode'>>;

export function callSite(context: CallContext, details: SiteDetails): CallSite {
  const { settings, now, evaluate } = context;
  const { name, origin, distinct, ignoreNulls, withinGroup } = details;
  const defaultMode = settings.ansi ? 'ansi' : 'legacy';
  const site: CallSite = {
    name,
    origin,
    distinct,
    ignoreNulls,
    withinGroup,
    settings,
    now,
    evaluate,
    mode: details.mode ?? defaultMode,
    argumentNames: details.argumentNames ?? [],
    call: (callee, ...args) => resolveCall(registeredFunction(callee), args, site),
    // An implicit cast fails as the session says, even inside a `try_` function.
    cast: (child, type) => resolveCast(child, type, { mode: defaultMode, timeZone: settings.timeZone, origin, now }),
    unify(expressions) {
      // Strings go first, so that they do not meet a type that two others have already widened to.
      const types = expressions.map(({ type }) => type);
      const ordered = settings.ansi ? types : [...types.filter(({ kind }) => kind === 'string'), ...types];
      const type = ordered.reduce<DataType | undefined>((a, b) => a && commonType(a, b, settings.ansi), VOID);
      // A cast is left out where only the nullability of elements differs, but the caller must still see that.
      if (type) return expressions.map((expression) => ({ ...site.cast(expression, type), type }));
      throw site.mismatch(
        'DATA_DIFF_TYPES',
        `the types ${[...new Set(types.map(typeName))].join(', ')} have none in common`,
      );
    },
    constant(expression, parameter) {
      if (isConstant(expression)) return evaluate(expression);
      throw site.mismatch('NON_FOLDABLE_INPUT', `${parameter} must be a constant`);
    },
    inMode: (mode) => callSite(context, { ...details, mode }),
    mismatch: (subclass, reason) =>
      new PartwiseError(`DATATYPE_MISMATCH.${subclass}`, `Cannot resolve ${name}: ${reason}.`, { origin }),
  };
  return site;
}

/** Turns a call of a scalar, aggregate or window function into a typed expression. */
export function resolveCall(
  { name, signature }: NamedSignature,
  given: readonly Argument[],
  site: CallSite,
): Expression {
  if (signature.role === 'generator') throw internalError(`${name} is a generator`);
  try {
    const matched = matchParameters(signature.parameters, given, site);
    const redirected = signature.role !== 'lowered' && signature.redirect?.(matched, site);
    if (redirected) return redirected;
    const args = signature.coerce?.(matched, site) ?? matched;
    if (signature.role === 'lowered') return signature.lower(args, site);
    const { returns, nullable, options, volatile, unbounded } = signature;
    const type = typeof returns === 'function' ? returns(args, site) : returns;
    if (typeSize(type) > MAX_TYPE_NODES)
      throw tooComplex(`The result of ${site.name} would have more than ${MAX_TYPE_NODES} fields at all levels.`);
    return {
      kind: 'call',
      name,
      args,
      type,
      nullable:
        site.mode === 'try' ||
        (typeof nullable === 'function'
          ? nullable(args, site)
          : (nullable ?? (signature.role !== 'scalar' || args.some((argument) => argument.nullable)))),
      mode: site.mode,
      timeZone: site.settings.timeZone,
      origin: site.origin,
      ...(options && { options: options(args, site) }),
      ...(volatile && { volatile }),
      ...(unbounded && { unbounded }),
    };
  } catch (error) {
    throw locate(withWrongTypes(error, given), site.origin);
  }
}

function withWrongTypes(error: unknown, given: readonly Argument[]): unknown {
  if (!(error instanceof PartwiseError) || !error.code.startsWith('DATATYPE_MISMATCH')) return error;
  const { code, reason, context } = error.data;
  const wrongTypes = given.flatMap((each) => ('type' in each && each.kind !== 'literal' ? [each.type.kind] : []));
  return new PartwiseError(code, reason, { wrongTypes, ...context });
}

export function resolveGenerator(
  { name, signature }: NamedSignature,
  given: readonly Argument[],
  site: CallSite,
): Generation {
  if (signature.role !== 'generator') throw internalError(`${name} is not a generator`);
  const matched = matchParameters(signature.parameters, given, site);
  return signature.generate(signature.coerce?.(matched, site) ?? matched, site);
}
