// Decides how the files of a check are read.
import { nodesOf } from '#planner/analysis/bind-names';
import { sameName } from '#planner/analysis/relation';
import type { FileOptions, FileReference } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseTableSchema } from '#planner/sql/parse';
import { field, type Schema, STRING, type StructType, schemaToDdl } from '#planner/types/data-type';
import { columnNamed } from '../api/rewrite-columns.js';
import { call } from '../column/expressions.js';
import { COUNT_ROWS } from './bind-rule.js';
import { filesOf, replaceFiles, tracedInput } from './place-rows.js';
import { filtered, type Runner, rowsOf, select, valuesOf, withColumns, without } from './queries.js';
import { readingSchema } from './reading-schema.js';

export interface CheckedInput {
  readonly plan: UnresolvedPlan;
  readonly schema: Schema;
  /** Set where the rows had to be read to find the schema. */
  readonly rowCount?: number;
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
  const files = filesOf(given)?.reference;
  const setsAside = files !== undefined && needs.setsMalformedAside === true && (await isText(runner, files));

  function opened(schema?: Schema): Pick<CheckedInput, 'plan' | 'records'> {
    if (!files) return { plan: given };
    const own = schema ? { ...files.options, schema: schemaToDdl(schema) } : files.options;
    const options = setsAside ? keepingMalformed(own) : checkingAllColumns(own);
    if (options === files.options) return { plan: given };
    const source = runner.actions.catalog.withOptions(files, options);
    if (!setsAside) return { plan: replaceFiles(given, source) };
    const text = columnNamed(options.columnnameofcorruptrecord);
    const sound = without(filtered(source, call('isnull', text)), [HIDDEN]);
    return { plan: replaceFiles(given, sound), records: withColumns(source, [CORRUPT_RECORD], [text]) };
  }

  const input = opened();
  const inferredWith = needs.exactSchema ? await inferringOptions(runner, given) : undefined;
  if (!inferredWith) return { ...input, schema: await runner.actions.schema(input.plan, runner.options) };
  const found = await readAll(runner, input.plan);
  // Verbs were written for the types that are inferred.
  if (!files || hasVerbs(given)) return { ...input, ...found, inferredWith };
  const schema = readingSchema(found.schema, needs.expected ?? []);
  return { ...opened(schema), ...found, schema, inferredWith };
}

/** Counts malformed records where no reader's warning does: on a back end that reads the files itself. */
export async function countMalformedElsewhere(runner: Runner, plan: UnresolvedPlan): Promise<number> {
  const files = filesOf(plan)?.reference;
  if (!files || !isLenient(files.options) || (await tracedInput(runner, plan)) || !(await isText(runner, files)))
    return 0;
  const options = keepingMalformed(files.options);
  const count = call('count', columnNamed(options.columnnameofcorruptrecord));
  const [[malformed]] = await rowsOf(runner, select(runner.actions.catalog.withOptions(files, options), [count]));
  return malformed as number;
}

const isLenient = ({ mode = 'failfast' }: FileOptions) => !/^failfast$/i.test(mode);

/** Adds a column for the text of malformed records, unless there is one. */
function keepingMalformed(options: FileOptions): FileOptions {
  const declared = options.schema === undefined ? undefined : parseTableSchema(options.schema);
  const own = options.columnnameofcorruptrecord ?? declared?.find(({ name }) => sameName(name, CORRUPT_RECORD))?.name;
  const schema = own === undefined && declared && schemaToDdl([...declared, field(HIDDEN, STRING)]);
  return { ...options, ...(schema && { schema }), mode: 'PERMISSIVE', columnnameofcorruptrecord: own ?? HIDDEN };
}

/** Which records a mode lets pass must not depend on the columns that each query happens to read. */
const checkingAllColumns = (options: FileOptions): FileOptions =>
  isLenient(options) ? { columnpruning: 'false', ...options } : options;

/** Only a text format has a column for its malformed records. */
async function isText({ actions, options }: Runner, files: FileReference): Promise<boolean> {
  const keeping = keepingMalformed(files.options);
  const schema = await actions.schema(actions.catalog.withOptions(files, keeping), options);
  return schema.some(({ name }) => sameName(name, keeping.columnnameofcorruptrecord));
}

/** The options of the plan's first files whose types are inferred, if it has any. */
async function inferringOptions(runner: Runner, plan: UnresolvedPlan): Promise<FileOptions | undefined> {
  for (const node of nodesOf(plan)) {
    if (node.kind === 'files' && node.reference.options.schema === undefined && (await isText(runner, node.reference)))
      return node.reference.options;
  }
  return undefined;
}

const hasVerbs = (plan: UnresolvedPlan): boolean =>
  plan.kind === 'alias' || plan.kind === 'closed' ? hasVerbs(plan.child) : plan.kind !== 'files';

/** A query that reads every value ends with the types that fit them all. */
async function readAll({ actions, options }: Runner, plan: UnresolvedPlan) {
  const wholeRow = call('last', call('struct', { kind: 'star', qualifier: [] }));
  const rows = await actions.rows(select(plan, [COUNT_ROWS, wholeRow]), options);
  const [[rowCount]] = valuesOf(rows);
  return { schema: (rows.schema[1].type as StructType).fields, rowCount: rowCount as number };
}
