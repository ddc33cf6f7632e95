import { inequalitiesOf } from '#planner/physical/join-inequalities';
import type { HashJoin, PhysicalPlan } from '#planner/physical/physical-plan';
import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import type { Batch, Batches, Column } from '../../columns/column.js';
import type { ScanCondition } from '../../storage/tables/sieve.js';
import { Projection, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';

export const givesPairs = ({ type }: HashJoin) => ['inner', 'left', 'right', 'full', 'single'].includes(type);

export const keepsUnmatched = ({ type }: HashJoin, side: 'left' | 'right') =>
  type === 'full' || (side === 'right' ? type === 'right' : !['inner', 'right', 'semi'].includes(type));

/**
 * The form in which a join holds, spills and reads the rows of one input: the columns that its output and its residual
 * condition need, then the keys and members that are not among those. So each key is evaluated only once.
 */
export class JoinSide {
  readonly fields: readonly Expression[];
  /** The first of the fields. */
  readonly columns: readonly Attribute[];
  /** Whether its rows without a match are in the output. */
  readonly keepsUnmatched: boolean;
  /** Its operand of each inequality between the sides. */
  readonly compared: readonly { readonly value: Expression; readonly isLesser: boolean }[];
  /** Whether a table of it can spare a probe row some of the rows with its key. */
  readonly wantsRanges: boolean;
  private readonly input: readonly Attribute[];
  private readonly keys: readonly number[];
  private readonly members: readonly number[];

  constructor(node: HashJoin, side: 'left' | 'right') {
    this.input = node[side].output;
    this.keepsUnmatched = keepsUnmatched(node, side);
    this.compared = inequalitiesOf(node).map((each) => ({ value: each[side], isLesser: each.lesser === side }));
    const isMarked = side === 'left' && !givesPairs(node) && node.residual !== undefined && !node.membership;
    this.wantsRanges = this.compared.length > 0 || isMarked;
    const needed = columnsOf(node.residual ? [...node.output, node.residual] : node.output);
    const positions = positionsOf(needed, this.input);
    this.columns = positions.flatMap((position) => (position < 0 ? [] : [this.input[position]]));
    const fields: Expression[] = [...this.columns];
    const place = (expression: Expression) => {
      const position = expression.kind === 'column' ? positionsOf([expression], this.columns)[0] : -1;
      return position < 0 ? fields.push(expression) - 1 : position;
    };
    this.keys = node.keys.map((key) => place(key[side]));
    this.members = node.membership?.[side].map(place) ?? [];
    this.fields = fields;
  }

  async *prepare(input: Batches, task: TaskContext): Batches {
    const projection = new Projection(this.fields, this.input, task);
    for await (const batch of input) yield { length: batch.length, columns: projection.evaluate(batch) };
  }

  keysOf({ columns }: Batch): Column[] {
    return this.keys.map((position) => columns[position]);
  }

  membersOf({ columns }: Batch): Column[] {
    return this.members.map((position) => columns[position]);
  }
}

export interface JoinSides {
  readonly build: JoinSide;
  readonly probe: JoinSide;
}

/** Starts reading one of the join's inputs, on behalf of a task or of what its thread shares. */
export type OpenInput = (input: PhysicalPlan, reader: TaskContext, conditions?: readonly ScanCondition[]) => Batches;
