import { type Origin, unsupported } from '../errors.js';
import { isBuiltIn } from '../functions/registry.js';
import { withinStack } from '../limits.js';
import type { FoundTables } from '../plan/found-tables.js';
import { bindAlone, type FunctionDefinition } from '../plan/scripting.js';
import type { FileReference, MemoryTable } from '../plan/source.js';
import type { UnresolvedCall, UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { CommonTable, UnresolvedPlan } from '../plan/unresolved-plan.js';
import {
  mapFunction,
  mapUnresolvedExpression,
  mapUnresolvedPlan,
  type UnresolvedMapper,
} from '../plan/walk-unresolved.js';
import { CATALOG_NAME, type Settings } from '../settings.js';
import { analysisError } from './environment.js';
import { unboundParameter } from './expressions/resolve-expression.js';

/** By name for `:name`, and by position from 0 for `?`. */
export type Parameters = Pick<ReadonlyMap<string | number, UnresolvedExpression>, 'get'>;

export interface NameBindings {
  /** By lower-case name. */
  readonly views: ReadonlyMap<string, UnresolvedPlan>;
  readonly parameters?: Parameters;
  readonly settings: Settings;
  /** The file format that a name stands for, if any. */
  formatOf(name: string, origin?: Origin): string | undefined;
}

/** Fixes what a query means at the moment it is given: later changes to views and settings do not reach it. */
export function bindNames(plan: UnresolvedPlan, bindings: NameBindings): UnresolvedPlan {
  const { views, parameters, settings, formatOf } = bindings;
  const binder = (commonTables: ReadonlySet<string>): UnresolvedMapper => {
    const mapper: UnresolvedMapper = {
      plan(node) {
        if (node.kind === 'closed') return node;
        if (node.kind === 'with') return bindWith(node, commonTables);
        if (node.kind === 'files') return withKnownFormat(node, bindings);
        if (node.kind === 'tableFunction') return { ...node, call: bindCall(node.call, mapper, settings) };
        if (node.kind !== 'table') return mapUnresolvedPlan(node, mapper);
        const { options, origin } = node;
        const format = node.name.length === 2 && formatOf(node.name[0], origin);
        if (format)
          return { kind: 'files', reference: { paths: [node.name[1]], format, options: options ?? {} }, origin };
        const key = node.name.join('.').toLowerCase();
        const isCommon = node.name.length === 1 && commonTables.has(key);
        const view = views.get(key);
        if (!isCommon && !view) return { ...node, knownViews: [...views.keys()], database: settings.database };
        if (options) throw unsupported('options or time travel on a view', origin);
        if (isCommon || !view) return node;
        const child: UnresolvedPlan = view.kind === 'closed' ? view : { kind: 'closed', child: view, settings };
        return { kind: 'alias', child, name: node.name.at(-1), namespace: node.name.slice(0, -1), origin: node.origin };
      },
      expression(node) {
        if (node.kind === 'call') return bindCall(node, mapper, settings);
        if (node.kind !== 'parameter') return mapUnresolvedExpression(node, mapper);
        const value = parameters?.get(node.name);
        if (!value) throw unboundParameter(node.name, node.origin);
        return { ...value, origin: node.origin };
      },
    };
    return mapper;
  };
  const bindWith = (node: Extract<UnresolvedPlan, { kind: 'with' }>, outer: ReadonlySet<string>): UnresolvedPlan => {
    let visible = outer;
    const tables = node.tables.map((table): CommonTable => {
      const before = visible;
      visible = new Set(before).add(table.name.toLowerCase());
      return { ...table, query: binder(node.recursive ? visible : before).plan(table.query) };
    });
    return { ...node, tables, child: binder(visible).plan(node.child) };
  };
  return { kind: 'closed', child: withinStack(() => binder(new Set()).plan(plan)), settings };
}

function bindCall(written: UnresolvedCall, mapper: UnresolvedMapper, { database }: Settings): UnresolvedCall {
  const call = mapUnresolvedExpression(written, mapper) as UnresolvedCall;
  if (call.isInternal || call.javascript || isBuiltIn(call.name)) return call;
  const name = call.name.startsWith(`${CATALOG_NAME}.`) ? call.name.slice(CATALOG_NAME.length + 1) : call.name;
  return { lasting: name.includes('.') ? name : `${database}.${name}`, ...call };
}

export const bindFunction = (definition: FunctionDefinition, bind: (plan: UnresolvedPlan) => UnresolvedPlan) =>
  mapFunction(definition, { plan: bind, expression: (value) => bindAlone(value, bind) });

function withKnownFormat(node: Extract<UnresolvedPlan, { kind: 'files' }>, { formatOf }: NameBindings): UnresolvedPlan {
  const { reference, origin } = node;
  if (reference.format === undefined) return node;
  const format = formatOf(reference.format, origin);
  if (!format) throw analysisError('DATA_SOURCE_NOT_FOUND', `There is no format ${reference.format}.`, origin);
  return format === reference.format ? node : { ...node, reference: { ...reference, format } };
}

/**
 * Each distinct node once, subqueries, views and `tables` included, but none that is only below an `opaque` one. It keeps its own
 * stack, since DataFrame chains grow long.
 */
export function nodesOf(
  plan: UnresolvedPlan,
  tables?: FoundTables,
  opaque?: (node: UnresolvedPlan) => boolean,
  /** Takes the names of the permanent functions that are called. */
  called = new Set<string>(),
): Set<UnresolvedPlan> {
  const nodes = new Set([plan]);
  const follow = ({ lasting, routine }: UnresolvedCall) => {
    if (lasting === undefined || routine || called.has(lasting)) return;
    called.add(lasting);
    const found = tables?.functions.get(lasting);
    if (found) mapFunction(found, collector);
  };
  const collector: UnresolvedMapper = {
    plan(node) {
      nodes.add(node);
      return node;
    },
    expression(node) {
      if (node.kind === 'call') follow(node);
      return mapUnresolvedExpression(node, collector);
    },
  };
  withinStack(() => {
    for (const node of nodes) {
      if (opaque?.(node)) continue;
      mapUnresolvedPlan(node, collector);
      if (node.kind === 'tableFunction') follow(node.call);
      const found = tables?.byNode.get(node);
      if (found) nodes.add(found.plan);
    }
  });
  return nodes;
}

export const fileReferences = (plan: UnresolvedPlan, tables?: FoundTables): FileReference[] => [
  ...new Set([...nodesOf(plan, tables)].flatMap((node) => (node.kind === 'files' ? [node.reference] : []))),
];

/** The tables for which `bindNames` found neither a CTE nor a view. */
export const unknownTables = (plan: UnresolvedPlan): (readonly string[])[] =>
  [...nodesOf(plan)].flatMap((node) => (node.kind === 'table' && node.knownViews ? [node.name] : []));

export const memoryTables = (plan: UnresolvedPlan): MemoryTable[] =>
  [...nodesOf(plan)].flatMap((node) => (node.kind === 'memory' ? [node.table] : []));
