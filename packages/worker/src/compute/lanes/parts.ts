// A part is a subexpression that is evaluated as an expression of its own, by whichever way suits it and its batch.

import { userFunctionOf } from '#planner/functions/user-function';
import type { Attribute, Expression } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import { childrenOf, columnsOf, fingerprint, someNode, substitute } from '#planner/plan/walk-expression';
import type { Column } from '../../columns/column.js';
import { type Domain, standIn } from './domain.js';
import { type Frame, ownPicker, perTask, repeated, type Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp, speculate } from './lanes.js';
import { lanesIn } from './list-loops.js';
import { isAllSimd } from './vectorize.js';

/** An expression over columns of its own, and where they come from, in the order of `columnsOf`. */
export interface Part {
  readonly body: Expression;
  readonly inputs: readonly Source<Column>[];
}

/** Puts a column in place of each outermost subexpression that `sourceOf` has one for. */
export function detach(expression: Expression, sourceOf: (node: Expression) => Source<Column> | undefined): Part {
  const columns = new Map<string, Attribute>();
  const sources = new Map<number, Source<Column>>();
  const body = substitute(expression, (node) => {
    const source = node.kind === 'lambda' || inputsOfExpression(node).ids.length === 0 ? undefined : sourceOf(node);
    if (!source) return undefined;
    const key = fingerprint(node);
    const column = columns.get(key) ?? standIn('column', node.type);
    columns.set(key, column);
    if (!sources.has(column.id)) sources.set(column.id, source);
    return column;
  });
  return { body, inputs: columnsOf([body]).map(({ id }) => sources.get(id) ?? giveUp()) };
}

function partOf(compiler: LaneCompiler, expression: Expression): Part {
  // A user's function may count its calls, and some here would be in vain.
  if (someNode(expression, (node) => node.kind === 'call' && userFunctionOf(node) !== undefined)) return giveUp();
  const sourceOf = (node: Expression) => {
    if (!compiler.domain.covers(node)) return undefined;
    // The part may hold a condition that guards the node.
    return compiler.recall(node)?.column ?? compiler.unmasked(() => compiler.given(node), true);
  };
  return compiler.domain.covers(expression) ? detach(expression, sourceOf) : giveUp();
}

/** Computes what has no lane form, for the active lanes alone. Without `allowsSimd` its top is known to need JavaScript. */
export function compilePart(compiler: LaneCompiler, expression: Expression, allowsSimd = true): Source<Column> {
  const part = partOf(compiler, expression);
  compiler.domain.compilation.scriptParts++;
  return runPart(part, allowsSimd, compiler.loop.activeLanes());
}

/** A function of one stored string is a part even if it has a lane form, since the string may come as a dictionary. */
export function textPart(compiler: LaneCompiler, expression: Expression): Source<Column> | undefined {
  const { domain } = compiler;
  // The whole expression has then been tried once for each entry.
  if (!domain.parent && domain.inputs.length === 1 && domain.inputs[0].type.kind === 'string') return undefined;
  if (inputsOfExpression(expression).ids.length !== 1 || !readsOneString(expression, domain)) return undefined;
  const part = partOf(compiler, expression);
  return isAllSimd(part.body) ? runPart(part, true) : compilePart(compiler, expression);
}

function readsOneString(expression: Expression, domain: Domain): boolean {
  let found: string | undefined;
  const isFine = (node: Expression): boolean => {
    if (!domain.stored(node)) return childrenOf(node).every(isFine);
    found ??= fingerprint(node);
    return node.type.kind === 'string' && fingerprint(node) === found;
  };
  return isFine(expression) && found !== undefined;
}

/** `active` is a bitmap of the lanes that need the result. The others get any. */
export function runPart({ body, inputs }: Part, allowsSimd: boolean, active?: Source<number>): Source<Column> {
  const [output, ...pickers] = [body, ...inputs].map(ownPicker);
  const nulls = repeated(body.type, null);
  const ownRunner = perTask((task) => task.createRunner(body, allowsSimd));
  return (frame) => {
    const { length } = frame;
    const runner = ownRunner(frame);
    const columns = inputs.map((input) => frame.get(input));
    const encoded = runner.perEntry(columns, length);
    if (encoded) return encoded;
    const lanes = active && lanesIn(frame, frame.get(active));
    if (!lanes || lanes.length === length) return speculate(() => runner.perRow(columns, length));
    if (lanes.length === 0) return nulls(frame);
    const chosen = columns.map((column, i) => frame.get(pickers[i]).pick(column, lanes));
    return frame.get(output).pick(
      speculate(() => runner.perRow(chosen, lanes.length)),
      ranksOf(frame, lanes),
    );
  };
}

/** For each lane, its place among the chosen ones, or 0. */
function ranksOf({ scratch, length }: Frame, chosen: Int32Array): Int32Array {
  const ranks = scratch().ints(length).fill(0);
  for (let i = 0; i < chosen.length; i++) ranks[chosen[i]] = i;
  return ranks;
}
