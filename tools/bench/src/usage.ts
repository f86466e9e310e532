// CPU time and memory, as Linux's /proc reports them. Elsewhere they read as zero.
import { readFileSync } from 'node:fs';
import type { Supervised } from '@doorstep/local';

export interface Usage {
  readonly name: string;
  readonly cpuSeconds: number;
  /** Resident memory. For PostgreSQL, that of its largest process. */
  readonly peakMegabytes: number;
}

const TICKS_PER_SECOND = 100;
const SAMPLE_MS = 250;

function read(pid: number | '.', file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function withChildren(pid: number): number[] {
  return [pid, ...read(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number)];
}

/** User and system time, with that of the children that have ended: fields 14 to 17 of stat. */
function cpuSecondsOf(pids: readonly number[]): number {
  const ticks = pids.flatMap((pid) => read(pid, 'stat').split(') ')[1]?.split(' ').slice(11, 15));
  return ticks.reduce((sum, field) => sum + Number(field ?? 0), 0) / TICKS_PER_SECOND;
}

function megabytesOf(pid: number): number {
  return (Number(/VmRSS:\s*(\d+)/.exec(read(pid, 'status'))?.[1] ?? 0) * 1024) / 1e6;
}

/** Starts watching these processes and this one. The function that it returns stops and reports. */
export function watchUsage(children: readonly Supervised[]): () => Usage[] {
  const watched = [
    ...children.map(({ program, pid = 0 }) => ({
      name: program.name,
      pids: () => withChildren(pid),
    })),
    { name: 'load generator', pids: () => [process.pid] },
  ].map((each) => ({ ...each, before: cpuSecondsOf(each.pids()), peak: 0 }));
  const sample = (): void => {
    for (const each of watched) each.peak = Math.max(each.peak, ...each.pids().map(megabytesOf));
  };
  const timer = setInterval(sample, SAMPLE_MS).unref();
  return () => {
    clearInterval(timer);
    sample();
    return watched.map(({ name, pids, before, peak }) => ({
      name,
      cpuSeconds: cpuSecondsOf(pids()) - before,
      peakMegabytes: peak,
    }));
  };
}

/** The function that it returns gives the share of CPU time that a virtual machine's host has taken since. */
export function watchHost(): () => number {
  // The first line adds up all cores. Its eighth figure is the time that was stolen.
  const ticks = (): number[] => read('.', 'stat').split(/\s+/).slice(1, 9).map(Number);
  const before = ticks();
  return () => {
    const spent = ticks().map((count, at) => count - (before[at] ?? 0));
    return (spent[7] ?? 0) / (spent.reduce((sum, count) => sum + count, 0) || 1);
  };
}
