// Writes the rules that a profile suggests. It leaves out exact bounds, which tomorrow's rows would break.
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import { isIntegral, isNumeric, quoteIfNeeded, quoteName } from '#planner/types/data-type';
import type { PathProfile } from '../api/profile-report.js';
import type { Runner } from '../check/queries.js';
import { check } from '../check/run-check.js';
import { printable } from '../display/printable.js';
import { valueText } from '../display/value-text.js';
import { driftLines } from './describe-profile.js';
import type { PathNode } from './path-nodes.js';
import type { ProfiledPath } from './run-profile.js';

type Condition = (value: string) => string;

/** With fewer values than this, that all differ or have one length says little. */
const SEVERAL = 10;
/** With so many, a column whose values all differ is a key whatever its name. */
const MANY = 1000;
/** A set of values looks closed when each comes this often, on average. */
const REPEATS = 5;
const LONGEST_LISTED = 40;
const KEY_NAME = /(^|[^a-z])(id|key|uuid|code|email|number|no)$/i;

/** A file of rules, all of which hold. Some figures are estimates, so the rules are tried before they are given. */
export async function suggestRules({ actions, options }: Runner, plan: UnresolvedPlan, paths: readonly ProfiledPath[]) {
  const profiles = new Map(paths.map(({ node, profile }) => [node, profile]));
  const candidates = [
    ['has rows', 'count(*) > 0'],
    ...paths.flatMap(({ node, profile }, i) => {
      if (!node || profile.count === profile.nulls || node.type.kind === 'unreadable') return [];
      const label =
        node.path.replace(/[^\p{L}\d_]+/gu, '.').replace(/^\.|\.$/g, '') + (node.step === 'element' ? ' element' : '');
      const mayLackParent = typeof node.step === 'object' && node.parent && ancestorIsNull(node.parent, profiles);
      const present = within(node, (value) => `${value} IS NOT NULL`, mayLackParent);
      return Object.entries({
        present: profile.nulls === 0 && node.step !== 'key' && present,
        unique: isKey(node, profile, i === 0) && within(node, (value) => `unique(${value})`),
        ...Object.fromEntries(conditionsOf(node, profile).map(([what, condition]) => [what, within(node, condition)])),
      }).flatMap(([what, sql]) => (sql && sql === printable(sql) ? [[`${label} ${what}`.trim(), sql]] : []));
    }),
  ];
  const { rules } = await check(
    actions,
    plan,
    candidates.map(([, sql]) => sql),
    { ...options, examples: 0 },
  );
  const remarks = paths.flatMap(({ profile }) => driftLines(profile)).map((line) => `# ${printable(line)}\n`);
  return [...remarks, ...candidates.flatMap(([name, sql], i) => (rules[i].ok ? `${name}: ${sql}\n` : []))].join('');
}

function conditionsOf({ type }: PathNode, profile: PathProfile): [string, Condition][] {
  const { min, max, length, distinct = 0, commonest = [], count, nulls, drift } = profile;
  const present = count - nulls;
  if (isNumeric(type)) {
    const sign = Number(min) > 0 ? '> 0' : Number(min) === 0 ? '>= 0' : Number(max) < 0 ? '< 0' : undefined;
    return sign ? [['sign', (value) => `${value} ${sign}`]] : [];
  }
  if (!length || (length.min === 0 && type.kind !== 'string')) return [];
  if (type.kind === 'array' || type.kind === 'map') {
    const size = length.min === length.max && length.min > 1 && present >= SEVERAL ? `= ${length.min}` : '> 0';
    return [['size', (value) => `size(${value}) ${size}`]];
  }
  const isSet = commonest.length === distinct && present >= REPEATS * distinct && length.max <= LONGEST_LISTED;
  if (type.kind !== 'string' || drift || !isSet) return [];
  const list = commonest.map(({ value }) => valueText(value)).sort();
  return [['known', (value) => `${value} IN (${list.join(', ')})`]];
}

function isKey(
  { type, isRepeated, path }: PathNode,
  { count, nulls, distinct = 0, approximate }: PathProfile,
  isFirst: boolean,
) {
  const mayAllDiffer = distinct >= (approximate.includes('distinct') ? 0.9 * count : count);
  const isLikely = KEY_NAME.test(path.replace(/(?<=[a-z])(?=[A-Z])/g, '_')) || count >= (isFirst ? SEVERAL : MANY);
  return !isRepeated && (isIntegral(type) || type.kind === 'string') && nulls === 0 && mayAllDiffer && isLikely;
}

/** Whether a struct that leads to a field is ever NULL, which makes the field NULL too. */
const ancestorIsNull = (struct: PathNode, profiles: ReadonlyMap<PathNode | undefined, PathProfile>): boolean =>
  profiles.get(struct)?.nulls !== 0 ||
  (typeof struct.step === 'object' && struct.parent !== undefined && ancestorIsNull(struct.parent, profiles));

/** SQL that puts the condition to each of the path's values. `isOptional` excuses a field whose struct is NULL. */
function within({ parent, step }: PathNode, condition: Condition, isOptional = false): string {
  if (typeof step === 'object') {
    if (!parent) return condition(columnText(step.field));
    const excuse = (struct: string) => (isOptional ? `${struct} IS NULL OR ` : '');
    return within(parent, (struct) => excuse(struct) + condition(`${struct}.${quoteIfNeeded(step.field)}`));
  }
  const name = variableFor(parent);
  const listOf = (value: string) => (step === 'element' ? value : `map_${step}s(${value})`);
  return within(parent as PathNode, (value) => `forall(${listOf(value)}, ${name} -> ${condition(name)})`);
}

function variableFor(parent: PathNode | undefined): string {
  let depth = 0;
  for (let node = parent; node; node = node.parent) if (typeof node.step === 'string') depth++;
  return 'xyz'[depth] ?? `x${depth}`;
}

/** A column named `null` or `not` needs quotes too. */
function columnText(name: string): string {
  try {
    const node = parseExpression(`${quoteIfNeeded(name)} IN (1)`);
    if (node.kind === 'call' && node.args[0].kind === 'name') return quoteIfNeeded(name);
  } catch {}
  return quoteName(name);
}
