import { PartwiseError } from '#planner/errors';
import { tokenize } from '#planner/sql/lexer';
import type { OutputRequest, SaveMode } from '#worker/entry/tables';
import { checkPage } from '../check/check-page.js';
import { type ParsedRule, parseRules } from '../check/parse-rules.js';
import { runCheck } from '../check/run-check.js';
import { styleFor } from '../display/style.js';
import { jsonText } from '../display/value-text.js';
import { type Arguments, usageError } from './arguments.js';
import { junitReport, textReport } from './check-reports.js';
import { FORMATS } from './flags.js';
import { print } from './terminal.js';
import { readText, writeText } from './text-files.js';
import { inputName, type Workspace, watched } from './workspace.js';

const FAILED_STATUS = 1;

/** `name: condition`. In SQL no word is followed by a colon and a blank. */
const NAMED = /^([\p{L}\d_][\p{L}\d_ .-]*):(?=\s|$)/u;

export async function checkCommand(args: Arguments, workspace: Workspace): Promise<void> {
  const output = args.text('output');
  const chosen =
    args.format([...FORMATS.check, 'xml', 'table']) ?? /\.(json|xml)$/i.exec(output ?? '')?.[1].toLowerCase();
  if (args.operands.length === 0) throw usageError('Give the file to check.');
  const rules = args.all('rule').map(ruleOf);
  for (const path of args.all('rules')) rules.push(...rulesIn(await readText(path), path));
  if (rules.length === 0 && !args.has('expect-schema'))
    throw usageError('Give at least one --rule, --rules with a file that has some, or --expect-schema.');
  const needless = (['save-mode', 'save-format'] as const).find((name) => args.has(name));
  if (needless && !args.has('passed') && !args.has('failed'))
    throw usageError(`--${needless} needs --passed or --failed.`);

  const { actions, plan } = workspace.read(args.operands);
  const report = await runCheck(actions, plan, rules, {
    strict: args.has('strict'),
    examples: args.count('examples'),
    parameters: workspace.parameters,
    expectSchema: args.text('expect-schema'),
    passed: rowOutput(args, 'passed'),
    failed: rowOutput(args, 'failed'),
    ...watched(),
  });
  // The status stands even if nobody reads the report.
  if (!report.ok) process.exitCode = FAILED_STATUS;

  const [input, page] = [inputName(args.operands), args.text('html')];
  if (page !== undefined) writeText(page, checkPage(report, input));
  const render = (style = styleFor()) =>
    chosen === 'json'
      ? jsonText(report)
      : chosen === 'junit' || chosen === 'xml'
        ? junitReport(report, input)
        : textReport(report, input, style);
  if (output === undefined || output === '-') return print(render(styleFor(process.stdout)));
  writeText(output, render());
  return print(textReport(report, input, styleFor(process.stdout)));
}

function rowOutput(args: Arguments, flag: 'passed' | 'failed'): OutputRequest | undefined {
  const path = args.text(flag);
  if (path === undefined) return undefined;
  if (path === '-') throw usageError(`--${flag} takes a path: standard output is for the report.`);
  return { path, format: args.text('save-format'), mode: args.text('save-mode') as SaveMode | undefined };
}

function ruleOf(text: string): ParsedRule {
  const [label, name] = NAMED.exec(text.trimStart()) ?? [];
  return parseRules(label ? { [name.trim()]: text.trimStart().slice(label.length) } : text)[0];
}

/** A JSON object of names and conditions, or text in which each rule starts a line and may go on, indented. */
function rulesIn(text: string, file: string): ParsedRule[] {
  if (/^\s*[{[]/.test(text)) return inFile({ file }, () => parseRules(JSON.parse(text)));
  const rules: { line: number; text: string }[] = [];
  for (const [i, line] of text.split(/\r?\n/).entries()) {
    const last = rules.at(-1);
    if (/^\s*(#|--|$)/.test(line)) continue;
    if (last && (/^[\s)]/.test(line) || isOpen(last.text))) last.text += `\n${line}`;
    else rules.push({ line: i + 1, text: line });
  }
  return rules.map(({ line, text }) => inFile({ file, line }, () => ruleOf(text.replace(/;\s*$/, ''))));
}

function isOpen(text: string): boolean {
  const count = (symbol: string) => tokenize(text).filter(({ key }) => key === symbol).length;
  return count('(') > count(')');
}

function inFile<Result>(place: { file: string; line?: number }, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SyntaxError) throw new PartwiseError('INVALID_RULES_FILE', `${error.message}.`, { place });
    if (!(error instanceof PartwiseError)) throw error;
    throw new PartwiseError(error.code, error.data.reason, { ...error.data.context, place });
  }
}
