import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Papa from 'papaparse';
import type * as Cohorts from '../src/files/cohort.js';
import type * as Sources from '../src/files/source.js';

export type Task = keyof typeof tasks;

export interface Cost {
  readonly cpuMs: number;
  readonly peakMb: number;
}

const [checkout, task, file, companion] = process.argv.slice(2);
const load = (name: string): Promise<unknown> =>
  import(pathToFileURL(join(checkout, 'dist/src/files', name)).href);
const { readCohort } = (await load('cohort.js')) as typeof Cohorts;
const { fileSource } = (await load('source.js')) as typeof Sources;
const [timed, other] = [fileSource(file), fileSource(companion)];

const tasks = {
  papaparse: () =>
    new Promise((complete) => {
      Papa.parse(createReadStream(file, 'utf8'), { chunk: () => undefined, complete });
    }),
  history: () => readCohort({ beneficiaries: other, history: timed }),
  listening: () => readCohort({ beneficiaries: other, listening: timed }),
  register: () => readCohort({ beneficiaries: timed, history: other }, { country: 'IN' }),
};

const before = process.cpuUsage();
await tasks[task as Task]();
const { user, system } = process.cpuUsage(before);
const cost: Cost = { cpuMs: (user + system) / 1000, peakMb: process.resourceUsage().maxRSS / 1000 };
console.log(JSON.stringify(cost));
