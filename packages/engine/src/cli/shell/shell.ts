import { createInterface, type Interface } from 'node:readline/promises';
import { PartwiseError } from '#planner/errors';
import { findFunction } from '#planner/functions/registry';
import { parseScript, splitScript } from '#planner/sql/parse';
import { counted, styleFor } from '../../display/style.js';
import { CANCELLED } from '../../jobs/running-job.js';
import { type Arguments, usageError } from '../arguments.js';
import { describeError } from '../describe-error.js';
import { FORMATS } from '../flags.js';
import { version } from '../help.js';
import type { Printing } from '../print-rows.js';
import { printingFlags, runAndPrint, sqlCommand } from '../sql-command.js';
import { note, print } from '../terminal.js';
import { readText } from '../text-files.js';
import type { Workspace } from '../workspace.js';
import { Completer } from './complete.js';
import { asEntry, HISTORY_SIZE, loadHistory, saveToHistory } from './history.js';

const PROMPT = 'partwise> ';
const CONTINUATION = '       -> ';

const HELP = `End a statement with a semicolon. Tab completes, and Ctrl-C cancels a query.

  SELECT * FROM 'orders.csv' LIMIT 5;            query a file, a folder or a glob
  DESCRIBE 'orders.csv';                         its columns and types
  CREATE TEMP VIEW o AS SELECT * FROM 'o.csv';   name a query
  SHOW VIEWS;  SHOW FUNCTIONS;  EXPLAIN query;

  .help [FUNCTION]    this, or what a function does
  .format FORMAT      ${FORMATS.shell.join(', ')}
  .max-rows N         how many rows a table shows
  .profile SOURCE     describe the values in a view or a file
  .read FILE          run a script
  .quit               leave, as Ctrl-D does
`;

export async function shellCommand(args: Arguments, workspace: Workspace): Promise<void> {
  if (args.operands.length > 0) throw usageError('The shell takes no query. Use partwise sql QUERY.');
  if (!process.stdin.isTTY) return sqlCommand(args, workspace);
  const printing = printingFlags(args);
  note(`Partwise ${version()}. Type .help for help, and end each statement with a semicolon.`);
  await new Shell(workspace, printing).run();
}

class Shell {
  /** Newest first. Readline adds each line to this very array. */
  private readonly history = loadHistory();
  /** The history as whole statements, which replace readline's single lines. */
  private readonly entries = [...this.history];
  private readonly completer: Completer;
  private readonly terminal: Interface;
  /** The lines of a statement that has not ended. */
  private pending = '';
  private running: AbortController | undefined;
  private isClosed = false;

  constructor(
    private readonly workspace: Workspace,
    private printing: Printing,
  ) {
    this.completer = new Completer(workspace);
    this.terminal = createInterface({
      input: process.stdin,
      output: process.stdout.isTTY ? process.stdout : process.stderr,
      history: this.history,
      historySize: HISTORY_SIZE,
      completer: (before) =>
        // A tab at the start of a line is indentation, as in a pasted query.
        before.trim() === ''
          ? [[], before]
          : this.completer.complete(
              this.pending + before,
              `${this.entries[0] ?? ''};${this.pending}${this.terminal.line}`,
            ),
    });
    this.terminal.on('SIGINT', () => this.interrupt());
    this.terminal.on('close', () => {
      this.isClosed = true;
    });
  }

  async run(): Promise<void> {
    this.prompt();
    for await (const line of this.terminal) {
      if (this.pending === '' && /^\s*(\.q(uit)?|\.exit|\\q|quit|exit)\s*;?\s*$/i.test(line))
        return this.terminal.close();
      await this.enter(line);
      this.prompt();
    }
    note('');
  }

  private prompt(): void {
    if (this.isClosed) return;
    this.terminal.setPrompt(this.pending === '' ? PROMPT : CONTINUATION);
    this.terminal.prompt(true);
  }

