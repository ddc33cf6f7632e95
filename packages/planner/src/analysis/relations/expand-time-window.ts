// A call of `window` or `session_window` in a SELECT becomes a column of that name in its input, as in Spark.
import type { UnresolvedCall, UnresolvedExpression, UnresolvedWindow } from '../../plan/unresolved-expression.js';
import type { Select } from '../../plan/unresolved-plan.js';
import { mapUnresolvedExpression, mapUnresolvedPlan } from '../../plan/walk-unresolved.js';
import { INT, STRING } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { type Relation, sameName } from '../relation.js';
import { resolveLateralView } from '../resolve-generator.js';
import { resolveWithColumns } from './edit-columns.js';
import { resolveFilter } from './resolve-rows.js';

const isTimeWindow = (expression: UnresolvedExpression): expression is UnresolvedCall =>
  expression.kind === 'call' && !expression.over && ['window', 'session_window'].includes(expression.name);

const call = (name: string, ...args: UnresolvedExpression[]): UnresolvedCall => ({ kind: 'call', name, args });
const column = (...parts: string[]): UnresolvedExpression => ({ kind: 'name', parts });

const spelling = (written: UnresolvedCall) =>
  JSON.stringify(written, (key, value) => {
    if (key === 'origin' || key === 'from') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });

export function expandTimeWindow(select: Select, input: Relation, environment: Environment): [Select, Relation] {
  const calls: UnresolvedCall[] = [];
  const map = {
    plan: <Plan>(plan: Plan) => plan,
    expression(expression: UnresolvedExpression): UnresolvedExpression {
      if (!isTimeWindow(expression)) return mapUnresolvedExpression(expression, map);
      calls.push(expression);
      return { ...column(expression.name), origin: expression.origin };
    },
  };
  const replaced = mapUnresolvedPlan(select, map) as Select;
  const [found] = calls;
  if (!found) return [select, input];
  const other = calls.find((each) => spelling(each) !== spelling(found));
  if (other) throw analysisError('MULTIPLE_TIME_WINDOWS', 'A SELECT can have only one time window.', other.origin);

  const { name } = found;
  const view = {
    kind: 'lateralView',
    child: select.child,
    call: found,
    outer: false,
    alias: name,
    columns: [],
  } as const;
  const { plan, columns } =
    name === 'window' ? resolveLateralView(view, input, environment) : sessions(select, found, input, environment);
  const items = replaced.items.map((item) =>
    item.kind === 'star' && item.qualifier.length === 0 ? { ...item, except: [...(item.except ?? []), [name]] } : item,
  );
  const kept = input.columns.filter((each) => !sameName(each.name, name));
  return [
    { ...replaced, items },
    { plan, columns: [...kept, ...columns.slice(-1)], hidden: input.hidden },
  ];
}

/** Within the other keys and in order of time, a row begins a session unless an earlier row's span reaches it. */
function sessions(select: Select, found: UnresolvedCall, input: Relation, environment: Environment): Relation {
  const { child, groupBy = [] } = select;
  let relation = input;
  const add = (name: string, value: UnresolvedExpression) => {
    relation = resolveWithColumns(
      { kind: 'withColumns', child, names: [name], values: [value] },
      relation,
      environment,
    );
    return column(name);
  };
  const span = add('session span', found);
  const [start, end] = ['start', 'end'].map((field) => column('session span', field));
  relation = resolveFilter({ kind: 'filter', child, condition: call('>', end, start) }, relation, environment);
  if (groupBy.length === 0) {
    add(found.name, span);
    return relation;
  }

  const aliased = (key: UnresolvedExpression) => {
    if (key.kind === 'literal' && key.type.kind === 'int') return select.items[Number(key.value) - 1] ?? key;
    if (key.kind !== 'name' || input.columns.some(({ name }) => sameName(name, key.parts[0]))) return key;
    return select.items.find((item) => item.kind === 'alias' && sameName(item.names[0], key.parts[0])) ?? key;
  };
  const keys = groupBy
    .flatMap((item) => (item.kind === 'key' ? [aliased(item.expression)] : []))
    .map((key) => (key.kind === 'alias' ? key.child : key))
    .filter((key) => !isTimeWindow(key));
  const byTime = { partitionBy: keys, orderBy: [{ expression: start, descending: false, nullsFirst: true }] };
  const earlier: UnresolvedWindow['frame'] = {
    unit: 'rows',
    start: { kind: 'unboundedPreceding' },
    end: { kind: 'preceding', offset: { kind: 'literal', type: INT, value: 1 } },
  };
  const reach = add('session reach', { ...call('max', end), over: { ...byTime, frame: earlier } });
  const number = add('session number', { ...call('count_if', call('>', start, reach)), over: byTime });
  const over = { partitionBy: [...keys, number], orderBy: [] };
  const label = (value: string): UnresolvedExpression => ({ kind: 'literal', type: STRING, value });
  const bounds = [label('start'), { ...call('min', start), over }, label('end'), { ...call('max', end), over }];
  add(found.name, call('named_struct', ...bounds));
  return relation;
}
