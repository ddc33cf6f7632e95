import { PartwiseError } from '#planner/errors';
import /* defer */ * as commands from '#planner/plan/catalog-command';
import type { Statement } from '#planner/plan/unresolved-plan';
import { parseScript } from '#planner/sql/parse';
import type { OutputRequest, SaveMode } from '#worker/entry/tables';
import { FORMAT_NAMES, formatNamed } from '#worker/entry/tables';
import type { DataFrame } from '../api/data-frame.js';
import { fileOptions } from '../api/file-options.js';
import { printable, printableLines } from '../display/printable.js';
import { counted } from '../display/style.js';
import { type Arguments, usageError } from './arguments.js';
import { FORMATS } from './flags.js';
import { type Printing, printRows } from './print-rows.js';
import { CLOSED_PIPE, note, print } from './terminal.js';
import { readText, writeText } from './text-files.js';
import { type Workspace, watched } from './workspace.js';

export async function sqlCommand(args: Arguments, workspace: Workspace): Promise<void> {
  const output = outputRequest(args);
  const printing = output ? { format: FORMATS.sql[0] } : printingFlags(args);
  const statements = await statementsOf(args);
  const written = output && statements.findLast(givesRows);
  if (output && !written) throw usageError('--output needs a query.');
  for (const statement of statements) {
    if (output && statement === written) await write(workspace.run(statement), output);
    else await runAndPrint(statement, workspace, printing).catch(output && unlessClosedPipe);
  }
}

/** That nobody reads an earlier result any more is no reason to leave the output unwritten. */
function unlessClosedPipe(error: unknown): void {
  if (!(error instanceof PartwiseError && error.code === CLOSED_PIPE)) throw error;
}

export async function explainCommand(args: Arguments, workspace: Workspace): Promise<void> {
  const page = args.text('html');
  const statements = await statementsOf(args);
  const last = statements.findLast(({ kind }) => kind === 'query');
  if (!last) throw usageError('There is no query to explain.');
  if (statements.some((each) => each.kind === 'catalog' && commands.writesFiles(each.command)))
    throw usageError('A statement that changes a table cannot be explained. Run it with partwise sql.');
  if (statements.some((each) => (each.kind === 'createFunction' || each.kind === 'dropFunction') && !each.temporary))
    throw usageError('A statement that changes a permanent function cannot be explained. Run it with partwise sql.');
  if (statements.some((each) => each.kind === 'executeImmediate' && each.into.length === 0))
    throw usageError('EXECUTE IMMEDIATE may change a table, and cannot be explained. Put EXPLAIN in its text.');
  for (const statement of statements) {
    const frame = workspace.run(statement);
    if (statement.kind !== 'query') await frame.collect();
    else if (page !== undefined && statement === last) {
      writeText(page, await frame.explain({ format: 'html', ...watched() }));
      note(`Wrote ${printable(page)}.`);
    } else await printPlan(await frame.explain({ analyze: args.has('analyze'), ...watched() }));
  }
}

/** Gives the number of rows printed, if that was the whole of a result. */
export async function runAndPrint(statement: Statement, workspace: Workspace, printing: Printing) {
  const frame = workspace.run(statement);
  if (statement.kind === 'executeImmediate' && (await frame.schema()).length === 0) return undefined;
  if (givesRows(statement) && !(statement.kind === 'explain' && printing.format === 'table')) {
    return printRows(frame, printing);
  }
  // Running a view's statement checks the view.
  const [row] = await frame.collect(watched(printing.signal));
  if (statement.kind === 'explain') await printPlan(String(row.plan));
  return undefined;
}

export function printingFlags(args: Arguments): Printing {
  const format = args.format(FORMATS.sql) ?? (args.has('spreadsheet') ? 'csv' : 'table');
  if (format !== 'table' && args.has('max-rows')) throw usageError('--max-rows is for tables. Use LIMIT.');
  return { format, maxRows: args.count('max-rows'), options: writerOptions(args) };
}

const printPlan = (text: string) => print(`${printableLines(text).trimEnd()}\n`);

const WITHOUT_ROWS: readonly Statement['kind'][] = [
  'createView',
  'reset',
  'declare',
  'setVariables',
  'dropVariable',
  'createFunction',
  'dropFunction',
];

function givesRows(statement: Statement): boolean {
  if (statement.kind === 'set') return statement.value === undefined;
  if (statement.kind === 'catalog') return commands.hasResult(statement.command);
  if (statement.kind === 'executeImmediate') return statement.into.length === 0;
  return !WITHOUT_ROWS.includes(statement.kind);
}

/** From the operand, `--file`, or else standard input. */
async function statementsOf(args: Arguments): Promise<Statement[]> {
  const { operands } = args;
  const files = args.all('file');
  if (operands.length > 1)
    throw usageError(`The query must be one argument, and ${operands.length} were given. Quote it.`);
  if (operands.length > 0 && files.length > 0) throw usageError('Give a query or --file, not both.');
  const [query = '-'] = operands;
  if (operands.length + files.length === 0 && process.stdin.isTTY) throw usageError('Give a query, or --file.');
  const texts = query === '-' ? await Promise.all((files.length > 0 ? files : ['-']).map(readText)) : [query];
  const statements = texts.flatMap(parseScript);
  if (statements.length > 0) return statements;
  throw new PartwiseError('PARSE_EMPTY_STATEMENT', 'There is no statement to run. See partwise --help.');
}

const writerOptions = (args: Arguments) =>
  fileOptions({ spreadsheet: args.text('spreadsheet'), ...Object.fromEntries(args.pairs('write-option')) });

function outputRequest(args: Arguments): OutputRequest | undefined {
  const path = args.text('output');
  if (path === undefined || path === '-') {
    const needless = (['partition-by', 'save-mode'] as const).find((name) => args.has(name));
    if (needless) throw usageError(`--${needless} needs --output.`);
    return undefined;
  }
  const format = args.format([...FORMAT_NAMES, 'jsonl']);
  return {
    path,
    format: format && formatNamed(format),
    mode: (args.text('save-mode') ?? 'overwrite') as SaveMode,
    sparesOtherFiles: !args.has('save-mode'),
    partitionBy: args.all('partition-by').flatMap((names) => names.split(',').map((name) => name.trim())),
    options: writerOptions(args),
  };
}

async function write({ actions, plan }: DataFrame, request: OutputRequest): Promise<void> {
  const { rowCount } = await actions.write(plan, request, watched());
  if (process.stderr.isTTY) note(`Wrote ${counted(rowCount, 'row')} to ${printable(request.path)}.`);
}
