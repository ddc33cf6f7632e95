/**
 * Aggregates, windows and subqueries are plan nodes, but a query writes them inside expressions. Until its clause
 * hoists it, each is a marker: a call whose arguments are the row-local expressions that it reads, so that the
 * ordinary walkers see and rewrite those. No marker outlives analysis.
 */
import type { Origin } from '../errors.js';
import { type Call, type Expression, literal, type SortKey, type Variable } from '../plan/expression.js';
import type { AggregateCall, WindowCall } from '../plan/logical-plan.js';
import { childrenOf } from '../plan/walk-expression.js';
import { mapAggregateCall, mapWindowCall } from '../plan/walk-plan.js';
import { type DataType, VOID } from '../types/data-type.js';

/** A `column` is a value that must be computed once for each row, however often it is read. */
export type MarkerKind = 'aggregate' | 'window' | 'subquery' | 'column' | 'grouping' | 'grouping_id';

export interface WindowSpecification {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly function: WindowCall;
}

type MapParts<Whole> = (whole: Whole, map: (part: Expression) => Expression) => Whole;

/** The first argument of every marker, by which not even `count(1)` passes for a constant. */
const ROWS: Variable = { kind: 'variable', id: 0, name: 'rows', type: VOID, nullable: true };
const HOLE = literal(null, VOID);

export function marker(
  kind: MarkerKind,
  parts: readonly Expression[],
  { type, nullable, origin }: { type: DataType; nullable: boolean; origin?: Origin },
  options?: unknown,
): Call {
  const args = [ROWS, ...parts];
  return { kind: 'call', name: `$${kind}`, args, options, type, nullable, origin, mode: 'ansi', timeZone: '' };
}

export const markerParts = (call: Call) => call.args.slice(1);

export const isMarker = (node: Expression, ...kinds: MarkerKind[]): boolean =>
  node.kind === 'call' &&
  node.args[0] === ROWS &&
  (kinds.length === 0 || kinds.some((kind) => node.name === `$${kind}`));

/** The outermost markers of these kinds, or of any kind. */
export function findMarkers(expressions: readonly Expression[], ...kinds: MarkerKind[]): Call[] {
  const found: Call[] = [];
  const visit = (node: Expression) => {
    if (node.kind === 'call' && isMarker(node, ...kinds)) found.push(node);
    else childrenOf(node).forEach(visit);
  };
  expressions.forEach(visit);
  return found;
}

export const hasMarker = (expression: Expression, ...kinds: MarkerKind[]) =>
  findMarkers([expression], ...kinds).length > 0;

/** The options keep the shape with holes for the parts, and without the origin: equal calls get equal fingerprints. */
function pack<Whole>(kind: MarkerKind, call: Call, whole: Whole, mapParts: MapParts<Whole>): Call {
  const parts: Expression[] = [];
  const shape = mapParts(whole, (part) => {
    parts.push(part);
    return HOLE;
  });
  return marker(kind, parts, call, shape);
}

function unpack<Whole>({ args, options }: Call, mapParts: MapParts<Whole>): Whole {
  let next = 1;
  return mapParts(options as Whole, () => args[next++]);
}

const withOrigin = <Whole extends AggregateCall>(whole: Whole, origin?: Origin): Whole => ({
  ...whole,
  call: { ...whole.call, origin },
});

const mapWindow: MapParts<WindowSpecification> = (window, map) => ({
  function: mapWindowCall(window.function, map),
  partitionBy: window.partitionBy.map((each) => map(each)),
  orderBy: window.orderBy.map((key) => ({ ...key, expression: map(key.expression) })),
});

export const markAggregate = (aggregate: AggregateCall) =>
  pack<AggregateCall>('aggregate', aggregate.call, withOrigin(aggregate), mapAggregateCall);

export const aggregateOf = (call: Call) => withOrigin(unpack<AggregateCall>(call, mapAggregateCall), call.origin);

export const markWindow = (window: WindowSpecification) =>
  pack('window', window.function.call, { ...window, function: withOrigin(window.function) }, mapWindow);

export function windowOf(call: Call): WindowSpecification {
  const window = unpack(call, mapWindow);
  return { ...window, function: withOrigin(window.function, call.origin) };
}

/** The name of the function that a marker stands for. */
export function markedName(call: Call): string {
  if (isMarker(call, 'aggregate')) return aggregateOf(call).call.name;
  return isMarker(call, 'window') ? windowOf(call).function.call.name : call.name.slice(1);
}
