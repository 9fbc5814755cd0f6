import { readdirSync, readFileSync } from 'node:fs';

export interface Usage {
  cpuSeconds: number;
  residentBytes: number;
}

/** Linux reports times in these units on every architecture. */
const TICKS_PER_SECOND = 100;

/** One process's use so far, from Linux's /proc. */
export function usageOf(pid: number): Usage {
  const [user, system] = statusFields(pid).slice(11, 13).map(Number);
  const kilobytes = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  return {
    cpuSeconds: (user + system) / TICKS_PER_SECOND,
    residentBytes: 1024 * Number(kilobytes),
  };
}

/** A process and all its descendants, oldest first. */
export function familyOf(pid: number | undefined): number[] {
  if (pid === undefined) return [];
  const pids = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map(Number);
  const children = pids.filter((other) => parentOf(other) === pid).sort((a, b) => a - b);
  return [pid, ...children.flatMap(familyOf)];
}

export function cpuSecondsOf(pids: number[]): number {
  return pids.reduce((sum, pid) => sum + usageOf(pid).cpuSeconds, 0);
}

function parentOf(pid: number): number | undefined {
  try {
    return Number(statusFields(pid)[1]);
  } catch {
    return undefined;
  }
}

/** The fields of proc_pid_stat(5) that follow the command's name. */
function statusFields(pid: number): string[] {
  const line = readFileSync(`/proc/${pid}/stat`, 'utf8');
  return line.slice(line.lastIndexOf(')') + 2).split(' ');
}

/** Starts to watch these processes and their children. Its result gives their use since. */
export function watchUsage(pid: number | undefined): () => { cores: number; megabytes: number } {
  const pids = familyOf(pid);
  const [startedAt, before] = [performance.now(), cpuSecondsOf(pids)];
  return () => ({
    cores: (1000 * (cpuSecondsOf(pids) - before)) / (performance.now() - startedAt),
    megabytes: pids.reduce((sum, one) => sum + usageOf(one).residentBytes, 0) / 1e6,
  });
}
