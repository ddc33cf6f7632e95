import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf, someNode, substitute } from '#planner/plan/walk-expression';
import type { Column } from '../../columns/column.js';
import { codeKey } from '../emit/code-key.js';
import { RecentCache } from '../emit/recent-cache.js';
import { Domain, standIn } from './domain.js';
import { Frame, GIVE_UP, type Scratch, type Source } from './frame.js';
import { NullGuesses } from './null-guesses.js';
import { compileColumn } from './vector-column.js';

/**
 * The parts of an expression that run in SIMD, and what is left for a generated JavaScript loop.
 *
 * SIMD is speculative. It evaluates every lane, even one after a short-circuit or hidden under a NULL, and raises
 * nothing: if any lane might raise, the whole batch is left to the exact loop.
 */
export interface Vectorized {
  /** Stand-ins for the parts' results. */
  readonly parts: readonly Attribute[];
  /** The expression in terms of its own columns and of `parts`. */
  readonly rest: Expression;
  /** `columns` are those that `columnsOf` lists for the expression. The results are borrowed until the next run. */
  run(columns: readonly Column[], length: number, scratch: Scratch): Column[] | undefined;
}

interface Part {
  /** Undefined for an expression that SIMD does not cover. */
  readonly column: Source<Column> | undefined;
}

const compiled = new RecentCache<Part>(256);

export function vectorize(expression: Expression): Vectorized | undefined {
  const input = columnsOf([expression]);
  const parts: Attribute[] = [];
  const sources: Source<Column>[] = [];
  const rest = substitute(expression, (node) => {
    // Below the top, only a loop over elements repays writing a column in between.
    if (node !== expression && !(node.kind === 'call' && node.args.some(isList))) return undefined;
    const { column } = compile(node, input);
    if (!column) return undefined;
    sources.push(column);
    parts.push(standIn('column', node.type));
    return parts.at(-1);
  });
  if (parts.length === 0) return undefined;
  const run: Vectorized['run'] = (columns, length, scratch) => {
    scratch.rewind();
    const frame = new Frame(scratch, length, columns);
    return unlessGivenUp(() => sources.map((source) => frame.get(source)));
  };
  return { parts, rest, run };
}

const isList = (expression: Expression) =>
  expression.type.kind === 'array' && someNode(expression, ({ kind }) => kind === 'column');

function compile(expression: Expression, input: readonly Attribute[]): Part {
  const key = codeKey(expression, input);
  const nulls = new NullGuesses();
  const attempt = () => nulls.adaptive(() => compileColumn(expression, new Domain(input, nulls)));
  const part = compiled.get(key) ?? { column: unlessGivenUp(attempt) };
  compiled.set(key, part);
  return part;
}

function unlessGivenUp<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error === GIVE_UP) return undefined;
    throw error;
  }
}
