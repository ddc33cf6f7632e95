import type { Call, Expression } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import { fingerprint } from '#planner/plan/walk-expression';
import type { DataType } from '#planner/types/data-type';
import { type Column, type FixedColumn, type ListColumn, storageOf } from '../../columns/column.js';
import { heapBytes } from '../../memory/arena.js';
import type { Code } from '../../wasm/assembler.js';
import { type Chain, inline } from './chain.js';
import { columnKernelOf } from './column-kernels.js';
import type { Domain } from './domain.js';
import { bitmapBytes, type ElementFrame, ownPicker, repeated, type Source } from './frame.js';
import { arithmeticKernels } from './lane-arithmetic.js';
import { castLanes } from './lane-casts.js';
import { dateKernels } from './lane-dates.js';
import { castDecimals, decimalArithmetic, decimalConstant, isDecimalArithmetic } from './lane-decimals.js';
import { hasElements, listKernels } from './lane-lists.js';
import { logicKernels, whereIs } from './lane-logic.js';
import { LaneLoop } from './lane-loop.js';
import { stringKernels } from './lane-strings.js';
import { ALL, giveUp, hasShape, type Lanes, NONE, not, shapeOf, unlessGivenUp } from './lanes.js';
import { heapColumn, ownersOf, spreadColumn } from './list-loops.js';
import { compilePart, textPart } from './parts.js';

/** A larger expression is known again only as the same object. */
const MAX_PRINTED_NODES = 64;

const keyOf = (expression: Expression) =>
  inputsOfExpression(expression).size > MAX_PRINTED_NODES ? expression : fingerprint(expression);

const holdsList = (type: DataType): boolean => {
  const storage = storageOf(type);
  return (
    storage.layout === 'list' || (storage.layout === 'struct' && storage.fields.some((each) => holdsList(each.type)))
  );
};

interface Known {
  readonly lanes: Lanes;
  /** Where they were loaded from, if they were. */
  readonly column: Source<Column> | undefined;
  /** The lanes in which they hold, and for which their errors have been counted. */
  readonly active: Code;
}

/** Writes expressions into one loop over a domain. What has no lane form is computed beforehand, and loaded. */
export class LaneCompiler {
  readonly loop = new LaneLoop();
  private known = new Map<Expression | string, Known>();

  constructor(readonly domain: Domain) {}

  lanes(expression: Expression): Lanes {
    if (expression.kind === 'literal') return this.native(expression);
    const known = this.recall(expression);
    if (known) return known.lanes;
    let column = this.given(expression) ?? textPart(this, expression);
    let lanes = column ? undefined : this.attempt(() => this.native(expression));
    if (!lanes) {
      column ??= compilePart(this, expression);
      lanes = this.load(expression.type, column);
    }
    const active = this.domain.stored(expression) ? ALL : this.loop.active;
    this.known.set(keyOf(expression), { lanes, column, active });
    return lanes;
  }

  /** The expression's values, of any type, as a column that is ready before this loop runs. It holds in the active lanes. */
  column(expression: Expression): Source<Column> {
    if (expression.kind === 'literal') return repeated(expression.type, expression.value);
    return (
      this.recall(expression)?.column ??
      this.given(expression) ??
      textPart(this, expression) ??
      this.attempt(() => this.nativeColumn(expression)) ??
      compilePart(this, expression)
    );
  }

  /** As `column`, but it gives up unless the expression's top has a form in lanes or columns. */
  nativeColumn(expression: Expression): Source<Column> {
    const kernel = columnKernelOf(expression);
    if (kernel) return this.unmasked(() => kernel(this, expression as Call));
    const inner = new LaneCompiler(this.domain);
    const active = this.loop.activeLanes();
    if (active) inner.loop.narrow(inner.loop.loadBits(active));
    return inner.finish(expression.type, inner.native(expression));
  }

  /** A list to loop over. One that JavaScript would have to build is better left there with its loop, which it fuses. */
  list(expression: Expression): Source<ListColumn> {
    if (!this.domain.varies(expression)) return giveUp();
    return (this.domain.stored(expression) ?? this.nativeColumn(expression)) as Source<ListColumn>;
  }

  /** What needs no computing here: what is stored, and what a lambda takes from outside. */
  given(expression: Expression): Source<Column> | undefined {
    return this.domain.stored(expression) ?? this.captured(expression);
  }

  /** A variable for lanes of this loop. A part or another loop that reads it has them written by a loop of their own. */
  define(type: DataType, lanes: Lanes): Expression {
    const undo = this.loop.checkpoint();
    const variable = this.domain.define(type, this.finish(type, lanes));
    undo();
    this.known.set(keyOf(variable), { lanes, column: undefined, active: ALL });
    return variable;
  }

  recall(expression: Expression): Known | undefined {
    const known = this.known.get(keyOf(expression));
    return known && this.loop.isWithin(known.active) ? known : undefined;
  }

  load(type: DataType, column: Source<Column>): Lanes {
    const values: Source<number> = (frame) => frame.scratch().addressOf((frame.get(column) as FixedColumn).values);
    return this.loop.load(type, values, this.validity(column));
  }

