import type { Name } from '#planner/analysis/expressions/resolve-name';
import { internalError, PartwiseError, unsupported } from '#planner/errors';
import { MAX_QUERY_LENGTH, tooComplex, withinStack } from '#planner/limits';
import type { SqlFunction } from '#planner/plan/scripting';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type {
  CommonTable,
  Pivot,
  UnresolvedPlan as Plan,
  Select,
  StatementPart,
  Template,
  Unpivot,
} from '#planner/plan/unresolved-plan';
import { quoteName } from '#planner/types/data-type';
import {
  advance,
  aliased,
  atMost,
  type Block,
  ended,
  fromAndWhere,
  isAtMost,
  leaf,
  mapLineages,
  needsPipe,
  piped,
  queryOf,
} from './block.js';
import { printFunctionHead } from './print-definitions.js';
import { clause, type ExpressionContext, ExpressionPrinter, words } from './print-expression.js';
import { printJoin } from './print-join.js';
import { printName, printNames, printString } from './print-literal.js';
import { printSelect } from './print-select.js';

export interface PlanContext extends Pick<ExpressionContext, 'origins' | 'use'> {
  /** What stands for a node that SQL has no clause for. */
  readonly lowered: ReadonlyMap<Plan, Plan>;
  /** The plans whose columns some `df.col(name)` refers to. */
  readonly referenced: ReadonlySet<Plan>;
  /** Told of each table that is read by name. */
  readTable(name: readonly string[]): void;
}

type Node<Kind> = Extract<Plan, { kind: Kind }>;

/** Prints the plan as it was stated, before analysis, so that names, types and errors are all Spark's own. */
export const printPlan = (plan: Plan, context: PlanContext) => withinStack(() => new PlanPrinter(context).query(plan));

export const printFunction = (routine: SqlFunction, context: PlanContext) =>
  withinStack(() => new PlanPrinter(context).function(routine));

export const printTemplate = (template: Template, context: PlanContext) =>
  withinStack(() => {
    const printer = new PlanPrinter(context);
    return template.map((piece) => (typeof piece === 'string' ? piece : printer.part(piece))).join(' ');
  });

const inParentheses = (list: string, count: number) => (count > 1 ? `(${list})` : list);

class PlanPrinter {
  private names = 0;

  constructor(private readonly context: PlanContext) {}

  query(plan: Plan): string {
    return queryOf(this.block(plan));
  }

  function(routine: SqlFunction): string {
    return `${printFunctionHead(routine, (value) => this.over().print(value))} ${this.query(routine.body)}`;
  }

  part({ role, plan }: StatementPart): string {
    if (role === 'expression') return this.over().list((plan as Select).items);
    return role === 'table' ? atMost(this.block(plan), 'aliased').sql : this.query(plan);
  }

  private block(plan: Plan): Block {
    const lowered = this.context.lowered.get(plan);
    const inner = lowered ? this.block(lowered) : this.print(plan);
    if (inner.sql.length > 4 * MAX_QUERY_LENGTH) throw tooComplex('The query is too long once it is written as SQL.');
    const block = lowered ? inner : mapLineages(inner, (each) => ({ ...each, distance: each.distance + 1 }));
    if (!this.context.referenced.has(plan)) return block;
    return { ...block, lineages: new Map(block.lineages).set(plan, { distance: 0, redefined: [] }) };
  }

  private readonly newName = () => `t$${++this.names}`;

  private readonly over = (input?: Block) =>
    new ExpressionPrinter({
      ...this.context,
      subquery: (plan) => this.query(plan),
      qualify: (name) => qualify(name, input),
    });

  private print(node: Plan): Block {
    switch (node.kind) {
      case 'oneRow':
        return leaf('table', '');
      case 'table':
        this.context.readTable(node.name);
        return leaf('table', printTable(node), node.knownViews || node.origin ? node.name.slice(-1) : []);
      case 'values':
        return leaf('whole', `VALUES ${node.rows.map((row) => this.row(row)).join(', ')}`);
      case 'tableFunction':
        return leaf('table', this.over().print(node.call));
      case 'closed':
        return this.block(node.child);
      case 'alias': {
        const { child, name, columns } = node;
        return aliased(this.block(child), name ?? (columns && this.newName()), columns && `(${printNames(columns)})`);
      }
      case 'with': {
        const tables = node.tables.map((table) => this.commonTable(table)).join(', ');
        const child = this.block(node.child);
        const body = child.sql.startsWith('WITH ') ? `(${queryOf(child)})` : queryOf(child);
        return advance(child, 'whole', words('WITH', node.recursive && 'RECURSIVE', tables, body));
      }
      case 'filter':
        return this.filter(this.block(node.child), node.condition);
      case 'select':
        return printSelect(node, this.block(node.child), this.over);
      case 'sort':
        return this.sort(node);
      case 'limit': {
        const [limit, offset] = [node.limit, node.offset].map((count) => count && this.over().print(count));
        return ended(
          this.block(node.child),
          'sorted',
          'whole',
          words(clause('LIMIT', limit), clause('OFFSET', offset)),
        );
      }
      case 'join':
        return printJoin(node, [this.block(node.left), this.block(node.right)], this.over, this.newName);
      case 'setOperation': {
        const [left, right] = [node.left, node.right].map((side) => this.block(side));
        const operand = (side: Block) => (isAtMost(side, 'selected') ? queryOf(side) : `(${side.sql})`);
        const sql = words(operand(left), node.operator.toUpperCase(), node.all && 'ALL', operand(right));
        return { ...advance(left, 'whole', sql), qualifiers: [] };
      }
      case 'lateralView': {
        const input = atMost(this.block(node.child), 'expanded');
        const { outer, call, alias, columns } = node;
        const view = words(
          outer && 'OUTER',
          this.over(input).print(call),
          quoteName(alias),
          clause('AS', printNames(columns)),
        );
        const qualifiers = [...input.qualifiers, alias];
        return { ...advance(input, 'expanded', words(input.sql, 'LATERAL VIEW', view)), qualifiers };
      }
      case 'pivot':
      case 'unpivot': {
        const input = atMost(this.block(node.child), 'joined');
        const reshaping =
          node.kind === 'pivot' ? printPivot(node, this.over(input)) : printUnpivot(node, this.over(input));
        return advance(input, 'joined', `${input.sql} ${reshaping}`);
      }
      case 'repartition':
        return this.repartition(node);
      case 'hint':
        return this.selectAll(this.block(node.child), () => `SELECT /*+ ${node.hint.toUpperCase()} */ *`);
      case 'withColumns': {
        const input = this.block(node.child);
        return piped(input, `SET ${printNames(node.names)} = ${this.over(input).list(node.values)}`);
      }
      case 'dropColumns':
        return this.selectAll(this.block(node.child), (printer) => `SELECT * EXCEPT (${printer.list(node.columns)})`);
      default:
        throw internalError(`A ${node.kind} node was not lowered to SQL.`);
    }
  }

