import { internalError, locate, type Origin } from '#planner/errors';
import type { Attribute, Call, Cast, Expression, Lambda } from '#planner/plan/expression';
import { findRepeats, inputsOfExpression } from '#planner/plan/subexpressions';
import type { DataType } from '#planner/types/data-type';
import type { TaskScope } from '../../memory/task-scope.js';
import { CodeWriter, Hoisted } from './code-writer.js';
import type { Kernels } from './kernel.js';
import { type Level, Memo } from './memos.js';
import { fieldOf, literalOperand, nullableCode, type Operand, orNull, slot } from './operand.js';
import { Outcome } from './outcome.js';
import { type Sequence, sequenceOf } from './sequence.js';

/**
 * Writes the code that evaluates an expression for the row `row` of the parameter `columns`.
 *
 * Fast code fuses chains of lambdas, which may change which of two errors comes first, and does not say where an
 * error arose. It raises exactly when exact code does, so a batch that fails is run again in exact code for its error.
 */
export class Emitter extends CodeWriter {
  /** How many places that may raise have been written so far. */
  raisingSites = 0;
  /** Set once a kernel has tied the code to this task, so that it must not be reused. */
  usesScope = false;
  private readonly columns = new Hoisted(this, 'columns');
  private readonly variables = new Map<number, Operand>();
  private readonly top: Level = { declarations: this.statics, depth: 0, shared: new Map() };
  /** The level that the code being written is in, and those that bind each column and variable. */
  private level = this.top;
  private readonly levels = new Map<number, Level>();
  private repeats: ReadonlyMap<Expression, string> = new Map();
  private origin: Origin | undefined;

  constructor(
    private readonly kernels: Kernels,
    private readonly input: readonly Attribute[],
    private readonly taskScope: TaskScope,
    private readonly exact: boolean,
  ) {
    super();
  }

  get scope(): TaskScope {
    this.usesScope = true;
    return this.taskScope;
  }

  /** Writes the loop over the rows, whose body evaluates the expression. */
  eachRow(expression: Expression, body: () => void): void {
    // A repeat would report its error at the first occurrence.
    if (!this.exact) this.repeats = findRepeats([expression]);
    this.block('for (let row = 0; row < length; row++)', () => this.repeating(this.input, body));
  }

  evaluate(expression: Expression): Operand {
    switch (expression.kind) {
      case 'literal':
        return literalOperand(expression.type, expression.value);
      case 'column': {
        const ordinal = this.input.findIndex(({ id }) => id === expression.id);
        return slot(this, expression.type, this.columns.get(`[${ordinal}]`), 'row');
      }
      case 'variable': {
        const operand = this.variables.get(expression.id);
        if (!operand) throw internalError(`The lambda variable ${expression.name} is not bound.`);
        return operand;
      }
      case 'field':
        return fieldOf(this, this.evaluate(expression.child), expression.ordinal);
      case 'cast':
      case 'call':
        return this.isInvariant(expression) || this.repeats.has(expression)
          ? this.once(expression, () => this.compute(expression), this.repeats.get(expression))
          : this.compute(expression);
      case 'lambda':
        throw internalError('A lambda has no value of its own.');
    }
  }

  /** An array or map, to loop over once. */
  sequence(expression: Expression): Sequence {
    const fuses = expression.kind === 'call' && !this.exact && !this.isInvariant(expression);
    const fused = fuses && this.kernels.kernelOf(expression).sequence?.(expression, this);
    return fused || sequenceOf(this, this.evaluate(expression));
  }

  /** Whether the expression has one value throughout a loop that is being written. */
  isInvariant(expression: Expression): boolean {
    return this.levelOf(expression).depth < this.level.depth;
  }

  /** Computes something at most once while the expression's inputs stay the same. Places that give one `key` share it. */
  once(expression: Expression, emit: () => Operand, key?: string): Operand {
    const level = this.levelOf(expression);
    const memo = (key && level.shared.get(key)) || new Memo(this, level, () => this.inLevel(level, emit));
    if (key) level.shared.set(key, memo);
    return memo.read();
  }

