// What this process may use, which in a container is less than the machine has.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';

export const machineMemory = () => Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, totalmem());

/** Node.js 20 counts the cores that the process may run on, and not its share of their time. */
export const machineCores = () => Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuQuota())));

/** The lowest quota, in cores, of the process's control group and those above it. */
function cpuQuota(): number {
  const quotas: number[] = [];
  for (const line of process.platform === 'linux' ? read('/proc/self/cgroup').split('\n') : []) {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (controllers !== '' && !controllers?.split(',').includes('cpu')) continue;
    // In a container the path may be the host's, of which only the root is mounted.
    for (const names = path.split('/'); names.length > 0; names.pop()) {
      const folder = `/sys/fs/cgroup/${controllers}${names.join('/')}`;
      const [time, period] = controllers
        ? [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)]
        : read(`${folder}/cpu.max`).split(' ');
      quotas.push(Number(time) / Number(period));
    }
  }
  // Without a quota the time is `max` or -1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

function read(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}
