import type { Call, Expression } from '#planner/plan/expression';
import type { Column, FixedColumn } from '../../columns/column.js';
import type { Code } from '../../wasm/assembler.js';
import { type Chain, type Domain, inline } from './domain.js';
import type { ElementFrame, Source } from './frame.js';
import { arithmeticKernels } from './lane-arithmetic.js';
import { castLanes } from './lane-casts.js';
import { castDecimals, decimalArithmetic, decimalConstant, isDecimalArithmetic } from './lane-decimals.js';
import { listKernels } from './lane-lists.js';
import { logicKernels, whereIs } from './lane-logic.js';
import { LaneLoop } from './lane-loop.js';
import { stringKernels } from './lane-strings.js';
import { ALL, and, giveUp, hasShape, type Lanes, NONE, not, shapeOf } from './lanes.js';
import { spreadColumn } from './list-loops.js';
import { compileColumn } from './vector-column.js';

/** Writes expressions into one loop over a domain. */
export class LaneCompiler {
  readonly loop = new LaneLoop();
  /** Values that were computed for all the lanes that can use them, and so may be used again. */
  private readonly known = new Map<Expression, Lanes>();

  constructor(readonly domain: Domain) {}

  lanes(expression: Expression): Lanes {
    const { loop, domain } = this;
    const known = this.known.get(expression);
    if (known) return known;
    const shape = shapeOf(expression.type);
    if (expression.kind === 'literal') {
      if (expression.type.kind === 'decimal') return decimalConstant(loop, expression);
      const valid = expression.value === null ? NONE : ALL;
      if (shape === 'bits') return { shape, bits: expression.value ? ALL : NONE, valid };
      return loop.constant(shape, (expression.value ?? 0) as number | bigint, valid);
    }
    const column = domain.stored(expression) ?? this.captured(expression);
    if (column) {
      const values: Source<number> = (frame) => frame.scratch.addressOf((frame.get(column) as FixedColumn).values);
      const loaded = loop.load(expression.type, values, this.validity(column));
      this.known.set(expression, loaded);
      return loaded;
    }
    if (expression.kind === 'cast') {
      const isDecimal = expression.type.kind === 'decimal' || expression.child.type.kind === 'decimal';
      return (isDecimal ? castDecimals : castLanes)(loop, expression, this.lanes(expression.child));
    }
    return expression.kind === 'call' ? this.call(expression) : giveUp();
  }

  validity(column: Source<Column>): Code {
    const guard = this.domain.nulls.guardFor(column);
    if (guard) {
      this.loop.guard(guard);
      return ALL;
    }
    return this.loop.loadBits((frame) => {
      const { validity } = frame.get(column);
      return validity ? frame.scratch.addressOf(validity) : frame.scratch.allValid(frame.length);
    });
  }

  /** Evaluates a chain's steps, and leaves active the lanes that its filters keep. */
  runSteps({ steps }: Chain): Code {
    for (const { kind, body } of steps) {
      if (kind === 'transform') this.force(body);
      else this.loop.active = this.loop.keepBits(and(this.loop.active, whereIs(true, this.lanes(body))));
    }
    return this.loop.active;
  }

  private force(expression: Expression): void {
    if (!this.domain.stored(expression)) this.known.set(expression, this.lanes(expression));
  }

  /** What a lambda takes from outside is computed once for each row, then copied to the row's elements. */
  private captured(expression: Expression): Source<Column> | undefined {
    const { domain } = this;
    if (!domain.parent || domain.varies(expression)) return undefined;
    const outer = compileColumn(expression, domain.parent);
    return (frame) => spreadColumn(frame as ElementFrame, (frame as ElementFrame).parent.get(outer) as FixedColumn);
  }

  private call(call: Call): Lanes {
    const { name, args } = call;
    if (name === 'let') {
      const wasKnown = this.known.has(args[0]);
      this.force(args[0]);
      const result = this.lanes(inline(args[1], args[0]));
      if (!wasKnown) this.known.delete(args[0]);
      return result;
    }
    if (name in listKernels) return listKernels[name](this, call);
    if (args.length > 0 && !hasShape(args[0].type)) {
      const stored = this.domain.stored(args[0]) ?? giveUp();
      if (args[0].type.kind === 'string' && name in stringKernels) return stringKernels[name](this, call, stored);
      if (name !== 'isnull' && name !== 'isnotnull') return giveUp();
      const valid = this.validity(stored);
      return this.loop.booleans(name === 'isnull' ? not(valid) : valid, ALL);
    }
    const kernel = isDecimalArithmetic(call)
      ? decimalArithmetic
      : (logicKernels[name] ?? arithmeticKernels[name] ?? giveUp());
    return kernel(this.loop, call, (i) => this.lanes(args[i]));
  }
}
