import type { ParseOptions } from '../functions/variants.js';
import { type Attribute, type Expression, getField, type Variable } from '../plan/expression.js';
import type { Generate, LogicalPlan } from '../plan/logical-plan.js';
import { fingerprint, mapChildren, someNode } from '../plan/walk-expression.js';
import { expressionsOf, mapExpressions, somePlan, transformPlanUp } from '../plan/walk-plan.js';
import { containsType, type DataType, isNested, type StructType, type VariantKeys } from '../types/data-type.js';
import {
  accessOf,
  type Demand,
  demandsOf,
  elementColumns,
  elementParameter,
  isParsing,
  NO_FIELDS,
} from './field-demands.js';

const hasParts = ({ type }: Attribute) => containsType(type, ({ kind }) => kind === 'struct' || kind === 'variant');
const scansFiles = (node: LogicalPlan) => node.kind === 'scan' && node.source.kind === 'files';

const parses = (node: LogicalPlan) => expressionsOf(node).some((each) => someNode(each, isParsing));

/**
 * Makes scans read only the struct fields that the query uses, and gives what reads them the narrower types. Scans and
 * `parse_json` learn which keys of a variant it uses.
 */
export function pruneFields(plan: LogicalPlan): LogicalPlan {
  if (!somePlan(plan, (node) => (scansFiles(node) && node.output.some(hasParts)) || parses(node))) return plan;
  const demands = demandsOf(plan);
  const narrowed = new Narrowed(demands);
  return transformPlanUp(plan, (original) => {
    const node = mapExpressions(original, (each) => narrowed.retype(each));
    if (node.kind === 'generate' && original.kind === 'generate')
      return narrowed.generate(node, original.collection.type);
    for (const [i, column] of node.output.entries()) {
      if (scansFiles(node)) narrowed.set(column, narrow(column.type, demands.get(column.id) ?? NO_FIELDS));
      else if (
        node.kind === 'project' &&
        original.kind === 'project' &&
        node.expressions[i].type !== original.expressions[i].type
      ) {
        narrowed.set(column, node.expressions[i].type);
      }
    }
    return { ...node, output: node.output.map((column) => narrowed.typed(column)) };
  });
}

/** Returns the same type when all of it is read. A struct keeps a field even when only its NULLs are. */
function narrow(type: DataType, demand: Demand): DataType {
  if (demand === 'all') return type;
  if (type.kind === 'array') {
    const element = narrow(type.element, demand);
    return element === type.element ? type : { ...type, element };
  }
  if (type.kind === 'variant') return { ...type, wanted: keysIn(demand) };
  if (type.kind !== 'struct' || !hasUniqueNames(type)) return type;
  const cheapest = Math.max(
    0,
    type.fields.findIndex((field) => !isNested(field.type) && field.type.kind !== 'unreadable'),
  );
  const fields = type.fields.flatMap((field, i) => {
    const within = demand.size === 0 && i === cheapest ? NO_FIELDS : demand.get(i);
    return within ? [{ ...field, type: narrow(field.type, within) }] : [];
  });
  const isWhole =
    fields.length === type.fields.length && fields.every((field, i) => field.type === type.fields[i].type);
  return isWhole ? type : { ...type, fields };
}

const keysIn = (demand: Demand): VariantKeys | undefined =>
  demand === 'all' ? undefined : Array.from(demand, ([key, inner]) => ({ key: String(key), inside: keysIn(inner) }));

const hasUniqueNames = ({ fields }: StructType) =>
  new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length;

const elementOf = (type: DataType) => (type.kind === 'array' ? type.element : type);

/** The new types of columns and lambda parameters. */
class Narrowed {
  readonly #types = new Map<number, DataType>();

  constructor(private readonly demands: ReadonlyMap<number | string, Demand>) {}

  set({ id, type: before }: Attribute | Variable, type: DataType): void {
    if (type !== before) this.#types.set(id, type);
  }

  typed<Named extends Attribute | Variable>(named: Named): Named {
    const type = this.#types.get(named.id);
    return type ? { ...named, type } : named;
  }

  retype(node: Expression): Expression {
    if (node.kind === 'column' || node.kind === 'variable') return this.typed(node);
    if (node.kind === 'lambda') {
      const body = this.retype(node.body);
      const parameters = node.parameters.map((each) => this.typed(each));
      return { ...node, parameters, body };
    }
    if (node.kind === 'field') {
      const child = this.retype(node.child);
      const [before, after] = [node.child.type, child.type];
      if (before === after || before.kind !== 'struct' || after.kind !== 'struct') return { ...node, child };
      const { name } = before.fields[node.ordinal];
      const isSame = before.fields.length === after.fields.length;
      return getField(child, isSame ? node.ordinal : after.fields.findIndex((field) => field.name === name));
    }
    if (node.kind === 'call' && isParsing(node)) {
      const wanted = keysIn(this.demands.get(fingerprint(node)) ?? 'all');
      return { ...node, args: [this.retype(node.args[0])], options: { ...(node.options as ParseOptions), wanted } };
    }
    const access = node.kind === 'call' && accessOf(node);
    if (!access) return mapChildren(node, (child) => this.retype(child));
    const first = this.retype(node.args[0]);
    const changed = first.type !== node.args[0].type;
    const parameter = elementParameter(node, access);
    if (parameter && changed) this.set(parameter, elementOf(first.type));
    const args = [first, ...node.args.slice(1).map((each) => this.retype(each))];
    if (!access.gives || !changed) return { ...node, args };
    return { ...node, args, type: access.gives === 'array' ? first.type : elementOf(first.type) };
  }

  /** A spread element loses a column with each field. */
  generate(node: Generate, before: DataType): Generate {
    const kept = node.kept.map((column) => this.typed(column));
    const position = node.output.slice(kept.length, kept.length + Number(node.position));
    let columns = elementColumns(node);
    const [whole, element] = [elementOf(before), elementOf(node.collection.type)];
    if (node.spread && whole !== element && whole.kind === 'struct' && element.kind === 'struct') {
      const remaining = new Set(element.fields.map(({ name }) => name));
      columns = columns.filter((_, i) => remaining.has(whole.fields[i].name));
      for (const [i, column] of columns.entries()) this.set(column, element.fields[i].type);
    } else if (whole !== element) this.set(columns[0], element);
    return { ...node, kept, output: [...kept, ...position, ...columns.map((column) => this.typed(column))] };
  }
}
