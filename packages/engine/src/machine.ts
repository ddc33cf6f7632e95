// What this process may use, which in a container is less than the machine has.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

export const machineMemory = () => Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, totalmem());

/** Node.js 20 counts the cores that the process may run on, and not its share of their time. */
export const machineCores = () => Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuQuota())));

/** The lowest quota, in cores, of the process's control group and those above it. */
function cpuQuota(): number {
  const quotas: number[] = [];
  for (const line of read('/proc/self/cgroup').split('\n')) {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (controllers !== '' && !controllers?.split(',').includes('cpu')) continue;
    // In a container the path may be the host's, of which only the root is mounted.
    for (const names = path.split('/'); names.length > 0; names.pop()) {
      const folder = posix.join('/sys/fs/cgroup', controllers, ...names);
      const [time, period] = controllers
        ? [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)]
        : read(`${folder}/cpu.max`).split(' ');
      quotas.push(Number(time) / Number(period));
    }
  }
  // Without a quota the time is `max` or -1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** The bytes of address space that `ulimit -v` still leaves. Usually there is no limit. */
export function freeAddressSpace(): number {
  const limit = /^Max address space +(\d+)/m.exec(read('/proc/self/limits'));
  const used = limit && /^VmSize:\s+(\d+)/m.exec(read('/proc/self/status'));
  return used ? Number(limit[1]) - 1024 * Number(used[1]) : Number.POSITIVE_INFINITY;
}

function read(path: string): string {
  try {
    return process.platform === 'linux' ? readFileSync(path, 'latin1') : '';
  } catch {
    return '';
  }
}
