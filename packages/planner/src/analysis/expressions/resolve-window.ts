import type { Origin } from '../../errors.js';
import { roleOf } from '../../functions/registry.js';
import { callSite } from '../../functions/resolve-call.js';
import type { Call, Expression, SortKey } from '../../plan/expression.js';
import type { AggregateCall, FrameBound, WindowFrame } from '../../plan/logical-plan.js';
import type { UnresolvedBound, UnresolvedCall, UnresolvedWindow } from '../../plan/unresolved-expression.js';
import type { Select } from '../../plan/unresolved-plan.js';
import { isConstant } from '../../plan/walk-expression.js';
import {
  type DataType,
  isAnsiInterval,
  isDatetime,
  isNumeric,
  isOrderable,
  quoteName,
  typeName,
} from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { markWindow } from '../markers.js';
import type { Scope } from '../scope.js';
import { refuseCorrelated } from '../subqueries/refuse-correlation.js';
import { constantValue, resolveExpression, resolveOrder } from './resolve-expression.js';

type UnresolvedFrame = NonNullable<UnresolvedWindow['frame']>;

const UNBOUNDED: FrameBound = { kind: 'unbounded' };
const WHOLE_PARTITION: WindowFrame = { unit: 'rows', start: UNBOUNDED, end: UNBOUNDED };
const UP_TO_PEERS: WindowFrame = { unit: 'range', start: UNBOUNDED, end: { kind: 'currentRow' } };

/** The WINDOW clause, by lower-case name. */
export function namedWindows(definitions: Select['windows'] = []): ReadonlyMap<string, UnresolvedWindow> {
  const written = new Map(definitions.map(({ name, window }) => [name.toLowerCase(), window]));
  return new Map(
    [...written].map(([name, window]) => {
      const target = typeof window === 'string' ? written.get(window.toLowerCase()) : window;
      if (typeof target === 'object') return [name, target];
      throw analysisError('INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE', `${window} is not a window specification.`);
    }),
  );
}

export function windowNamed(over: UnresolvedWindow | string, scope: Scope, origin?: Origin): UnresolvedWindow {
  const window = typeof over === 'string' ? scope.windows?.get(over.toLowerCase()) : over;
  if (window) return window;
  const reason = `The WINDOW clause does not define ${quoteName(String(over))}.`;
  throw analysisError('MISSING_WINDOW_SPECIFICATION', reason, origin);
}

/** Resolves an OVER clause, and gives the function that puts a call over it. */
export function resolveWindow(call: UnresolvedCall, over: UnresolvedWindow | string, scope: Scope) {
  const { name, origin } = call;
  const window = windowNamed(over, scope, origin);
  const partitionBy = window.partitionBy.map((each) => resolveExpression(each, scope));
  const written = resolveOrder(window.orderBy, scope);
  const { frame, orderBy } = window.frame
    ? resolveFrame(window.frame, written, scope, origin)
    : { frame: written.length > 0 ? UP_TO_PEERS : WHOLE_PARTITION, orderBy: written };

  checkWindow(call, window, partitionBy);

  return (aggregate: AggregateCall): Call => {
    if (roleOf(aggregate.call) === 'window') {
      if (window.frame && !takesFrame(aggregate.call.name, frame)) {
        throw analysisError('WINDOW_FUNCTION_AND_FRAME_MISMATCH', `${name} does not take this frame.`, origin);
      }
      if (orderBy.length === 0) {
        throw analysisError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', `${name} needs a window with ORDER BY.`, origin);
      }
    }
    // Spark computes any other operand beneath the window, where the outer query may be read.
    const operands = [...aggregate.call.args, ...partitionBy, ...orderBy.map(({ expression }) => expression)];
    const columns = operands.filter(({ kind }) => kind === 'column');
    refuseCorrelated(columns, 'as an operand of a window function', scope.environment, origin);
    return markWindow({ partitionBy, orderBy, function: { ...aggregate, frame } });
  };
}

/** These put their rows in order themselves. */
const SELF_ORDERING = new Set(['median', 'percentile_cont', 'percentile_disc']);

function checkWindow(call: UnresolvedCall, { orderBy, frame }: UnresolvedWindow, partitionBy: readonly Expression[]) {
  const { name, origin } = call;
  if (call.distinct) {
    throw analysisError('DISTINCT_WINDOW_FUNCTION_UNSUPPORTED', 'A window function cannot be DISTINCT.', origin);
  }
  if (call.filter) throw analysisError('_LEGACY_ERROR_TEMP_1030', 'A window function cannot have a FILTER.', origin);
  const isWhole = !frame || (frame.start.kind === 'unboundedPreceding' && frame.end.kind === 'unboundedFollowing');
  if ((SELF_ORDERING.has(name) || (call.withinGroup && name !== 'mode')) && (orderBy.length > 0 || !isWhole)) {
    const reason = `The window of ${name} can have no ORDER BY and no frame.`;
    throw analysisError('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC', reason, origin);
  }
  const unordered = partitionBy.find(({ type }) => !isOrderable(type));
  if (unordered) {
    const reason = `A window cannot be partitioned by a value of type ${typeName(unordered.type)}.`;
    throw analysisError('EXPRESSION_TYPE_IS_NOT_ORDERABLE', reason, origin);
  }
}

