import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import { type Column, storageOf } from '../../columns/column.js';
import { codeKey } from '../emit/code-key.js';
import { RecentCache } from '../emit/recent-cache.js';
import { prefersColumns } from './column-kernels.js';
import { Domain } from './domain.js';
import type { LaneTask, Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { unlessGivenUp } from './lanes.js';
import { NullGuesses } from './null-guesses.js';
import { detach, runPart, textPart } from './parts.js';

/**
 * An expression that runs in SIMD, in whole or by parts.
 *
 * SIMD is speculative. It evaluates every lane, even one after a short-circuit or hidden under a NULL, and raises
 * nothing: if any lane might raise, the whole batch is left to the exact loop.
 */
export interface Vectorized {
  /** False where all the work is one part's. */
  readonly usesLanes: boolean;
  /** `columns` are those that `columnsOf` lists for the expression. The result is borrowed until the next run. */
  run(columns: readonly Column[], length: number, task: LaneTask): Column | undefined;
}

interface Compiled {
  /** Undefined unless the expression's top has a form in lanes or columns. */
  readonly column: Source<Column> | undefined;
  readonly usesLanes: boolean;
  readonly isAllSimd: boolean;
}

const cache = new RecentCache<Compiled>(256);

export function vectorize(expression: Expression): Vectorized | undefined {
  const input = columnsOf([expression]);
  const whole = compile(expression, input);
  const column = whole.column ?? belowLoop(expression, input);
  if (!column) return undefined;
  return {
    usesLanes: !whole.column || whole.usesLanes,
    run: (columns, length, task) => unlessGivenUp(() => task.frameOf(length, columns).get(column)),
  };
}

/** Whether no part of the expression needs JavaScript. */
export const isAllSimd = (expression: Expression) => compile(expression, columnsOf([expression])).isAllSimd;

/** Under a top that needs JavaScript, only a loop over elements or a printer repays writing a column in between. */
function belowLoop(expression: Expression, input: readonly Attribute[]): Source<Column> | undefined {
  let found = false;
  const rest = detach(expression, (node) => {
    if (node.kind === 'column') {
      const ordinal = input.findIndex(({ id }) => id === node.id);
      return (frame) => frame.columns[ordinal];
    }
    if (node === expression || node.kind !== 'call') return undefined;
    const isWanted = prefersColumns(node);
    if (!isWanted && !node.args.some(isList)) return undefined;
    // Which rows need the node is not known here.
    const { column, isAllSimd } = compile(node, input);
    const source = isAllSimd || isWanted ? column : undefined;
    found ||= source !== undefined;
    return source;
  });
  return found ? runPart(rest, false) : undefined;
}

const isList = ({ type }: Expression) => storageOf(type).layout === 'list';

function compile(expression: Expression, input: readonly Attribute[]): Compiled {
  const key = codeKey(expression, input);
  const known = key && cache.get(key);
  if (known) return known;
  const compilation = { nulls: new NullGuesses(), scriptParts: 0 };
  let usesLanes = true;
  const write = () => {
    const compiler = new LaneCompiler(new Domain(input, compilation));
    const part = compiler.domain.stored(expression) ?? textPart(compiler, expression);
    usesLanes = !part || expression.kind === 'field';
    return part ?? compiler.nativeColumn(expression);
  };
  const column = unlessGivenUp(() => compilation.nulls.adaptive(write));
  const compiled = { column, usesLanes, isAllSimd: column !== undefined && compilation.scriptParts === 0 };
  if (key) cache.set(key, compiled);
  return compiled;
}
