// Only what `partwise sql` needs is imported up front: on a small file, start-up is most of the time.
import { PartwiseError } from '#planner/errors';
import { Arguments } from './arguments.js';
import type { CommandName } from './flags.js';
import { eraseProgress } from './progress-bar.js';
import { explainCommand, sqlCommand } from './sql-command.js';
import { CLOSED_PIPE, note, print } from './terminal.js';
import { Workspace } from './workspace.js';

const ERROR_STATUS = 2;

const COMMANDS: Record<CommandName, (args: Arguments, workspace: Workspace) => Promise<void>> = {
  sql: sqlCommand,
  explain: explainCommand,
  schema: async (...given) => (await import('./schema-command.js')).schemaCommand(...given),
  check: async (...given) => (await import('./check-command.js')).checkCommand(...given),
  profile: async (...given) => (await import('./profile-command.js')).profileCommand(...given),
  shell: async (...given) => (await import('./shell/shell.js')).shellCommand(...given),
};

async function main(): Promise<void> {
  const args = new Arguments(process.argv.slice(2));
  if (args.has('help') || args.has('version')) {
    const { helpText, version } = await import('./help.js');
    return print(args.has('help') ? helpText(args.command) : `${version()}\n`);
  }
  const command = args.command ?? (args.has('file') || !process.stdin.isTTY ? 'sql' : 'shell');
  args.checkFor(command);
  const workspace = new Workspace(args);
  try {
    await COMMANDS[command](args, workspace);
  } finally {
    eraseProgress();
    await workspace.close();
  }
}

main().catch(async (error) => {
  if (!(error instanceof PartwiseError && error.code === CLOSED_PIPE)) {
    process.exitCode = ERROR_STATUS;
    note(await (await import('./describe-error.js')).describeError(error));
  }
});