/** A ranking function takes only the frame that it has anyway. */
function takesFrame(name: string, { unit, start, end }: WindowFrame): boolean {
  if (name === 'nth_value' || name === 'lag' || name === 'lead') return name === 'nth_value';
  return unit === (name === 'cume_dist' ? 'range' : 'rows') && start.kind === 'unbounded' && end.kind === 'currentRow';
}

function resolveFrame({ unit, start, end }: UnresolvedFrame, orderBy: SortKey[], scope: Scope, origin?: Origin) {
  const site = callSite(scope.environment.context, { name: 'the window frame', origin });
  if (start.kind === 'unboundedFollowing' || end.kind === 'unboundedPreceding') {
    throw site.mismatch('SPECIFIED_WINDOW_FRAME_INVALID_BOUND', 'it ends before it starts');
  }
  if (start.kind === 'unboundedPreceding' && end.kind === 'unboundedFollowing')
    return { frame: WHOLE_PARTITION, orderBy };
  if (unit === 'range' && orderBy.length === 0) {
    throw site.mismatch('RANGE_FRAME_WITHOUT_ORDER', 'a RANGE frame needs ORDER BY');
  }

  /** Negative before the current row. */
  const signedOffset = (bound: UnresolvedBound): Expression | undefined => {
    if (bound.kind !== 'preceding' && bound.kind !== 'following') return undefined;
    let offset = resolveExpression(bound.offset, scope);
    if (!isConstant(offset)) throw site.mismatch('SPECIFIED_WINDOW_FRAME_WITHOUT_FOLDABLE', 'a bound is not constant');
    if (unit === 'rows' && offset.type.kind !== 'int') {
      throw site.mismatch('SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE', 'the bounds of a ROWS frame must be of type int');
    }
    if (unit === 'range') {
      if (orderBy.length > 1) throw site.mismatch('RANGE_FRAME_MULTI_ORDER', 'a RANGE offset needs a single sort key');
      const keyType = orderBy[0].expression.type;
      if (
        isNumeric(keyType) &&
        (isNumeric(offset.type) || offset.type.kind === 'string' || offset.type.kind === 'void')
      ) {
        offset = site.cast(offset, keyType);
      } else if (!canOffset(keyType, offset.type)) {
        const reason = `a key of type ${typeName(keyType)} takes no offset of type ${typeName(offset.type)}`;
        throw site.mismatch('RANGE_FRAME_INVALID_TYPE', reason);
      }
    }
    return bound.kind === 'preceding' ? site.call('negative', offset) : offset;
  };
  const offsets = [signedOffset(start), signedOffset(end)];
  const [from, to] = offsets;
  const evaluate = (constant: Expression) => constantValue(constant, scope.environment, origin);
  if (from && to && from.type.kind !== to.type.kind) {
    throw site.mismatch('SPECIFIED_WINDOW_FRAME_DIFF_TYPES', 'its bounds are of different types');
  }
  if (from && to && from.type.kind !== 'calendarInterval' && evaluate(site.call('>', from, to))) {
    throw site.mismatch('SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON', 'it ends before it starts');
  }

  const plain = [start, end].map(({ kind }): FrameBound => (kind === 'currentRow' ? { kind } : UNBOUNDED));
  const framed = (bounds: FrameBound[]): WindowFrame => ({ unit, start: bounds[0], end: bounds[1] });
  if (unit === 'rows' || !(from || to)) {
    const bounds = offsets.map(
      (each, i): FrameBound => (each ? { kind: 'rows', offset: Number(evaluate(each)) } : plain[i]),
    );
    return { frame: framed(bounds), orderBy };
  }
  // Adding an offset may widen the key's type, and the bounds are compared with the key.
  const [{ expression: key, descending }] = orderBy;
  const moved = offsets.map((each) => (each ? site.call(descending ? '-' : '+', key, each) : key));
  const [expression, ...values] = site.unify([key, ...moved]);
  const bounds = offsets.map((each, i): FrameBound => (each ? { kind: 'range', value: values[i] } : plain[i]));
  return { frame: framed(bounds), orderBy: [{ ...orderBy[0], expression }] };
}

function canOffset(key: DataType, offset: DataType): boolean {
  if (isAnsiInterval(key)) return key.kind === offset.kind;
  if (key.kind !== 'date') return isDatetime(key) && (isAnsiInterval(offset) || offset.kind === 'calendarInterval');
  if (offset.kind === 'dayTimeInterval') return offset.end === 'day';
  return offset.kind === 'int' || offset.kind === 'yearMonthInterval';
}