  /** A lone struct in parentheses would be taken for the row itself. */
  private row(values: readonly Expression[]): string {
    const [first] = values;
    const isStruct = values.length === 1 && first.kind === 'call' && first.name === 'struct';
    return `${isStruct ? 'struct' : ''}(${this.over().list(values)})`;
  }

  private commonTable({ name, columns, maxLevels, query }: CommonTable): string {
    const levels = maxLevels !== undefined && `MAX RECURSION LEVEL ${maxLevels}`;
    return words(quoteName(name), columns && `(${printNames(columns)})`, levels, `AS (${this.query(query)})`);
  }

  private filter(child: Block, condition: Expression): Block {
    if (needsPipe(child, 'expanded')) return piped(child, `WHERE ${this.over(child).print(condition)}`);
    const input = atMost(child, 'expanded');
    return { ...input, stage: 'filtered', where: this.over(input).print(condition) };
  }

  private sort({ child, order, global }: Node<'sort'>): Block {
    const block = this.block(child);
    const input = needsPipe(block, 'selected') ? block : atMost(block, 'selected');
    return ended(input, 'selected', 'sorted', `${global ? 'ORDER' : 'SORT'} BY ${this.over(input).order(order)}`);
  }

  /** The hint takes a number and columns, and DISTRIBUTE BY takes any expressions. */
  private repartition({ child, count, keys, shuffle }: Node<'repartition'>): Block {
    const block = this.block(child);
    if (keys.length > 0 && (count === undefined || keys.some(({ kind }) => kind !== 'name')))
      return ended(block, 'selected', 'sorted', `DISTRIBUTE BY ${this.over(block).list(keys)}`);
    const hint = shuffle ? 'REPARTITION' : 'COALESCE';
    return this.selectAll(
      block,
      (printer) => `SELECT /*+ ${hint}(${[count, printer.list(keys)].filter(Boolean).join(', ')}) */ *`,
    );
  }

  private selectAll(child: Block, head: (printer: ExpressionPrinter) => string): Block {
    if (needsPipe(child, 'filtered')) return piped(child, head(this.over(child)));
    const input = atMost(child, 'filtered');
    return advance(input, 'selected', `${head(this.over(input))} ${fromAndWhere(input)}`);
  }
}

function qualify({ from, parts, origin }: Name, input: Block | undefined): readonly string[] {
  const lineage = from && input?.lineages.get(from);
  const name = printName(parts);
  if (!lineage) throw new PartwiseError('CANNOT_RESOLVE_DATAFRAME_COLUMN', `${name} is a column of another DataFrame.`);
  if (Number.isNaN(lineage.distance)) {
    const reason = `${name} could be of either side of a self-join. Give the sides aliases and name those.`;
    throw new PartwiseError('AMBIGUOUS_COLUMN_REFERENCE', reason);
  }
  if (lineage.redefined.includes(parts[0].toLowerCase()))
    throw unsupported(`df.col() on Spark for ${name}, a name that a later step has given to another column`, origin);
  return lineage.qualifier === undefined ? parts : [lineage.qualifier, ...parts];
}

const printPivot = ({ aggregates, columns, values }: Pivot, printer: ExpressionPrinter) =>
  `PIVOT (${printer.items(aggregates)} FOR ${inParentheses(printer.list(columns), columns.length)} IN (${printer.items(values)}))`;

function printUnpivot({ valueColumns, nameColumn, sets, includeNulls }: Unpivot, printer: ExpressionPrinter): string {
  const list = sets.map(({ columns, alias }) =>
    words(inParentheses(printer.list(columns), columns.length), alias !== undefined && `AS ${quoteName(alias)}`),
  );
  const values = inParentheses(printNames(valueColumns), valueColumns.length);
  return words(
    'UNPIVOT',
    includeNulls && 'INCLUDE NULLS',
    `(${values} FOR ${quoteName(nameColumn)} IN (${list.join(', ')}))`,
  );
}

function printTable({ name, options = {} }: Extract<Plan, { kind: 'table' }>): string {
  const { versionasof, timestampasof, ...others } = options;
  const pairs = Object.entries(others).map((pair) => pair.map(printString).join(' = '));
  return words(
    printName(name),
    versionasof && `VERSION AS OF ${printString(versionasof)}`,
    timestampasof && `TIMESTAMP AS OF ${printString(timestampasof)}`,
    pairs.length > 0 && `WITH (${pairs.join(', ')})`,
  );
}
