import { spawnSync } from 'node:child_process';

/** The compiler's errors for a project, each with its file, line and whole message. */
export function typeErrors(project) {
  const args = ['node_modules/typescript/bin/tsc', '--project', project, '--pretty', 'false'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  const reports = (stdout + stderr).split(/\n(?=\S)/).filter((text) => text.trim() !== '');
  return reports.map((message) => {
    const [, file, line] = /^(.*?)\((\d+),\d+\)/.exec(message) ?? [];
    return { file, line: Number(line), message };
  });
}
