// DELETE, UPDATE and MERGE. One query finds the files that have a row to change, and another writes those anew.
import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { ChangeClause, RowChange } from '#planner/plan/table-change';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { JoinType, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import type { Add } from './actions.js';
import { ACTION, assignedRows, MATCHED, withAction, withColumns, withCopies } from './apply-clauses.js';
import { isEnabled } from './properties.js';
import { readStatistics } from './statistics.js';
import type { Transaction } from './transaction.js';
import { writeFiles } from './write-files.js';

export const PLACE = { file: '__pw_file', line: '__pw_row', row: '__pw_row' };

export type ChangeCounts = Record<ChangeClause['action'], number>;

const filter = (child: UnresolvedPlan, sql: string): UnresolvedPlan => ({
  kind: 'filter',
  child,
  condition: parseExpression(sql),
});

export const grouped = (
  child: UnresolvedPlan,
  keys: readonly string[],
  aggregates: readonly string[],
): UnresolvedPlan => ({
  kind: 'select',
  child,
  items: [...keys.map(parseExpression), ...aggregates.map((sql, i) => named(parseExpression(sql), `a${i}`))],
  groupBy: keys.map((key) => ({ kind: 'key', expression: parseExpression(key) })),
});

const named = (child: UnresolvedExpression, name: string): UnresolvedExpression => ({
  kind: 'alias',
  child,
  names: [name],
});

export async function changeRows(
  transaction: Transaction,
  change: RowChange,
  options?: FileOptions,
): Promise<ChangeCounts> {
  const { log, queries, columns, metaData } = transaction;
  const { clauses, alias, namespace, source } = change;
  const ofTarget = clauses.filter(({ when }) => when !== 'sourceOnly');
  const inserts = clauses.filter(({ when }) => when === 'sourceOnly');
  const target = (files: readonly Add[]): UnresolvedPlan =>
    withCopies({ kind: 'alias', child: transaction.scan(files, PLACE), name: alias, namespace }, columns.all, 'old');
  const takesAll = clauses.some(({ action, assignments }) => action !== 'delete' && !assignments);
  const incoming =
    source && withColumns(withCopies(source.rows, takesAll ? columns.all : [], 'new'), { [MATCHED]: 'true' });
  const joined = (files: readonly Add[], type: JoinType): UnresolvedPlan =>
    incoming ? { kind: 'join', type, left: target(files), right: incoming, on: source.on } : target(files);
  const decided = (rows: UnresolvedPlan) => withAction(rows, ofTarget, columns.all, source !== undefined);
  const isAmong = (action: string) =>
    `${ACTION} IN (-1${ofTarget.map((each, i) => (each.action === action ? `, ${i}` : '')).join('')})`;

  const counts: ChangeCounts = { update: 0, delete: 0, insert: 0 };
  const emptied = new Set<Add>();
  let [seen, touched, hasRepeats] = [transaction.files, [] as Add[], false];
  if (ofTarget.length > 0) {
    if (source && !isStored(source.rows)) await queries.keep(source.rows);
    // A mistake in an assignment is reported even if no row would get it.
    await queries.schema(await assignedRows(decided(joined([], 'left')), ofTarget, transaction, alias));
    const all = joined(seen, ofTarget.some(({ when }) => when === 'targetOnly') ? 'left' : 'inner');
    const [{ condition }] = ofTarget;
    const rows = decided(!source && condition ? { kind: 'filter', child: all, condition } : all);
    const tallies = [`count_if(${isAmong('update')})`, `count_if(${isAmong('delete')})`];
    const byRow = grouped(rows, [PLACE.file, PLACE.row], [...tallies, 'count(*)']);
    const byFile = source
      ? grouped(byRow, [PLACE.file], ['sum(a0)', 'count_if(a1 > 0)', 'max(a2)', 'max(a0 + a1)'])
      : grouped(rows, [PLACE.file], tallies);
    if (await queries.isVolatile(byFile)) throw volatileChoice();
    const found = new Map((await queries.rows(byFile)).map(([name, ...numbers]) => [name, numbers as number[]]));
    const matched = clauses.filter(({ when }) => when === 'matched');
    const onlyDeletes = matched.length === 1 && matched[0].action === 'delete' && !matched[0].condition;
    seen = seen.filter(({ path }) => found.has(log.locate(path)));
    touched = seen.filter((file) => {
      const [updated, deleted, matches = 1, changes = 1] = found.get(log.locate(file.path)) as number[];
      if (changes > 1 && !onlyDeletes) throw ambiguousMerge();
      counts.update += updated;
      counts.delete += deleted;
      if (deleted + (file.deletionVector?.cardinality ?? 0) === readStatistics(file.stats, []).rowCount)
        emptied.add(file);
      hasRepeats ||= matches > 1;
      return updated + deleted > 0;
    });
  }

  transaction.remove(touched);
  const rewritten = touched.filter((file) => !emptied.has(file));
  let keptRows = 0;
  if (rewritten.length > 0) {
    let rows = decided(joined(rewritten, 'left'));
    if (hasRepeats) {
      const rank = `row_number() OVER (PARTITION BY ${PLACE.file}, ${PLACE.row} ORDER BY ${ACTION} NULLS LAST)`;
      rows = filter(withColumns(rows, { __pw_rank: rank }), '__pw_rank = 1');
    }
    const kept = filter(rows, `${ACTION} IS NULL OR ${isAmong('update')}`);
    keptRows = await writeFiles(transaction, await assignedRows(kept, ofTarget, transaction, alias), options);
  }
  // The feed can be told from whole files that come and go, but rows that are written again need files of its own.
  if (keptRows > 0 && isEnabled(metaData, 'delta.enableChangeDataFeed'))
    throw log.error('DELTA_UNSUPPORTED_FEATURES_FOR_WRITE', 'has a change data feed, which Partwise cannot write');
  if (incoming && inserts.length > 0) {
    const unmatched: UnresolvedPlan = {
      kind: 'join',
      type: 'anti',
      left: incoming,
      right: target(seen),
      on: source.on,
    };
    const rows = filter(withAction(unmatched, inserts, columns.all, false), `${ACTION} IS NOT NULL`);
    counts.insert = await writeFiles(transaction, await assignedRows(rows, inserts, transaction, alias), options);
  }
  return counts;
}

const isStored = (rows: UnresolvedPlan): boolean =>
  rows.kind === 'alias' || rows.kind === 'closed' ? isStored(rows.child) : ['files', 'memory'].includes(rows.kind);

const ambiguousMerge = () =>
  new PartwiseError(
    'DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE',
    'Several rows of the source would change the same row of the table. Keep one source row for each key.',
  );

const volatileChoice = () =>
  new PartwiseError(
    'DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED',
    'The rows to change are chosen twice, so no condition can call a function such as rand(), nor can a source that does not fit in memory.',
  );
