import { spawnSync } from 'node:child_process';

/** Runs the statement in a process that runs `code` just before it gives its `step`th file a name. */
export function interruptedAt(step, code, sql, ...flags) {
  const hook = `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    let left = ${step};
    for (const name of ['renameSync', 'linkSync']) {
      const call = fs[name];
      fs[name] = (...args) => {
        if (--left === 0) ${code};
        return call(...args);
      };
    }
    syncBuiltinESMExports();`;
  const args = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`, 'dist/cli.js', 'sql', sql, ...flags];
  return spawnSync(process.execPath, args, { encoding: 'utf8' });
}
