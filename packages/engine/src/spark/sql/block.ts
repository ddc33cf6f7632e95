// A query in the making. A clause is added to it where SQL's order of clauses allows, and otherwise to a query over it.
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteName } from '#planner/types/data-type';
import { clause, words } from './print-expression.js';

/** How far the text has come. Up to `filtered` it is what follows FROM, and after that a query. */
const STAGES = ['table', 'aliased', 'joined', 'expanded', 'filtered', 'selected', 'sorted', 'whole', 'piped'] as const;
export type Stage = (typeof STAGES)[number];

/** Where the columns of a DataFrame are, for `df.col(name)`. */
export interface Lineage {
  readonly qualifier?: string;
  /** Plan nodes between here and there. In a self-join the nearer one is meant, and NaN says that neither is. */
  readonly distance: number;
  /** The names, in lower case, that have come to mean something else on the way. */
  readonly redefined: readonly string[];
}

export interface Block {
  readonly stage: Stage;
  /** In a SELECT without FROM, it is empty or only lateral views. */
  readonly sql: string;
  readonly where?: string;
  /** The names of the tables whose columns may be qualified. */
  readonly qualifiers: readonly string[];
  readonly lineages: ReadonlyMap<UnresolvedPlan, Lineage>;
}

export const leaf = (stage: Stage, sql: string, qualifiers: readonly string[] = []): Block => ({
  stage,
  sql,
  qualifiers,
  lineages: new Map(),
});

export const isAtMost = (block: Block, stage: Stage) => STAGES.indexOf(block.stage) <= STAGES.indexOf(stage);

export const fromAndWhere = ({ sql, where }: Block) =>
  words(sql.startsWith('LATERAL VIEW') ? sql : clause('FROM', sql), clause('WHERE', where));

export const queryOf = (block: Block) => (isAtMost(block, 'filtered') ? `SELECT * ${fromAndWhere(block)}` : block.sql);

export const advance = (block: Block, stage: Stage, sql: string): Block => ({ ...block, stage, sql, where: undefined });

export const mapLineages = (block: Block, change: (lineage: Lineage) => Lineage): Block => ({
  ...block,
  lineages: new Map(Array.from(block.lineages, ([plan, lineage]) => [plan, change(lineage)])),
});

/** The block as one table, which hides the tables inside it. */
export function aliased(block: Block, name?: string, columns = ''): Block {
  const table = block.stage === 'table' && name !== undefined ? block.sql : `(${queryOf(block)})`;
  const renamed = mapLineages(block, (lineage) => ({ ...lineage, qualifier: name }));
  if (name === undefined) return { ...advance(renamed, 'table', table), qualifiers: [] };
  return { ...advance(renamed, 'aliased', `${table} AS ${quoteName(name)}${columns}`), qualifiers: [name] };
}

/** A subquery has one name, so it keeps a qualifier only when that is the only one. */
export const atMost = (block: Block, stage: Stage): Block =>
  isAtMost(block, stage) ? block : aliased(block, block.qualifiers.length === 1 ? block.qualifiers[0] : undefined);

/** Whether a subquery would lose qualifiers, all of which a pipe operator keeps. */
export const needsPipe = (block: Block, stage: Stage) => !isAtMost(block, stage) && block.qualifiers.length > 1;

export const piped = (block: Block, operator: string) => advance(block, 'piped', `${queryOf(block)} |> ${operator}`);

/** Adds a clause that ends a query, such as LIMIT, and that may come only after the stage `after`. */
export function ended(block: Block, after: Stage, stage: Stage, text: string): Block {
  if (needsPipe(block, after)) return piped(block, text);
  const input = atMost(block, after);
  return advance(input, stage, `${queryOf(input)} ${text}`);
}
