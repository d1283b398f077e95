import { execFileSync } from 'node:child_process';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../src/engine/numeric/random.js';
import { isoDate } from '../src/files/cells/dates.js';
import type { Cost, Task } from './files-task.js';
import { figure, printTable, verdict } from './measure.js';

const PEOPLE = 100_000;
const WEEKS = 20;
const ROWS = PEOPLE * WEEKS;
const FIRST_MONDAY = Date.UTC(2025, 0, 6) / 86_400_000;
const RUNS = 5;
const HISTORY = 'id,period,state,action,propensity';

function idOf(person: number): string {
  return `M${String(person).padStart(7, '0')}`;
}

function* lines(header: string, count: number, line: (row: number) => string): Generator<string> {
  yield `${header}\n`;
  for (let from = 0; from < count; from += 10_000) {
    yield Array.from(
      { length: Math.min(10_000, count - from) },
      (_, i) => `${line(from + i)}\n`,
    ).join('');
  }
}

/** Made-up files: one history in three forms, and a listening log as long. */
function madeUpFiles(): Record<string, Iterable<string>> {
  const random = new Random('files');
  const weeks = Array.from({ length: WEEKS }, (_, week) => isoDate(FIRST_MONDAY + 7 * week));
  const start = (row: number): string => `${idOf(Math.floor(row / WEEKS))},${weeks[row % WEEKS]}`;
  const history = (row: number): string =>
    `${start(row)},${Number(random.chance(0.6))},${Number(random.chance(0.05))},0.05`;
  const twoDigits = (below: number): string => String(random.integer(below)).padStart(2, '0');
  const attempt = (row: number): string =>
    `${start(row)} ${twoDigits(24)}:${twoDigits(60)}:${twoDigits(60)},${random.integer(120)}`;
  const order = random.sample(ROWS);
  return {
    people: lines('id', PEOPLE, idOf),
    ordered: lines(HISTORY, ROWS, history),
    shuffled: lines(HISTORY, ROWS, (row) => history(order[row])),
    padded: lines(`${HISTORY},note`, ROWS, (row) => `${history(row)},${'x'.repeat(300)}`),
    log: lines('id,time,seconds', ROWS, attempt),
  };
}

/** Each run has a process to itself, so that its peak memory is its own. */
function costOf(task: Task, people: string, file: string): Cost {
  const script = fileURLToPath(new URL('files-task.js', import.meta.url));
  const output = execFileSync(process.execPath, [script, task, people, file], { encoding: 'utf8' });
  return JSON.parse(output) as Cost;
}

export default async function (): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'callplan-bench-'));
  try {
    for (const [name, content] of Object.entries(madeUpFiles())) {
      await writeFile(join(folder, name), content);
    }
    const cases = [
      ['History, by person', 'ordered', 'history', 2],
      ['History, shuffled', 'shuffled', 'history', 5],
      ['History, with a long unused column', 'padded', 'history', 2],
      ['Listening log', 'log', 'listening', undefined],
    ] as const;
    const rows = [];
    for (const [label, name, task, target] of cases) {
      const [people, file] = [join(folder, 'people'), join(folder, name)];
      const runs = Array.from({ length: RUNS }, () => ({
        alone: costOf('papaparse', people, file),
        ours: costOf(task, people, file),
      }));
      // The machine's pace drifts, so each run is set against the baseline run just before it.
      const ratioOf = (run: (typeof runs)[number]): number => run.ours.cpuMs / run.alone.cpuMs;
      const median = runs.sort((a, b) => ratioOf(a) - ratioOf(b))[(RUNS - 1) / 2];
      const [alone, ours] = [median.alone.cpuMs, median.ours.cpuMs];
      rows.push({
        File: label,
        MB: figure((await stat(file)).size / 1e6),
        'papaparse alone, CPU ms': figure(alone),
        'Into a cohort, CPU ms': figure(ours),
        Ratio: figure(ours / alone),
        Target: target ? `${target}: ${verdict(ours / alone <= target)}` : 'none',
        'Peak memory, MB': figure(Math.max(...runs.map((run) => run.ours.peakMb))),
      });
    }
    printTable(`Reading ${figure(ROWS)} made-up rows for ${figure(PEOPLE)} people`, rows);
  } finally {
    await rm(folder, { recursive: true });
  }
}
