// One aggregation measures all the paths. It is plain SQL, so that every back end can run it.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { typeName } from '#planner/types/data-type';
import type { Actions, Checks } from '../api/actions.js';
import { limited } from '../api/plan-verbs.js';
import type { PathProfile, Profile } from '../api/profile-report.js';
import { aliased, columnNamed, reachColumns } from '../api/rewrite-columns.js';
import { COUNT_ROWS } from '../check/bind-rule.js';
import { openInput } from '../check/open-input.js';
import { type PlacedInput, tracedInput } from '../check/place-rows.js';
import { fieldOf, type Runner, rowsOf, select, Totals, withColumns } from '../check/queries.js';
import { call, operand } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';
import { asUsual, isNestedKind, watchDrift } from './drift.js';
import { measurePath, standIn } from './measure-path.js';
import { mapValues, nodesOf, type PathNode, withParts } from './path-nodes.js';

export interface ProfiledPath {
  /** Undefined inside a path that drifts, where SQL cannot simply name it. */
  readonly node?: PathNode;
  readonly profile: PathProfile;
}

interface Survey extends Runner {
  readonly plan: UnresolvedPlan;
  readonly traced: PlacedInput | undefined;
  readonly rowCount: number;
  readonly isText: boolean;
}

/** A path's sample has about this many values, or fewer where the paths are so many that all would pass the second. */
const [SAMPLE, ALL_SAMPLES] = [10_000, 2_000_000];
/** The rows that tell how long arrays tend to be. */
const HEAD_ROWS = 1000;
/** Each value draws a lot below this. */
const LOTS = 2 ** 30;

export const profile: Checks['profile'] = async (actions, plan, options) =>
  reportOf(await profilePaths(actions, plan, options));

export const reportOf = ({ rowCount, paths }: Awaited<ReturnType<typeof profilePaths>>): Profile => ({
  rowCount,
  paths: paths.map(({ profile }) => profile),
});

export async function profilePaths(actions: Actions, source: UnresolvedPlan, options: ActionOptions = {}) {
  const runner = { actions, options: { ...options, onWarning: undefined } };
  const opened = await openInput(runner, source, { exactSchema: true });
  const { input: plan, values } = reachColumns(opened.plan, opened.schema);
  const rowCount = opened.rowCount ?? ((await rowsOf(runner, select(plan, [COUNT_ROWS])))[0][0] as number);
  const survey = { ...runner, plan, traced: await tracedInput(runner, plan), rowCount, isText: !!opened.inferredWith };
  const nodes = nodesOf(opened.schema, values);
  return { rowCount, paths: nodes.length > 0 ? await withDriftOpened(survey, nodes, options) : [] };
}

/** A stray value makes a string of a whole array or object. Its parts then take one more pass. */
async function withDriftOpened(survey: Survey, nodes: readonly PathNode[], options = survey.options) {
  const paths: ProfiledPath[] = [];
  for (const [i, profile] of (await measure(survey, nodes, options)).entries()) {
    paths.push({ node: nodes[i], profile });
    if (!profile.drift || !isNestedKind(profile.drift.usual)) continue;
    const usual = await asUsual(survey, survey.plan, nodes[i], profile.drift.usual);
    const parts = usual.type.kind === 'string' ? [] : await withDriftOpened(survey, withParts(usual));
    paths.push(...parts.slice(1).map(({ profile }) => ({ profile })));
  }
  return paths;
}

async function measure(survey: Survey, nodes: readonly PathNode[], options: ActionOptions): Promise<PathProfile[]> {
  const { actions, traced, rowCount } = survey;
  const { rows, columns, lot } = sideBySide(survey, nodes);
  const widths = await widthsOf(survey, nodes);
  const wanted = Math.min(SAMPLE, ALL_SAMPLES / nodes.length);
  const totals = new Totals();
  const pending = nodes.map(({ type, isRepeated }, i) => {
    const share = Math.min(1, wanted / (rowCount * widths[i]));
    const isSampled = totals.column(call('<', lot, operand(Math.ceil(share * LOTS))));
    const mayDrift = survey.isText && type.kind === 'string';
    return {
      measured: measurePath({ type, value: columns[i], isSampled, most: isRepeated ? Infinity : rowCount }, totals),
      drift: mayDrift ? watchDrift(columns[i], traced, totals) : undefined,
    };
  });
  await totals.run({ actions, options }, rows);

  const inside = new Map<PathNode | undefined, number>();
  return nodes.map((node, i) => {
    const [measured, drift] = [pending[i].measured(), pending[i].drift?.()];
    inside.set(node, measured.inside);
    const count = inside.get(node.parent) ?? rowCount;
    const nulls = node.type.kind === 'unreadable' ? 0 : count - measured.present;
    const counts = { count, nulls, nullShare: nulls / (count || 1) };
    return { path: node.path, type: typeName(node.type), ...counts, ...measured.figures, ...(drift && { drift }) };
  });
}

/**
 * Gives each path a column. A row becomes as many rows as its longest path has values, and the shorter ones are padded
 * with NULL, which aggregates skip. Lots are drawn from places, so that the sample does not depend on the partitions.
 */
function sideBySide({ plan, traced }: Survey, nodes: readonly PathNode[]) {
  const names = nodes.map((_, i) => `path$${i}`);
  const values = nodes.map((node) => mapValues(node, (value) => standIn(value, node.type)));
  const child = traced?.plan ?? withColumns(plan, ['row$'], [call('monotonically_increasing_id')]);
  const place = traced?.place ?? [columnNamed('row$')];
  const lotOf = (...more: Expression[]) =>
    call('&', call('hash', call('hash', place[0]), ...place.slice(1), ...more), operand(LOTS - 1));
  if (!nodes.some(({ isRepeated }) => isRepeated))
    return { rows: withColumns(child, names, values), columns: names.map(columnNamed), lot: lotOf() };

  const arrays = values.map((value, i) =>
    nodes[i].isRepeated ? call('coalesce', value, call('array')) : call('array', value),
  );
  const zipped = call('posexplode', call('arrays_zip', ...names.map(columnNamed)));
  const items: Expression[] = [...place, { kind: 'alias', child: zipped, names: ['position$', 'paths$'] }];
  const lists: UnresolvedPlan = {
    kind: 'select',
    child,
    items: [...place, ...arrays.map((each, i) => aliased(each, names[i]))],
  };
  const rows: UnresolvedPlan = { kind: 'select', child: lists, items };
  return {
    rows,
    columns: names.map((name) => fieldOf(columnNamed('paths$'), name)),
    lot: lotOf(columnNamed('position$')),
  };
}

/** About how many values each path has in a row, and at least 1. */
async function widthsOf(survey: Survey, nodes: readonly PathNode[]): Promise<number[]> {
  const repeated = nodes.filter(({ isRepeated, type }) => isRepeated && type.kind !== 'unreadable');
  const means = repeated.map(({ values }) => call('avg', call('greatest', call('size', values), operand(0))));
  const [found] = means.length > 0 ? await rowsOf(survey, select(limited(survey.plan, HEAD_ROWS), means)) : [[]];
  return nodes.map((node) => Math.max(1, Number(found[repeated.indexOf(node)] ?? 1)));
}
