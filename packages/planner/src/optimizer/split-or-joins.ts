import { estimateRows } from '../estimates/estimate-plan.js';
import type { CallSite } from '../functions/signature.js';
import {
  appendColumns,
  bindings,
  combine,
  conjunctsOf,
  define,
  filter,
  join,
  pickColumns,
  replaceColumns,
} from '../plan/build-plan.js';
import { type Attribute, type Expression, literal, newAttribute } from '../plan/expression.js';
import { keyFinder, splitCondition } from '../plan/join-keys.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { share } from '../plan/shared-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { transformPlanUp } from '../plan/walk-plan.js';
import { BOOLEAN, field } from '../types/data-type.js';
import { isCallOf, mayRaise } from './predicates.js';

/** Fewer pairs than this are compared sooner than the further stages would run. */
const MIN_PAIRS = 1e6;
const MAX_BRANCHES = 16;

/** Turns a join on `a.x = b.x OR a.y = b.y`, which would compare every pair of rows, into a hash join for each branch. */
export const splitOrJoins = (plan: LogicalPlan, site: CallSite) =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'join' || !node.condition || node.type === 'in' || isVolatile(node.condition)) return node;
    if (splitCondition(node).keys.length > 0) return node;
    const [left, right] = [estimateRows(node.left), estimateRows(node.right)];
    const isSmall = left * right < MIN_PAIRS || Math.min(left, right) < MAX_BRANCHES;
    const keys = isSmall && site.settings.rewrites === 'auto' ? undefined : alternativeKeys(node, site);
    return keys ? pickColumns(new OrJoin(node, node.condition, keys, site).plan(), node.output) : node;
  });

/** Equalities, at least one of which holds for every pair that the join gives. */
function alternativeKeys(node: Join, site: CallSite): Expression[] | undefined {
  const keyOf = keyFinder(node);
  /** One that may raise is a key only if no term before it may guard it. */
  const within = (condition: Expression, isGuarded: boolean): Expression[] | undefined => {
    if (keyOf(condition)) return isGuarded && mayRaise(condition) ? undefined : [condition];
    if (isCallOf(condition, 'and'))
      return conjunctsOf(condition)
        .map((term, i) => within(term, isGuarded || i > 0))
        .find(Boolean);
    const [first, ...rest] = condition.kind === 'call' ? condition.args : [];
    const branches = isCallOf(condition, 'or')
      ? [first, ...rest]
      : isCallOf(condition, 'in') && rest.length <= MAX_BRANCHES
        ? rest.map((each) => site.call('=', first, each))
        : [];
    const keys = branches.map((branch, i) => within(branch, isGuarded || i > 0));
    return keys.length > 0 && keys.every((each) => each !== undefined) ? keys.flat() : undefined;
  };
  const keys = node.condition && within(node.condition, false);
  return keys && keys.length <= MAX_BRANCHES ? keys : undefined;
}

class OrJoin {
  constructor(
    private readonly node: Join,
    private readonly condition: Expression,
    private readonly keys: readonly Expression[],
    private readonly site: CallSite,
  ) {}

  plan(): LogicalPlan {
    const { type, left, right, output } = this.node;
    if (type === 'inner') return this.pairs(share(left), share(right), [left.output, right.output], output);
    if (type === 'semi' || type === 'anti' || type === 'exists') return this.existence();
    return this.outer();
  }

  /** The inner join. A pair belongs to the branch of the first key that it meets. */
  private pairs(
    readLeft: () => LogicalPlan,
    readRight: () => LogicalPlan,
    inputs: readonly (readonly Attribute[])[],
    wanted: readonly Attribute[],
  ): LogicalPlan {
    const { keys, site } = this;
    const children = keys.map((key, index) => {
      const [left, right] = [readLeft(), readRight()];
      const columns = bindings(inputs.flat(), [...left.output, ...right.output]);
      const earlier = keys
        .slice(0, index)
        .map((each) => site.call('not', site.call('coalesce', each, literal(false, BOOLEAN))));
      const terms = [key, ...earlier, this.condition].map((term) => replaceColumns(term, columns));
      const joined = join('inner', left, right, { condition: combine('and', terms, site) });
      return pickColumns(
        joined,
        wanted.map(({ id }) => columns.get(id) as Attribute),
      );
    });
    return { kind: 'union', children, output: wanted };
  }

  /** A row has a match if it has one by any key. */
  private existence(): LogicalPlan {
    const { node, site } = this;
    const readRight = share(node.right);
    const marks = this.keys.map(() => newAttribute(field('exists', BOOLEAN, false)));
    const marked = this.keys.reduce((left: LogicalPlan, key, i) => {
      const right = readRight();
      const condition = replaceColumns(
        site.call('and', key, this.condition),
        bindings(node.right.output, right.output),
      );
      return join('exists', left, right, { condition, mark: marks[i] });
    }, node.left);
    const found = combine('or', marks, site) as Expression;
    if (node.mark) return appendColumns(marked, [{ attribute: node.mark, expression: found }]);
    return filter(marked, node.type === 'semi' ? found : site.call('not', found));
  }

  /** Numbers the rows of both sides, finds the pairs of numbers, and joins each side to those as the type demands. */
  private outer(): LogicalPlan {
    const { node, site } = this;
    const [left, right] = [node.left, node.right].map((side) => {
      const row = define('row', site.call('monotonically_increasing_id'));
      const numbered = appendColumns(side, [row]);
      return { read: share(numbered), columns: numbered.output, row: row.attribute };
    });
    const [leftRow, rightRow] = [newAttribute(left.row), newAttribute(right.row)];
    const pairs = this.pairs(left.read, right.read, [left.columns, right.columns], [left.row, right.row]);
    const on = (a: Attribute, b: Attribute) => ({ condition: site.call('=', a, b) });
    const withRight = join(
      node.type === 'right' || node.type === 'full' ? 'right' : 'inner',
      { ...pairs, output: [leftRow, rightRow] },
      right.read(right.columns),
      on(rightRow, right.row),
    );
    return join(node.type, left.read(left.columns), withRight, on(left.row, { ...leftRow, nullable: true }));
  }
}
