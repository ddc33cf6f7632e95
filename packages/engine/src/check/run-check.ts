import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseTableSchema } from '#planner/sql/parse';
import type { Actions, Checks } from '../api/actions.js';
import type { CheckOptions, CheckReport, RuleReport } from '../api/check-report.js';
import { wholeNumber } from '../api/plan-verbs.js';
import { columnNamed } from '../api/rewrite-columns.js';
import type { JobWarning } from '../backend/metrics.js';
import { ddlOf } from '../column/define-schema.js';
import { call, wrongArgument } from '../column/expressions.js';
import { bindRules, isTableRule } from './bind-rule.js';
import { expectSchema } from './expect-schema.js';
import type { Search } from './find-examples.js';
import { CORRUPT_RECORD, countMalformedElsewhere, openInput } from './open-input.js';
import { type ParsedRule, parseRules } from './parse-rules.js';
import { filesOf, replaceFiles } from './place-rows.js';
import { outputsOf, quarantine, refuseChance, WELL_FORMED } from './quarantine.js';
import { Totals } from './queries.js';
import { countOutcomes, NO_ROWS, reportOn } from './test-rules.js';

const EXAMPLES = 5;
/** A schema needs at least one. */
const NO_COLUMNS = '_c0 string';

export const check: Checks['check'] = (actions, plan, rules, options) =>
  runCheck(actions, plan, parseRules(rules), options);

/** An empty text file has no columns to infer, but its rows can still be counted. */
export async function runCheck(
  actions: Actions,
  source: UnresolvedPlan,
  rules: readonly ParsedRule[],
  options: CheckOptions = {},
): Promise<CheckReport> {
  return checkRows(actions, source, rules, options).catch((error) => {
    const files = filesOf(source)?.reference;
    if (error.code !== 'UNABLE_TO_INFER_SCHEMA' || !files) throw error;
    const schema = options.expectSchema === undefined ? NO_COLUMNS : ddlOf(options.expectSchema);
    const declared = replaceFiles(source, actions.catalog.withOptions(files, { ...files.options, schema }));
    return checkRows(actions, declared, rules, options).catch((next) => {
      throw next.code?.startsWith('UNRESOLVED_COLUMN') ? error : next;
    });
  });
}

async function checkRows(
  actions: Actions,
  source: UnresolvedPlan,
  given: readonly ParsedRule[],
  { strict = false, examples = EXAMPLES, parameters, expectSchema: ddl, passed, failed, ...options }: CheckOptions,
): Promise<CheckReport> {
  if (given.length === 0 && ddl === undefined) throw wrongArgument('at least one rule', given);
  const expected = ddl === undefined ? undefined : parseTableSchema(ddlOf(ddl));
  const outputs = outputsOf({ passed, failed }, source);
  // Only the pass that counts gives warnings, or each would come again with every query.
  const quiet = { ...options, onWarning: undefined };
  const search: Search = { actions, options: quiet, strict, wanted: wholeNumber(examples, 0) };

  const needs = { setsMalformedAside: failed !== undefined, exactSchema: expected !== undefined, expected };
  const input = await openInput(search, source, needs);
  const totals = new Totals();
  const expectation = expected && expectSchema(input, expected, totals);
  const { plan } = expectation ?? input;
  const own = bindRules(given, input.schema, actions.catalog, parameters);
  const rules = expectation ? [expectation.rule, ...own] : own;
  if (outputs) refuseChance(source, rules, actions.catalog);

  let malformed = 0;
  const onWarning = (warning: JobWarning) => {
    const isMalformed = warning.code === 'MALFORMED_RECORDS';
    if (isMalformed) malformed = warning.count;
    if (!isMalformed || !input.records) options.onWarning?.(warning);
  };
  const { rowCount, outcomes } = await countOutcomes(
    { actions, options: { ...quiet, onWarning } },
    plan,
    rules,
    totals,
  );
  const untested = rowCount === 0 ? own.filter((rule) => !isTableRule(rule)).length : 0;
  if (untested > 0) {
    const message = `${NO_ROWS} To insist on some, add the rule count(*) > 0.`;
    options.onWarning?.({ code: 'NO_ROWS', count: untested, message });
  }

  const reports = await reportOn(plan, outcomes.slice(expectation ? 1 : 0), search);
  if (expectation) {
    const [counts] = await reportOn(plan, outcomes.slice(0, 1), { ...search, wanted: 0 });
    reports.unshift(await expectation.explain(counts, rowCount, search));
  }
  const ofRecords = input.records && (await checkRecords(input.records, search));
  const setAside = ofRecords?.failed ?? 0;
  if (ofRecords) malformed = setAside;
  else malformed ||= await countMalformedElsewhere(search, source);
  if (ofRecords && setAside > 0) reports.push(ofRecords);

  const split = { plan, rules, expectation, records: input.records, total: rowCount + setAside };
  return {
    ok: reports.every(({ ok, severity }) => ok || severity === 'warn'),
    strict,
    rowCount,
    rules: reports,
    ...(malformed > 0 && { malformed }),
    ...(outputs && { written: await quarantine(split, outputs, search) }),
  };
}

async function checkRecords(records: UnresolvedPlan, search: Search): Promise<RuleReport> {
  const condition = call('isnull', columnNamed(CORRUPT_RECORD));
  const rule = { name: WELL_FORMED, condition, leniency: {}, aggregates: [] };
  const { outcomes } = await countOutcomes(search, records, [rule], new Totals());
  const [report] = await reportOn(records, outcomes, search);
  return report;
}
