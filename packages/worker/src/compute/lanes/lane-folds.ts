// `aggregate`, where each step adds, multiplies or compares the state with a term that does not depend on it.
// One loop computes all the terms of a batch, and another folds each row's.
import { type Call, type Expression, getField, literal } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INT, isFloating, sameType } from '#planner/types/data-type';
import type { FixedColumn } from '../../columns/column.js';
import { asBytes } from '../../memory/heap-buffer.js';
import { type Chain, chainOf, inline, withFilter } from './chain.js';
import { standIn } from './domain.js';
import type { Source } from './frame.js';
import { convert } from './lane-casts.js';
import { LaneCompiler } from './lane-compiler.js';
import { DECIMAL_LIMIT, scaleOf } from './lane-decimals.js';
import { anyInRow, hasElements } from './lane-lists.js';
import { blend } from './lane-logic.js';
import { ALL, and, asNumbers, giveUp, type Lanes, NONE, not, or, splatBytes } from './lanes.js';
import { loops } from './list-loops.js';

/** In the order of their numbers in assembly/lists/folds.ts. */
const OPERATIONS = ['+', '*', 'least', 'greatest'];
const FENCE_BYTES = 128;

/** For each shape of state: its type in memory, its loops, and for each operation the term that changes nothing. */
const STATES = {
  i32x4: { type: INT, fold: 'foldInts', peak: 'peakOfInts', neutrals: [0, undefined, 2 ** 31 - 1, -(2 ** 31)] },
  i64x2: {
    type: BIGINT,
    fold: 'foldLongs',
    peak: 'peakOfLongs',
    neutrals: [0, undefined, 2n ** 63n - 1n, -(2n ** 63n)],
  },
  f64x2: { type: DOUBLE, fold: 'foldDoubles', peak: 'peakOfDoubles', neutrals: [-0, 1, Number.NaN, -Infinity] },
} as const;

interface Fold {
  readonly chain: Chain;
  readonly operation: Call;
  readonly term: Expression;
}

/** Reads `state + term` and its like, perhaps as one side of a condition whose other leaves the state as it is. */
function foldOf(chain: Chain, step: Expression, state: Expression & { id: number }): Fold {
  const isFree = (node: Expression) => !inputsOfExpression(node).ids.includes(state.id);
  if (step.kind === 'call' && step.name === 'when' && step.args.length === 3 && isFree(step.args[0])) {
    const [condition, then, otherwise] = step.args;
    if (otherwise === state) return foldOf(withFilter(chain, condition), then, state);
    const isTrue: Call = { ...step, name: '<=>', type: BOOLEAN, args: [condition, literal(true, BOOLEAN)] };
    const isNotTrue = { ...isTrue, name: 'not', args: [isTrue] };
    return then === state ? foldOf(withFilter(chain, isNotTrue), otherwise, state) : giveUp();
  }
  // A sum of decimals has a digit more than its state, and is cast back.
  const isRefitted = step.kind === 'cast' && step.type.kind === 'decimal' && step.child.type.kind === 'decimal';
  const operation = isRefitted ? step.child : step;
  if (operation.kind !== 'call' || operation.args.length !== 2 || !OPERATIONS.includes(operation.name)) return giveUp();
  const side = operation.args.indexOf(state);
  const term = operation.args[1 - side];
  // Of 0 and -0, `least` and `greatest` keep the first.
  const isInOrder = side === 0 || (side === 1 && (!isFloating(state.type) || !isExtreme(operation)));
  if (!isInOrder || !isFree(term) || [operation, term].some(({ type }) => scaleOf(type) !== scaleOf(state.type)))
    return giveUp();
  return sameType(step.type, state.type) ? { chain, operation, term } : giveUp();
}

const isExtreme = ({ name }: Call) => name === 'least' || name === 'greatest';

/** The magnitude that no partial result may reach. */
function limitOf(operation: Call, type: DataType): number {
  if (isExtreme(operation) || type.kind === 'double') return Infinity;
  if (operation.name === '*') return giveUp();
  if (type.kind === 'decimal') return Math.min(DECIMAL_LIMIT, 10 ** type.precision);
  const limit = type.kind === 'int' ? 2 ** 31 : type.kind === 'bigint' ? 0.99999 * 2 ** 63 : giveUp();
  return operation.mode === 'legacy' ? Infinity : limit;
}

