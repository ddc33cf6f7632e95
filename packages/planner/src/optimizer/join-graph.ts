import { conjunctsOf } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import type { JoinKey } from '../plan/join-keys.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import { expressionsOf } from '../plan/walk-plan.js';
import { isCallOf, mayRaise } from './predicates.js';

/** A set of inputs is the bits of an integer. The joins beneath this many are a run of their own. */
const MAX_INPUTS = 30;

/** How two sets of inputs are joined. */
export interface Link {
  /** The join as it was written, when the right is one input that must keep it. `others` are then a filter above it. */
  readonly fixed?: Join;
  readonly keys: readonly JoinKey[];
  readonly others: readonly Expression[];
}

interface Term {
  readonly condition: Expression;
  readonly inputs: number;
  /** Of an equality, the inputs that each side reads. */
  readonly sides?: readonly number[];
}

const covers = (set: number, part: number) => (set & part) === part;

/** The inputs of a run of joins, and the conditions between them, apart from the order in which they were written. */
export class JoinGraph {
  readonly inputs: LogicalPlan[] = [];
  /** The right sides of the joins that are not plain inner ones, each with the inputs that must be joined before it. */
  private readonly fixed = new Map<number, { join: Join; after: number }>();
  private readonly terms: Term[] = [];
  /** Sets of columns that are all equal, so that any two of them are a key. */
  private equalColumns: { column: Attribute; input: number }[][] = [];
  private readonly inputOfColumn = new Map<number, number>();
  private joinCount = 0;

  constructor(root: Join) {
    this.add(root);
  }

  isFixed(inputs: number): boolean {
    return this.fixed.has(inputs);
  }

  /** Nothing, where the two may not be joined yet. */
  link(left: number, right: number): Link | undefined {
    const fixed = this.fixed.get(right);
    if (this.isFixed(left) || (fixed && !covers(left, fixed.after))) return undefined;
    const keys: JoinKey[] = [];
    const others: Expression[] = [];
    for (const members of this.equalColumns) keys.push(...keysAmong(members, left, right));
    for (const { condition, inputs, sides } of this.terms) {
      if (!covers(left | right, inputs) || covers(left, inputs) || covers(right, inputs)) continue;
      const first = sides?.findIndex((side, i) => covers(left, side) && covers(right, sides[1 - i])) ?? -1;
      if (first < 0 || fixed || condition.kind !== 'call') others.push(condition);
      else
        keys.push({ left: condition.args[first], right: condition.args[1 - first], nullSafe: condition.name !== '=' });
    }
    return { fixed: fixed?.join, keys, others };
  }

  /** Returns the inputs that the plan is made of. */
  private add(plan: LogicalPlan): number {
    const node = throughPicks(plan);
    if (node.kind !== 'join' || node.type === 'right' || node.type === 'full') return this.addInput(plan);
    const expressions = expressionsOf(node);
    if (expressions.some(isVolatile) || this.joinCount === MAX_INPUTS - 1) return this.addInput(plan);
    this.joinCount++;
    const left = this.add(node.left);
    // A condition that may raise meets no row that the joins before it would have discarded.
    const isGuarded = node.type === 'single' || expressions.some(mayRaise);
    if (node.type === 'inner' && !isGuarded) {
      const both = left | this.add(node.right);
      for (const term of conjunctsOf(node.condition)) {
        const read = this.inputsOf([term]);
        const isBetweenInputs = (read & (read - 1)) !== 0;
        this.addTerm(term, isBetweenInputs ? read : both);
      }
      return both;
    }
    const right = this.addInput(node.right);
    if (node.mark) this.inputOfColumn.set(node.mark.id, right);
    this.fixed.set(right, { join: node, after: (!isGuarded && this.inputsOf(expressions) & left) || left });
    return left | right;
  }

  private addInput(plan: LogicalPlan): number {
    const input = 1 << (this.inputs.push(plan) - 1);
    for (const { id } of plan.output) this.inputOfColumn.set(id, input);
    return input;
  }

  private addTerm(condition: Expression, inputs: number): void {
    const args = isCallOf(condition, '=') || isCallOf(condition, '<=>') ? condition.args : [];
    const sides = args.map((side) => this.inputsOf([side]));
    const columns = args.filter((side, i): side is Attribute => side.kind === 'column' && !this.isFixed(sides[i]));
    if (!isCallOf(condition, '=') || columns.length < 2 || sides[0] === sides[1]) {
      this.terms.push({ condition, inputs, sides: sides.length > 0 && !sides.includes(0) ? sides : undefined });
      return;
    }
    const sets = columns.map(
      (column, i) =>
        this.equalColumns.find((set) => set.some((each) => each.column.id === column.id)) ?? [
          { column, input: sides[i] },
        ],
    );
    this.equalColumns = [...this.equalColumns.filter((set) => !sets.includes(set)), [...new Set(sets)].flat()];
  }

  private inputsOf(expressions: readonly Expression[]): number {
    return columnsOf(expressions).reduce((inputs, { id }) => inputs | (this.inputOfColumn.get(id) ?? 0), 0);
  }
}

/** One column stands for those of a side, once a join within that side has made them equal. */
function keysAmong(members: readonly { column: Attribute; input: number }[], left: number, right: number): JoinKey[] {
  const [a, b] = [left, right].map((side) => {
    const own = members.filter(({ input }) => input & side);
    return (own.every(({ input }) => input === own[0].input) ? own : own.slice(0, 1)).map(({ column }) => column);
  });
  if (a.length === 0 || b.length === 0) return [];
  const key = (left: Attribute, right: Attribute) => ({ left, right, nullSafe: false });
  return [...a.map((column) => key(column, b[0])), ...b.slice(1).map((column) => key(a[0], column))];
}

const throughPicks = (plan: LogicalPlan): LogicalPlan =>
  plan.kind === 'project' &&
  plan.expressions.every((each, i) => each.kind === 'column' && each.id === plan.output[i].id)
    ? throughPicks(plan.child)
    : plan;
