// Splits the rows between two outputs. Each is a job of its own, so a row's fate must depend on the row alone.
import { resolve } from 'node:path';
import { nodesOf } from '#planner/analysis/bind-names';
import { PartwiseError } from '#planner/errors';
import { maskSecrets } from '#planner/mask-secrets';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { connect } from '#planner/sql/trees';
import { arrayType, BIGINT, STRING } from '#planner/types/data-type';
import type { OutputRequest } from '#worker/entry/tables';
import { outputRequest } from '../api/actions.js';
import type { Catalog } from '../api/catalog.js';
import type { CheckOptions, CheckReport } from '../api/check-report.js';
import { invalidArgument } from '../api/file-options.js';
import { aliased, castTo, columnNamed } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { type BoundRule, breaks, isTableRule } from './bind-rule.js';
import type { Expectation } from './expect-schema.js';
import type { Search } from './find-examples.js';
import { reorders, volatileCalls } from './inspect-rule.js';
import { CORRUPT_RECORD } from './open-input.js';
import { invalidRule } from './parse-rules.js';
import { PROVENANCE, tracedInput } from './place-rows.js';
import { filtered, sorted, withColumns, without } from './queries.js';

export type Outputs = { readonly [Side in 'passed' | 'failed']?: OutputRequest };

export interface Split {
  readonly plan: UnresolvedPlan;
  readonly rules: readonly BoundRule[];
  readonly expectation: Expectation | undefined;
  readonly records: UnresolvedPlan | undefined;
  /** How many rows the two outputs must have between them. */
  readonly total: number;
}

export const WELL_FORMED = 'well-formed';
const ADDED = ['_rules', '_file', '_line'];
const NOWHERE = [castTo(operand(null), STRING), castTo(operand(null), BIGINT)];

/** Undefined when neither is asked for. */
export function outputsOf(given: Pick<CheckOptions, keyof Outputs>, input: UnresolvedPlan): Outputs | undefined {
  const taken = [...nodesOf(input)].flatMap((node) => (node.kind === 'files' ? node.reference.paths : []));
  const outputs = (['failed', 'passed'] as const).flatMap((side) => {
    if (given[side] === undefined) return [];
    const request = outputRequest(given[side], side);
    if (taken.some((path) => resolve(path) === resolve(request.path)))
      throw invalidArgument(`The ${side} rows need a path of their own, and ${maskSecrets(request.path)} is in use.`);
    if (request.mode?.toLowerCase() === 'ignore') throw invalidArgument(`The mode ignore could lose the ${side} rows.`);
    taken.push(request.path);
    return [[side, request.mode ? request : { ...request, mode: 'overwrite', sparesOtherFiles: true }]];
  });
  return outputs.length > 0 ? Object.fromEntries(outputs) : undefined;
}

export function refuseChance(input: UnresolvedPlan, rules: readonly BoundRule[], catalog: Catalog): void {
  const filters = [...nodesOf(input)].flatMap((node) => (node.kind === 'filter' ? node.condition : []));
  const [culprit] = [
    ...rules.flatMap((rule) => (isTableRule(rule) ? [] : volatileCalls(rule.condition, catalog))),
    ...filters.flatMap((condition) => volatileCalls(condition, catalog)).filter(({ args }) => args.length === 0),
  ];
  if (culprit)
    throw invalidRule(`Rows cannot be split by ${culprit.name}(), which could send one to both outputs or to neither.`);
}

export async function quarantine(split: Split, outputs: Outputs, search: Search): Promise<CheckReport['written']> {
  const { actions, options, strict } = search;
  const { expectation, records, total } = split;
  const rules = split.rules.filter((rule) => !isTableRule(rule));
  const traced = await tracedInput(search, split.plan);
  const names = rules.map((_, i) => `rule$${i}`);
  const conditions = rules.map(({ condition }) => condition);
  const tested = withColumns(traced?.plan ?? split.plan, names, conditions);
  const broken = names.map((name) => breaks(columnNamed(name), strict));
  const fails = connect('or', [operand(false), ...broken.filter((_, i) => !rules[i].leniency.severity)]);
  const helpers = [...names, ...Object.values(PROVENANCE)];
  const rowsWhere = (condition: Expression) =>
    traced && conditions.some(reorders)
      ? sorted(filtered(tested, condition), traced.place)
      : filtered(tested, condition);

  async function failedRows(): Promise<UnresolvedPlan> {
    const reasons = call('array', ...rules.map(({ name }, i) => call('when', broken[i], operand(name))));
    const list = call('array_compact', castTo(reasons, arrayType(STRING)));
    const rows = without(withColumns(rowsWhere(fails), ADDED, [list, ...(traced?.place ?? NOWHERE)]), helpers);
    const left = expectation?.asRead(rows) ?? rows;
    if (!records) return left;
    const source = await tracedInput(search, records);
    const text = columnNamed(CORRUPT_RECORD);
    const values = [call('array', operand(WELL_FORMED)), ...(source?.place ?? NOWHERE)];
    const right: UnresolvedPlan = {
      kind: 'select',
      child: filtered(source?.plan ?? records, call('isnotnull', text)),
      items: [...values.map((value, i) => aliased(value, ADDED[i])), text],
    };
    const byName = { allowMissing: true };
    const all: UnresolvedPlan = { kind: 'setOperation', operator: 'union', all: true, left, right, byName };
    return source ? sorted(all, ADDED.slice(1).map(columnNamed)) : all;
  }

  // The failed rows go first: if they cannot be kept, nothing is handed on.
  const failed = outputs.failed && (await actions.write(await failedRows(), outputs.failed, options)).rowCount;
  const sound = without(rowsWhere(call('not', fails)), helpers);
  const passed =
    outputs.passed && (await actions.write(expectation?.typed(sound) ?? sound, outputs.passed, options)).rowCount;
  if (passed !== undefined && failed !== undefined && passed + failed !== total) {
    const reason = `The input changed during the check: it had ${total} records, and ${passed + failed} were written.`;
    throw new PartwiseError('INPUT_CHANGED', reason);
  }
  return { ...(passed !== undefined && { passed }), ...(failed !== undefined && { failed }) };
}