function compileFold(outer: LaneCompiler, { chain, operation, term }: Fold, start: Expression): Lanes {
  const started = asNumbers(outer.lanes(start));
  const own = started.shape;
  const shape = own === 'f32x4' ? 'f64x2' : own;
  const { type, fold, peak, neutrals } = STATES[shape];
  const number = OPERATIONS.indexOf(operation.name);
  const [limit, neutral] = [limitOf(operation, start.type), neutrals[number] ?? giveUp()];
  /** Writes the values, with the neutral one in the lanes that are NULL or not active. */
  const write = ({ loop }: LaneCompiler, lanes: Lanes) => {
    const counts = loop.keepBits(and(loop.active, lanes.valid));
    const values = loop.numbers(shape, convert(loop, asNumbers(lanes), shape), ALL);
    return loop.store(type, counts === ALL ? values : blend(loop, counts, values, loop.constant(shape, neutral, ALL)));
  };

  const first = start.kind === 'literal' ? new LaneCompiler(outer.domain) : outer;
  const states = first.loop.ahead(() => write(first, first.lanes(start)));

  const inner = new LaneCompiler(chain.domain);
  const kept = inner.runSteps(chain.steps);
  const lanes = inner.lanes(term);
  const stored = chain.domain.stored(term) as Source<FixedColumn> | undefined;
  // Stored numbers without NULLs are folded where they lie.
  const isReady =
    stored && chain.steps.length === 0 && lanes.valid === ALL && own === shape && term.type.kind !== 'decimal';
  const terms: Source<number> = isReady
    ? (frame) => frame.scratch().addressOf(frame.get(stored).values)
    : write(inner, lanes);
  // One NULL term makes a sum NULL, whereas one that is not NULL is enough for an extreme.
  const telling = and(kept, isExtreme(operation) ? lanes.valid : not(lanes.valid));
  const tellingBits = telling !== NONE && telling !== ALL && inner.loop.storeBits(telling);
  const run = isReady ? inner.loop.guards() : inner.loop.finish();

  const neutralBytes = asBytes(splatBytes(shape, neutral));
  const results: Source<number> = (rows) => {
    const elements = rows.get(chain.frame);
    elements.get(run);
    const { offsets, base } = elements;
    const [values, out] = [elements.get(terms), rows.get(states)];
    const reach = () =>
      loops()[peak](out, rows.length) +
      loops()[peak](values, elements.length) * loops().longestRow(offsets, rows.length);
    if (limit < Infinity && !(reach() < limit)) giveUp();
    const room = rows.scratch().reserve(FENCE_BYTES);
    room.set(neutralBytes);
    loops()[fold](number, offsets, rows.length, base, values, out, room.byteOffset);
    return out;
  };
  const folded = asNumbers(outer.loop.load(type, results, ALL));
  let told = telling === ALL ? hasElements(outer, chain.list) : NONE;
  if (tellingBits) told = anyInRow(outer, chain, run, tellingBits);
  const valid = isExtreme(operation) ? or(started.valid, told) : and(started.valid, not(told));
  return outer.loop.numbers(own, convert(outer.loop, folded, own), valid);
}

/** A struct's fields are folded one by one, so none may read another. */
export function aggregate(outer: LaneCompiler, { args: [array, start, merge, finish] }: Call): Lanes {
  const chain = chainOf(outer, array);
  const isStruct = start.type.kind === 'struct';
  const starts = isStruct ? fieldsOf(start) : [start];
  const states = starts.map((each) => standIn('variable', each.type));
  const template = merge.kind === 'lambda' && merge.body.kind === 'call' ? merge.body : undefined;
  const whole = (fields: Expression[]): Expression =>
    isStruct ? { ...(template ?? giveUp()), name: 'struct', type: start.type, args: fields } : fields[0];
  const step = inline(merge, whole(states), chain.element);
  const steps = isStruct ? fieldsOf(step) : [step];
  if (steps.some((each, i) => states.some(({ id }, j) => i !== j && inputsOfExpression(each).ids.includes(id))))
    giveUp();
  const present = outer.validity(chain.list);
  const lanes = outer.loop.only(present, () => {
    const results = steps.map((each, i) => compileFold(outer, foldOf(chain, each, states[i]), starts[i]));
    if (!finish) return results[0];
    const finals = results.map((result, i) => outer.define(starts[i].type, result));
    return outer.lanes(inline(finish, whole(finals)));
  });
  return { ...lanes, valid: outer.loop.keepBits(and(present, lanes.valid)) };
}

function fieldsOf(struct: Expression): Expression[] {
  if (struct.kind === 'call' && struct.name === 'struct') return [...struct.args];
  if (struct.kind !== 'literal' || !Array.isArray(struct.value)) return giveUp();
  return struct.value.map((value, i) => literal(value, getField(struct, i).type));
}
