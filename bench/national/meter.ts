import { readFileSync } from 'node:fs';
import { loadavg } from 'node:os';

const SAMPLE_EVERY_MS = 250;
const TICKS_PER_SECOND = 100;
/** Where a process's own and its ended children's times start, counting from its state. */
const FIRST_TIME_FIELD = 11;

/** What one step cost the service, its workers, PostgreSQL and Redis together. */
export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The resident memory of the largest of those processes, at its peak. */
  readonly peakBytes: number;
  /** The machine's load average when the step ended. */
  readonly load: number;
}

/** Empty for a process that has just ended, and wherever there is no Linux. */
function about(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function descendants(pid: number): number[] {
  const children = about(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  return children.flatMap((child) => [child, ...descendants(child)]);
}

function cpuSeconds(): number {
  const ticks = [process.pid, ...descendants(process.pid)].flatMap((pid) => {
    const fields = about(pid, 'stat').split(') ').at(1)?.split(' ') ?? [];
    const times = fields.slice(FIRST_TIME_FIELD, FIRST_TIME_FIELD + 4).map(Number);
    return pid === process.pid ? times.slice(2) : times;
  });
  return ticks.reduce((sum, count) => sum + count, 0) / TICKS_PER_SECOND;
}

/** `VmRSS` is what a process holds now, and `VmHWM` the most that it has ever held. */
export function largestProcess(field: 'VmRSS' | 'VmHWM'): number {
  const pattern = new RegExp(`${field}:\\s*(\\d+) kB`);
  const sizes = descendants(process.pid).map((pid) => pattern.exec(about(pid, 'status'))?.[1] ?? 0);
  return 1024 * Math.max(0, ...sizes.map(Number));
}

export async function costOf(work: () => Promise<unknown>): Promise<Cost> {
  let peakBytes = 0;
  const sampler = setInterval(() => {
    peakBytes = Math.max(peakBytes, largestProcess('VmRSS'));
  }, SAMPLE_EVERY_MS);
  const [cpuBefore, start] = [cpuSeconds(), performance.now()];
  try {
    await work();
  } finally {
    clearInterval(sampler);
  }
  const seconds = (performance.now() - start) / 1000;
  return { seconds, cpuSeconds: cpuSeconds() - cpuBefore, peakBytes, load: loadavg()[0] };
}