  private async enter(line: string): Promise<void> {
    const command = this.pending === '' ? /^\s*(\.[\w-]*|help\b)\s*(.*?)[\s;]*$/i.exec(line) : null;
    if (command) {
      this.remember(line);
      return this.attempt((signal) => this.command(command[1].replace('.', '').toLowerCase(), command[2], signal));
    }
    const text = `${this.pending}${line}\n`;
    const { statements, rest } = splitScript(text);
    this.pending = rest;
    if (statements.length === 0) return;
    this.remember(text.slice(0, text.length - rest.length));
    await this.attempt((signal) => this.runScript(statements, signal));
  }

  private async runScript(texts: readonly string[], signal: AbortSignal): Promise<void> {
    for (const statement of texts.flatMap(parseScript)) {
      const start = performance.now();
      const rowCount = await runAndPrint(statement, this.workspace, { ...this.printing, signal, inShell: true });
      const time = `${((performance.now() - start) / 1000).toFixed(2)} s`;
      if (statement.kind === 'query')
        note(styleFor(process.stderr).dim(rowCount === undefined ? time : `${counted(rowCount, 'row')} in ${time}`));
    }
  }

  private async command(name: string, value: string, signal: AbortSignal): Promise<void> {
    const format = FORMATS.shell.find((each) => each === value.toLowerCase());
    if (name === 'help') await print(value === '' ? HELP : functionHelp(value.toLowerCase()));
    else if (name === 'format' && format) this.printing = { ...this.printing, format };
    else if (name === 'max-rows' && /^\d+$/.test(value)) this.printing = { ...this.printing, maxRows: Number(value) };
    else if (name === 'profile' && value !== '' && value !== '-') await this.profile(value, signal);
    else if (name === 'read' && value !== '' && value !== '-') await this.runScript([await readText(value)], signal);
    else
      throw new PartwiseError('INVALID_COMMAND', 'That is no command, or its value is wrong. Type .help to see them.');
  }

  private async profile(source: string, signal: AbortSignal): Promise<void> {
    const name = source.replace(/^'(.*)'$/, '$1');
    const files = this.workspace.read([name]);
    const frame = files.actions.catalog.views.has(source.toLowerCase()) ? this.workspace.session.table(name) : files;
    await (await import('../profile-command.js')).printProfile(frame, name, signal);
  }

  /** A failure ends the work, never the shell. */
  private async attempt(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.running = new AbortController();
    try {
      await work(this.running.signal);
    } catch (error) {
      note(error instanceof PartwiseError && error.code === CANCELLED ? 'Cancelled.' : await describeError(error));
    } finally {
      this.running = undefined;
    }
  }

  private interrupt(): void {
    this.running?.abort();
    if (this.running) return;
    const wasIdle = this.pending === '' && this.terminal.line === '';
    this.terminal.write(null, { ctrl: true, name: 'e' });
    note(wasIdle ? '\nTo leave, type .quit or press Ctrl-D.' : '^C');
    this.pending = '';
    this.terminal.setPrompt(PROMPT);
    this.terminal.write(null, { ctrl: true, name: 'u' });
  }

  private remember(text: string): void {
    const entry = asEntry(text);
    if (entry !== this.entries[0]) {
      this.entries.unshift(entry);
      saveToHistory(entry);
    }
    this.history.splice(0, this.history.length, ...this.entries.slice(0, HISTORY_SIZE));
  }
}

function functionHelp(name: string): string {
  const { signature } = findFunction(name) ?? {};
  if (!signature)
    throw new PartwiseError('UNRESOLVED_ROUTINE', `There is no function ${name}. SHOW FUNCTIONS lists them.`);
  const example = signature.example ? `  ${signature.example[0]}  gives  ${signature.example[1]}\n` : '';
  return `${name}(${Object.keys(signature.parameters).join(', ')})\n  ${signature.doc}\n${example}`;
}
