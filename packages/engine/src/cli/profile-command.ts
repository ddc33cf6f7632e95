import type { DataFrame } from '../api/data-frame.js';
import { styleFor } from '../display/style.js';
import { jsonText } from '../display/value-text.js';
import { profileText } from '../profile/describe-profile.js';
import { profilePage } from '../profile/profile-page.js';
import { profilePaths, reportOf } from '../profile/run-profile.js';
import { suggestRules } from '../profile/suggest-rules.js';
import { type Arguments, usageError } from './arguments.js';
import { FORMATS } from './flags.js';
import { print } from './terminal.js';
import { writeText } from './text-files.js';
import { inputName, type Workspace, watched } from './workspace.js';

export async function profileCommand(args: Arguments, workspace: Workspace): Promise<void> {
  const [format, page] = [args.format(FORMATS.profile), args.text('html')];
  if (args.operands.length === 0) throw usageError('Give the file to profile.');
  if (args.has('suggest') && format === 'json')
    throw usageError('--suggest prints rules, so it takes no --format json.');
  const { actions, plan } = workspace.read(args.operands);
  const profiled = await profilePaths(actions, plan, watched());
  const [profile, input] = [reportOf(profiled), inputName(args.operands)];
  if (page !== undefined) writeText(page, profilePage(profile, input));
  if (!args.has('suggest'))
    return print(format === 'json' ? jsonText(profile) : await profileText(profile, input, styleFor(process.stdout)));
  return print(await suggestRules({ actions, options: { ...watched(), onWarning: undefined } }, plan, profiled.paths));
}

export async function printProfile(frame: DataFrame, name: string, signal: AbortSignal): Promise<void> {
  await print(await profileText(await frame.profile(watched(signal)), inputName([name]), styleFor(process.stdout)));
}
