import { execFileSync } from 'node:child_process';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../src/engine/numeric/random.js';
import { isoDate } from '../src/files/cells/dates.js';
import type { Cost, Task } from './files-task.js';
import { toXlsx } from '../src/files/export.js';
import { figure, printTable, verdict } from './measure.js';

const PEOPLE = 100_000;
const WEEKS = 20;
const ROWS = PEOPLE * WEEKS;
const FIRST_MONDAY = Date.UTC(2025, 0, 6) / 86_400_000;
const WORKBOOK_PEOPLE = 20_000;
const RUNS = Number(process.env.CALLPLAN_BENCH_RUNS ?? 5);
const THIS_CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
/** The folder of another checkout, already built, to set this one against. */
const OTHER_CHECKOUT = process.env.CALLPLAN_BENCH_AGAINST;
const HISTORY = 'id,period,state,action,propensity';
const REGISTER =
  'id,name,phone,status,enrolled_on,ends_on,site,age,gestation,gravida,parity,weight,language,education,income,owns_phone,slot';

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

function personIn(random: Random, person: number): string {
  const oneOf = (...words: string[]): string => words[random.integer(words.length)];
  const enrolled = FIRST_MONDAY - random.integer(300);
  return [
    idOf(person),
    `${oneOf('Asha', 'Meena', 'Zoé', 'सुनीता', 'Fatima')} ${oneOf('Devi', 'Khan', 'Patil', 'Rao')}`,
    9_000_000_000 + 37 * person,
    random.chance(0.9) ? 'active' : oneOf('completed', 'opted out', 'moved'),
    isoDate(enrolled),
    isoDate(enrolled + 600),
    `Clinic ${random.integer(40)}`,
    18 + random.integer(25),
    4 + random.integer(32),
    1 + random.integer(4),
    random.integer(4),
    random.chance(0.1) ? '' : (400 + random.integer(400)) / 10,
    oneOf('Hindi', 'Marathi', 'Urdu'),
    oneOf('None', 'Primary', 'Secondary', 'College'),
    oneOf('0-5000', '5001-10000', '10001+'),
    oneOf('yes', 'no'),
    oneOf('Morning', 'Afternoon', 'Evening'),
  ].join(',');
}

/** Made-up files: one history in three forms, a listening log as long, and a full register. */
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
    register: lines(REGISTER, PEOPLE, (person) => personIn(random, person)),
    short: lines(HISTORY, WEEKS, history),
  };
}

function madeUpWorkbook(): Promise<Buffer> {
  const random = new Random('workbook');
  const rows = Array.from({ length: WORKBOOK_PEOPLE }, (_, person) =>
    personIn(random, person).split(','),
  );
  return toXlsx({ columns: REGISTER.split(','), rows });
}

interface Case {
  readonly label: string;
  readonly task: Task;
  readonly file: string;
  /** The other file that a cohort needs. */
  readonly companion?: string;
  readonly target?: number;
}

const CASES: readonly Case[] = [
  { label: 'History, by person', task: 'history', file: 'ordered', target: 2 },
  { label: 'History, shuffled', task: 'history', file: 'shuffled', target: 5 },
  { label: 'History, with a long unused column', task: 'history', file: 'padded', target: 2 },
  { label: 'Listening log', task: 'listening', file: 'log' },
  { label: 'Register, with 11 features', task: 'register', file: 'register', companion: 'short' },
  { label: 'A fifth of it, as xlsx', task: 'register', file: 'workbook', companion: 'short' },
];

/** Each run has a process to itself, so that its peak memory is its own. */
function costOf(checkout: string, task: Task, files: readonly string[]): Cost {
  const script = fileURLToPath(new URL('files-task.js', import.meta.url));
  const output = execFileSync(process.execPath, [script, checkout, task, ...files], {
    encoding: 'utf8',
  });
  return JSON.parse(output) as Cost;
}

function medianBy<T>(items: readonly T[], measure: (item: T) => number): T {
  return items.toSorted((a, b) => measure(a) - measure(b))[Math.floor(items.length / 2)];
}

/** The machine's pace drifts, so each run is set against the runs on either side of it. */
async function timed(folder: string, each: Case): Promise<Record<string, string>> {
  const { label, task, file, companion = 'people', target } = each;
  const files = [join(folder, file), join(folder, companion)];
  const isText = file !== 'workbook';
  const runs = Array.from({ length: RUNS }, () => {
    const alone = isText ? costOf(THIS_CHECKOUT, 'papaparse', files).cpuMs : 1;
    const { cpuMs: ours, peakMb } = costOf(THIS_CHECKOUT, task, files);
    const other = OTHER_CHECKOUT ? costOf(OTHER_CHECKOUT, task, files).cpuMs : NaN;
    return { alone, ours, peakMb, change: ours / other };
  });
  const { alone, ours } = medianBy(runs, (run) => run.ours / run.alone);
  const changes = runs.map(({ change }) => change);
  const range = [Math.min(...changes), Math.max(...changes)].map(figure).join(' to ');
  return {
    File: label,
    MB: figure((await stat(files[0])).size / 1e6),
    'papaparse alone, CPU ms': isText ? figure(alone) : '',
    'Into a cohort, CPU ms': figure(ours),
    Ratio: isText ? figure(ours / alone) : '',
    Target: target ? `${target}: ${verdict(ours / alone <= target)}` : 'none',
    'Peak memory, MB': figure(Math.max(...runs.map(({ peakMb }) => peakMb))),
    ...(OTHER_CHECKOUT && {
      'Times the other checkout': `${figure(medianBy(changes, Number))} (${range})`,
    }),
  };
}

export default async function (): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'callplan-bench-'));
  try {
    for (const [name, content] of Object.entries(madeUpFiles())) {
      await writeFile(join(folder, name), content);
    }
    await writeFile(join(folder, 'workbook'), await madeUpWorkbook());
    const rows = [];
    for (const each of CASES) rows.push(await timed(folder, each));
    printTable(`Reading ${figure(ROWS)} made-up rows for ${figure(PEOPLE)} people`, rows);
  } finally {
    await rm(folder, { recursive: true });
  }
}