  /** Inlines a lambda. Operands beyond its parameters are ignored. */
  apply(lambda: Expression, ...operands: Operand[]): Operand {
    const { parameters, body } = this.bind(lambda, operands);
    return this.repeating(parameters, () => this.evaluate(body));
  }

  /** As `apply`, for a lambda that is not in a loop of its own. Its parameter changes no more often than `source` does. */
  applyOnce(lambda: Expression, operand: Operand, source: Expression): Operand {
    const { parameters, body } = this.bind(lambda, [operand]);
    for (const { id } of parameters) this.levels.set(id, this.levelOf(source));
    return this.evaluate(body);
  }

  /** A lambda as a JavaScript function over `Value`s, for a boxed kernel to call. */
  closure(lambda: Expression): string {
    const parameters = lambda.kind === 'lambda' ? lambda.parameters : [];
    const [name, ...names] = [this.name('lambda'), ...parameters.map(() => this.name('p'))];
    this.block(`const ${name} = (${names.join(', ')}) =>`, () => {
      const result = this.apply(lambda, ...parameters.map(({ type }, i) => orNull(this, type, names[i])));
      this.line(`return ${nullableCode(this, result)};`);
    });
    return name;
  }

  /** NULL if any argument is, else what `compute` gives. As in Spark, arguments after a NULL one are not evaluated. */
  strict(args: readonly Expression[], type: DataType, compute: (operands: Operand[]) => Operand): Operand {
    const outcome = new Outcome(this, type);
    let certain = true;
    this.section((leave) => {
      const operands: Operand[] = [];
      for (const argument of args) {
        const operand = this.evaluate(argument);
        certain &&= operand.isNull === 'false';
        if (operand.isNull === 'true') return;
        this.when(operand.isNull, leave);
        operands.push({ ...operand, isNull: 'false' });
      }
      outcome.set(compute(operands));
    });
    return outcome.finish(certain);
  }

  /** Names the value of code that may throw a `PartwiseError`. All such code must pass through here or `raiseIf`. */
  mayRaise(code: string): string {
    this.raisingSites++;
    if (!this.exact) return this.define(code);
    const value = this.variable('null');
    this.line(`try { ${value} = ${code}; } catch (error) { throw ${this.located('error')}; }`);
    return value;
  }

  /** `error` is the code that makes the `PartwiseError`. */
  raiseIf(condition: string, error: string): void {
    this.raisingSites++;
    this.line(`if (${condition}) throw ${this.exact ? this.located(error) : error};`);
  }

  private located(error: string): string {
    return `${this.constant(locate)}(${error}, ${this.constant(this.origin)})`;
  }

  private compute(operation: Call | Cast): Operand {
    const { kernels, origin: outer } = this;
    this.origin = operation.origin ?? outer;
    const operand =
      operation.kind === 'cast' ? kernels.emitCast(operation, this) : kernels.kernelOf(operation).emit(operation, this);
    this.origin = outer;
    return operand;
  }

  private bind(lambda: Expression, operands: readonly Operand[]): Lambda {
    if (lambda.kind !== 'lambda') throw internalError(`Expected a lambda, not a ${lambda.kind}.`);
    for (const [i, { id }] of lambda.parameters.entries()) this.variables.set(id, operands[i]);
    return lambda;
  }

  /** Writes code that runs again and again, with new values for `inputs`. */
  private repeating<Made>(inputs: readonly { readonly id: number }[], emit: () => Made): Made {
    const level = { declarations: this.placeholder(), depth: this.level.depth + 1, shared: new Map() };
    for (const { id } of inputs) this.levels.set(id, level);
    return this.inLevel(level, emit);
  }

  /** The outermost level in which the expression has one value. */
  private levelOf(expression: Expression): Level {
    const { ids, isVolatile } = inputsOfExpression(expression);
    if (isVolatile) return this.level;
    const levels = ids.map((id) => this.levels.get(id) ?? this.level);
    return levels.reduce((inner, each) => (each.depth > inner.depth ? each : inner), this.top);
  }

  private inLevel<Made>(level: Level, emit: () => Made): Made {
    const outer = this.level;
    this.level = level;
    const made = emit();
    this.level = outer;
    return made;
  }
}
