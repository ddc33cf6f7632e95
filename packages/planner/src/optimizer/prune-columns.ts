import { idsOf, ONE_ROW, pickColumns } from '../plan/build-plan.js';
import type { Attribute } from '../plan/expression.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { columnsOf } from '../plan/walk-expression.js';
import { expressionsOf } from '../plan/walk-plan.js';

type Ids = ReadonlySet<number>;

/** Drops every column that nothing above it reads, and the work that only such columns need. */
export function pruneColumns(plan: LogicalPlan): LogicalPlan {
  const { output } = plan;
  return { kind: 'project', child: prune(plan, idsOf(output)), output, expressions: output };
}

/** The result gives at least the needed columns. */
function prune(plan: LogicalPlan, needed: Ids): LogicalPlan {
  const isNeeded = ({ id }: Attribute) => needed.has(id);
  const output = plan.output.filter(isNeeded);
  /** Keeps the items that stand beside needed columns, the first of which is at `offset` in the output. */
  const keep = <Item>(items: readonly Item[], offset = 0) => items.filter((_, i) => isNeeded(plan.output[offset + i]));
  switch (plan.kind) {
    case 'range':
      return plan;
    case 'scan': {
      const { file, line } = plan.provenance ?? {};
      if (!file || !line || !(isNeeded(file) || isNeeded(line))) return { ...plan, output, provenance: undefined };
      return {
        ...plan,
        output: plan.output.filter((each) => isNeeded(each) || each.id === file.id || each.id === line.id),
      };
    }
    case 'values':
      return { ...plan, output, rows: plan.rows.map((row) => keep(row)) };
    case 'project': {
      const expressions = keep(plan.expressions);
      const child = prune(plan.child, idsOf(columnsOf(expressions)));
      const passes = expressions.every((each, i) => each.kind === 'column' && each.id === output[i].id);
      return passes ? child : { ...plan, child, output, expressions };
    }
    case 'filter':
      return { ...plan, output, child: prune(plan.child, readBy(plan, needed)) };
    case 'generate': {
      const kept = keep(plan.kept);
      const child = prune(plan.child, readBy(plan, needed));
      return { ...plan, child, kept, output: [...kept, ...plan.output.slice(plan.kept.length)] };
    }
    case 'expand': {
      const node = { ...plan, output, projections: plan.projections.map((row) => keep(row)) };
      return { ...node, child: prune(plan.child, readBy(node)) };
    }
    case 'aggregate': {
      const keyCount = plan.keys.length;
      const kept = plan.output.filter((each, i) => i < keyCount || isNeeded(each));
      const node = { ...plan, output: kept, aggregates: keep(plan.aggregates, keyCount) };
      return kept.length === 0 ? ONE_ROW : { ...node, child: prune(plan.child, readBy(node)) };
    }
    case 'window': {
      const offset = plan.child.output.length;
      const node = { ...plan, functions: keep(plan.functions, offset) };
      if (node.functions.length === 0) return prune(plan.child, needed);
      const child = pruneExactly(plan.child, readBy(node, needed));
      return { ...node, child, output: [...child.output, ...plan.output.slice(offset).filter(isNeeded)] };
    }
    case 'sort':
    case 'repartition': {
      const child = pruneExactly(plan.child, readBy(plan, needed));
      return { ...plan, child, output: child.output };
    }
    case 'limit': {
      const child = prune(plan.child, needed);
      return { ...plan, child, output: child.output };
    }
    case 'join':
      return pruneJoin({ ...plan, output }, needed);
    case 'union': {
      const children = plan.children.map((child) => {
        const columns = keep(child.output);
        return pickColumns(prune(child, idsOf(columns)), columns);
      });
      return { ...plan, children, output };
    }
  }
}

function pruneJoin(plan: Join, needed: Ids): LogicalPlan {
  const servesSubquery = plan.mark !== undefined || plan.type === 'single';
  const leftIds = idsOf(plan.left.output);
  if (servesSubquery && plan.output.every(({ id }) => leftIds.has(id))) return prune(plan.left, needed);
  const read = readBy(plan, needed);
  return { ...plan, left: pruneExactly(plan.left, read), right: pruneExactly(plan.right, read) };
}

const readBy = (node: LogicalPlan, passed: Ids = new Set()): Ids =>
  new Set([...passed, ...idsOf(columnsOf(expressionsOf(node)))]);

/** For a node that holds or moves its input, where each spare column costs. */
function pruneExactly(plan: LogicalPlan, needed: Ids): LogicalPlan {
  const pruned = prune(plan, needed);
  const columns = pruned.output.filter(({ id }) => needed.has(id));
  return pickColumns(pruned, columns);
}
