import { internalError, locate, type Origin } from '#planner/errors';
import type { Attribute, Expression } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import type { TaskScope } from '../../memory/task-scope.js';
import { CodeWriter, Hoisted } from './code-writer.js';
import type { Kernels } from './kernel.js';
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
        return this.at(expression.origin, () => this.kernels.emitCast(expression, this));
      case 'call':
        return this.at(expression.origin, () => this.kernels.kernelOf(expression).emit(expression, this));
      case 'lambda':
        throw internalError('A lambda has no value of its own.');
    }
  }

  /** An array or map, to loop over once. */
  sequence(expression: Expression): Sequence {
    const fused =
      expression.kind === 'call' && !this.exact && this.kernels.kernelOf(expression).sequence?.(expression, this);
    return fused || sequenceOf(this, this.evaluate(expression));
  }

  /** Inlines a lambda. Operands beyond its parameters are ignored. */
  apply(lambda: Expression, ...operands: Operand[]): Operand {
    return this.evaluate(this.bind(lambda, operands));
  }

  /** Binds a lambda's parameters and returns its body, for the caller to emit at once. */
  bind(lambda: Expression, operands: readonly Operand[]): Expression {
    if (lambda.kind !== 'lambda') throw internalError(`Expected a lambda, not a ${lambda.kind}.`);
    for (const [i, { id }] of lambda.parameters.entries()) this.variables.set(id, operands[i]);
    return lambda.body;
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

  private at(origin: Origin | undefined, emit: () => Operand): Operand {
    const outer = this.origin;
    this.origin = origin ?? outer;
    const operand = emit();
    this.origin = outer;
    return operand;
  }
}
