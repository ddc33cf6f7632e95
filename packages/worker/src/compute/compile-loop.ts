import type { Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import type { Builder } from '../columns/builder.js';
import { type Column, storageOf } from '../columns/column.js';
import type { TaskScope } from '../memory/task-scope.js';
import { appendExpression, storeFixed } from './emit/append.js';
import { codeKey } from './emit/code-key.js';
import { Hoisted } from './emit/code-writer.js';
import { Emitter } from './emit/emitter.js';
import { RecentCache } from './emit/recent-cache.js';
import { emitCast } from './kernels/cast/cast.js';
import { kernelOf } from './kernels/scalar-kernels.js';

/** Fills an empty builder with an expression's values. `columns` are those that `columnsOf` lists for it. */
export type Loop = (columns: readonly Column[], length: number, out: Builder) => void;

const KERNELS = { kernelOf, emitCast };

/** Loops stay compiled, and so optimised by V8, from task to task and from query to query. */
const loops = new RecentCache<Loop>(256);
let compiled = 0;

export function fastLoop(expression: Expression, scope: TaskScope): Loop {
  const input = columnsOf([expression]);
  const key = codeKey(expression, input);
  const known = key && loops.get(key);
  if (known) return known;
  const g = new Emitter(KERNELS, input, scope, false);
  // V8 shares type feedback between functions of equal source, so each loop's source is made unique.
  const loop = link(g, expression, `// ${++compiled}\n`);
  if (key && !g.usesScope) loops.set(key, loop);
  return loop;
}

/** A loop that raises the very error that Spark would, with its place in the query. */
export const exactLoop = (expression: Expression, scope: TaskScope): Loop =>
  link(new Emitter(KERNELS, columnsOf([expression]), scope, true), expression, '');

function link(g: Emitter, expression: Expression, header: string): Loop {
  const out = new Hoisted(g, 'out');
  if (storageOf(expression.type).layout === 'fixed') {
    // Code after the loop would not have run when V8 first optimises it, and would then deoptimise it in every batch.
    g.line('out.reserve(length); out.length = length;');
    const values = g.define('out.values');
    g.eachRow(expression, () => {
      const result = g.evaluate(expression);
      g.when(
        result.isNull,
        () => g.line('out.markNull(row);'),
        () => storeFixed(g, values, 'row', result),
      );
    });
  } else {
    g.eachRow(expression, () => appendExpression(g, out, expression));
  }
  return new Function('constants', header + g.source('columns, length, out'))(g.constants);
}
