// Decides how the files of a check are read.
import { sameName } from '#planner/analysis/relation';
import type { FileOptions } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseTableSchema } from '#planner/sql/parse';
import { field, type Schema, STRING, type StructType, schemaToDdl } from '#planner/types/data-type';
import { columnNamed } from '../api/rewrite-columns.js';
import { call } from '../column/expressions.js';
import { filesOf, replaceFiles } from './place-rows.js';
import { filtered, type Runner, select, withColumns, without } from './queries.js';
import { readingSchema } from './reading-schema.js';

export interface CheckedInput {
  readonly plan: UnresolvedPlan;
  readonly schema: Schema;
  /** Set where the types were inferred from text, so that a string may be the spelling of any value. */
  readonly inferredWith?: FileOptions;
  /** Where malformed records are set aside: all the records, with the text of those in `CORRUPT_RECORD`. */
  readonly records?: UnresolvedPlan;
}

export interface Needs {
  readonly setsMalformedAside?: boolean;
  /** The schema must be that of all the rows, and not of a text file's sample. */
  readonly exactSchema?: boolean;
  readonly expected?: Schema;
}

export const CORRUPT_RECORD = '_corrupt_record';
const HIDDEN = 'check$corrupt';

export async function openInput(runner: Runner, given: UnresolvedPlan, needs: Needs): Promise<CheckedInput> {
  const { actions, options } = runner;
  const files = filesOf(given);
  if (!files) {
    const schema = await (needs.exactSchema ? exactSchema(runner, given) : actions.schema(given, options));
    return { plan: given, schema };
  }
  const own = files.reference.options;
  const read = (more: FileOptions) => actions.catalog.withOptions(files.reference, more);
  const declared = own.schema === undefined ? undefined : parseTableSchema(own.schema);
  const ownColumn = own.columnnameofcorruptrecord ?? declared?.find(({ name }) => sameName(name, CORRUPT_RECORD))?.name;
  const corrupt = ownColumn ?? HIDDEN;
  const ddl = (schema: Schema) =>
    schemaToDdl(ownColumn === undefined && needs.setsMalformedAside ? [...schema, field(HIDDEN, STRING)] : schema);
  const keeping = {
    mode: 'PERMISSIVE',
    columnnameofcorruptrecord: corrupt,
    ...(declared && { schema: ddl(declared) }),
  };

  // Only a text format has a column for its malformed records.
  const isText =
    (needs.setsMalformedAside || (needs.exactSchema && !declared)) &&
    (await actions.schema(read(keeping), options)).some(({ name }) => sameName(name, corrupt));
  const setsAside = isText && needs.setsMalformedAside;
  // Which records are malformed must not depend on the columns that each query happens to read.
  const isLenient = own.mode !== undefined && !/^failfast$/i.test(own.mode) && own.columnpruning === undefined;
  const reading: FileOptions = setsAside ? keeping : isLenient ? { columnpruning: 'false' } : {};

  function opened(more: FileOptions) {
    const source = read({ ...reading, ...more });
    if (!setsAside)
      return { plan: Object.keys({ ...reading, ...more }).length > 0 ? replaceFiles(given, source) : given };
    const sound = without(filtered(source, call('isnull', columnNamed(corrupt))), [HIDDEN]);
    return { plan: replaceFiles(given, sound), records: withColumns(source, [CORRUPT_RECORD], [columnNamed(corrupt)]) };
  }

  const input = opened({});
  if (!isText || declared || !needs.exactSchema) return { ...input, schema: await actions.schema(input.plan, options) };
  const found = await exactSchema(runner, input.plan);
  // Verbs were written for the types that are inferred.
  if (hasVerbs(given)) return { ...input, schema: found, inferredWith: own };
  const schema = readingSchema(found, needs.expected ?? []);
  return { ...opened({ schema: ddl(schema) }), schema, inferredWith: own };
}

const hasVerbs = (plan: UnresolvedPlan): boolean =>
  plan.kind === 'alias' || plan.kind === 'closed' ? hasVerbs(plan.child) : plan.kind !== 'files';

/** A query that reads every value ends with the types that fit them all. */
async function exactSchema({ actions, options }: Runner, plan: UnresolvedPlan): Promise<Schema> {
  const wholeRow = call('last', call('struct', { kind: 'star', qualifier: [] }));
  const { schema } = await actions.rows(select(plan, [wholeRow]), options);
  return (schema[0].type as StructType).fields;
}
