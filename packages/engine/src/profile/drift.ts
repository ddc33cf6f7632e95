// Text whose values are of several kinds is read as strings. What each was is told from its spelling.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseDataType } from '#planner/sql/parse';
import { type ArrayType, type DataType, sameType, typeName, VOID } from '#planner/types/data-type';
import { limited } from '../api/plan-verbs.js';
import type { Drift, ValueKind } from '../api/profile-report.js';
import { aliased, columnNamed } from '../api/rewrite-columns.js';
import { CORRUPT_RECORD } from '../check/open-input.js';
import { type PlacedInput, placeOf } from '../check/place-rows.js';
import { fieldOf, filtered, type Runner, rowsOf, select, type Totals, tuple } from '../check/queries.js';
import { call, operand } from '../column/expressions.js';
import { mapValues, type PathNode } from './path-nodes.js';

const parses = (start: string, reader: string) => (text: Expression) =>
  call('and', call('startswith', text, operand(start)), call('isnotnull', call(reader, text)));
const matches = (pattern: string) => (text: Expression) => call('rlike', text, operand(pattern));

const SPELLINGS: Readonly<Record<ValueKind, (text: Expression) => Expression>> = {
  object: parses('{', 'json_object_keys'),
  array: parses('[', 'json_array_length'),
  number: matches('^[-+]?[0-9]+([.][0-9]+)?([eE][-+]?[0-9]+)?$'),
  boolean: matches('^(true|false|True|False|TRUE|FALSE)$'),
  date: matches('^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:.*)?$'),
  string: (text) => call('isnotnull', text),
};
const KINDS = Object.keys(SPELLINGS) as ValueKind[];

/** The values from which the type of the usual ones is inferred. */
const TYPE_SAMPLE = 500;
const TEXT = columnNamed('text');

export const isNestedKind = (kind: ValueKind) => kind === 'object' || kind === 'array';

/** The position of the text's kind in `KINDS`. */
const kindOf = (text: Expression) => call('when', ...KINDS.flatMap((kind, i) => [SPELLINGS[kind](text), operand(i)]));

export function watchDrift(text: Expression, input: PlacedInput | undefined, totals: Totals): () => Drift | undefined {
  const kind = totals.column(kindOf(text));
  const pending = KINDS.map((_, i) => {
    const filter = call('=', kind, operand(i));
    const first = input && totals.add<Record<string, unknown>>({ ...call('min', tuple(input.place)), filter });
    return { count: totals.add(call('count_if', filter)), first };
  });
  return () => {
    const [usual, ...rest] = pending
      .flatMap(({ count, first }, i) => {
        if (count() === 0) return [];
        return {
          kind: KINDS[i],
          count: count(),
          ...(input && first && { first: placeOf(input, first()._0, first()._1) }),
        };
      })
      .sort((a, b) => b.count - a.count);
    // Among words, a number or a date is just more text.
    const others = rest.filter(({ kind }) => usual.kind !== 'string' || isNestedKind(kind));
    return others.length > 0 ? { usual: usual.kind, others } : undefined;
  };
}

/** The node as it would be if it had only its objects, or only its arrays. */
export async function asUsual(
  runner: Runner,
  plan: UnresolvedPlan,
  node: PathNode,
  kind: ValueKind,
): Promise<PathNode> {
  const items = [aliased(node.isRepeated ? call('explode', node.values) : node.values, 'text')];
  const type = await typeOfAll(runner, filtered({ kind: 'select', child: plan, items }, SPELLINGS[kind](TEXT)));
  const parse = (value: Expression) =>
    call('from_json', call('when', SPELLINGS[kind](value), value), operand(typeName(type)));
  return { ...node, type, values: mapValues(node, parse) };
}

/** Infers a type from the first JSON texts, and widens it with those that do not fit, until all do. */
async function typeOfAll(runner: Runner, texts: UnresolvedPlan): Promise<DataType> {
  const sample: unknown[] = [];
  let type = VOID;
  for (let misfits = texts; ; ) {
    sample.push(...(await rowsOf(runner, limited(misfits, TYPE_SAMPLE))).flat());
    const inferred = call('schema_of_json', operand(`[${sample.join(',')}]`));
    const [[ddl]] = await rowsOf(runner, select({ kind: 'oneRow' }, [inferred]));
    const wider = (parseDataType(ddl as string) as ArrayType).element;
    if (sameType(wider, type)) return type;
    type = wider;
    const record = call('concat', operand('{"value":'), TEXT, operand('}'));
    const parsed = call('from_json', record, operand(`value ${typeName(type)}, ${CORRUPT_RECORD} string`));
    misfits = filtered(texts, call('isnotnull', fieldOf(parsed, CORRUPT_RECORD)));
  }
}