  validity(column: Source<Column>): Code {
    const guard = this.domain.compilation.nulls.guardFor(column);
    if (guard) {
      this.loop.guard(guard);
      return ALL;
    }
    return this.loop.loadBits((frame) => {
      const { validity } = frame.get(column);
      return validity
        ? frame.scratch().addressOf(validity)
        : frame.scratch().reserve(bitmapBytes(frame.length)).fill(0xff).byteOffset;
    });
  }

  /** Evaluates a chain's steps, and leaves active the lanes that its filters keep. */
  runSteps(steps: Chain['steps']): Code {
    for (const { kind, body } of steps) {
      if (kind === 'filter') this.loop.narrow(whereIs(true, this.lanes(body)));
      else if (!this.domain.stored(body)) this.lanes(body);
    }
    return this.loop.active;
  }

  /** Ends the loop by writing the lanes as a column. */
  finish(type: DataType, lanes: Lanes): Source<Column> {
    const { loop } = this;
    const values = loop.store(type, lanes);
    const validity = lanes.valid !== ALL && loop.storeBits(lanes.valid);
    loop.noteNulls(not(lanes.valid));
    const run = loop.finish();
    return (frame) => {
      const bits = frame.get(run) && validity ? heapBytes(frame.get(validity), (frame.length + 7) >> 3) : null;
      return heapColumn(type, frame.length, frame.get(values), bits);
    };
  }

  /** For loops over another domain, which do not know the active lanes: they must not run JavaScript for the rest. */
  unmasked<Result>(compile: () => Result, isMasked = this.loop.active !== ALL): Result {
    const { compilation } = this.domain;
    const before = compilation.scriptParts;
    const result = compile();
    return isMasked && compilation.scriptParts > before ? giveUp() : result;
  }

  /** The lanes of an expression whose top has a form in lanes or columns. */
  native(expression: Expression): Lanes {
    const { loop } = this;
    const shape = shapeOf(expression.type);
    if (expression.kind === 'literal') {
      if (expression.type.kind === 'decimal') return decimalConstant(loop, expression);
      const valid = expression.value === null ? NONE : ALL;
      if (shape === 'bits') return { shape, bits: expression.value ? ALL : NONE, valid };
      return loop.constant(shape, (expression.value ?? 0) as number | bigint, valid);
    }
    if (expression.kind === 'cast' && hasShape(expression.child.type)) {
      const isDecimal = expression.type.kind === 'decimal' || expression.child.type.kind === 'decimal';
      return (isDecimal ? castDecimals : castLanes)(loop, expression, this.lanes(expression.child));
    }
    if (columnKernelOf(expression)) return this.load(expression.type, this.nativeColumn(expression));
    return expression.kind === 'call' ? this.call(expression) : giveUp();
  }

  private call(call: Call): Lanes {
    const { name, args } = call;
    if (name === 'let') return this.lanes(inline(args[1], this.force(args[0])));
    if (Object.hasOwn(listKernels, name)) return this.unmasked(() => listKernels[name](this, call));
    if (args.length > 0 && !hasShape(args[0].type)) {
      if (args[0].type.kind === 'string' && Object.hasOwn(stringKernels, name)) return stringKernels[name](this, call);
      if (name !== 'isnull' && name !== 'isnotnull') return giveUp();
      const valid = this.validity(this.operand(args[0]));
      return this.loop.booleans(name === 'isnull' ? not(valid) : valid, ALL);
    }
    const kernel = isDecimalArithmetic(call)
      ? decimalArithmetic
      : (logicKernels[name] ?? arithmeticKernels[name] ?? dateKernels[name] ?? giveUp());
    return kernel(this.loop, call, (i) => this.lanes(args[i]));
  }

  /** The column of a value that is not itself a result, and so not worth building lists for in JavaScript. */
  private operand(value: Expression): Source<Column> {
    return holdsList(value.type) && value.kind !== 'literal' ? this.list(value) : this.column(value);
  }

  /** Evaluates a value now, since it may raise, and returns what to write for it from here on. */
  private force(value: Expression): Expression {
    if (value.kind === 'literal') return value;
    if (hasShape(value.type)) {
      this.lanes(value);
      return value;
    }
    const column = this.operand(value);
    this.loop.guard(column);
    return this.domain.define(value.type, column);
  }

  /** Undefined, and nothing written, if `compile` gives up. */
  private attempt<Result>(compile: () => Result): Result | undefined {
    const { compilation } = this.domain;
    const [undo, known, { scriptParts }] = [this.loop.checkpoint(), new Map(this.known), compilation];
    const result = unlessGivenUp(compile);
    if (result) return result;
    undo();
    this.known = known;
    compilation.scriptParts = scriptParts;
    return undefined;
  }

  /** What a lambda takes from outside is computed once for each row that has elements, then copied to those. */
  private captured(expression: Expression): Source<Column> | undefined {
    const { parent } = this.domain;
    if (!parent || this.domain.varies(expression)) return undefined;
    // A list for each element would take their product in space.
    if (holdsList(expression.type)) return giveUp();
    const rows = new LaneCompiler(parent.domain);
    const outer = this.unmasked(
      () => rows.given(expression) ?? rows.loop.only(hasElements(rows, parent.list), () => rows.column(expression)),
    );
    const picker = ownPicker();
    return (frame) => {
      const elements = frame as ElementFrame;
      const column = elements.parent.get(outer);
      if (column.layout === 'fixed') return spreadColumn(elements, column);
      return frame.get(picker).pick(column, frame.get(ownersOf));
    };
  }
}
