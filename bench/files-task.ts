import { createReadStream } from 'node:fs';
import Papa from 'papaparse';
import { readCohort } from '../src/files/cohort.js';
import { fileSource } from '../src/files/source.js';

export type Task = keyof typeof tasks;

export interface Cost {
  readonly cpuMs: number;
  readonly peakMb: number;
}

const [task, people, file] = process.argv.slice(2);
const beneficiaries = fileSource(people);

const tasks = {
  papaparse: () =>
    new Promise((complete) => {
      Papa.parse(createReadStream(file, 'utf8'), { chunk: () => undefined, complete });
    }),
  history: () => readCohort({ beneficiaries, history: fileSource(file) }),
  listening: () => readCohort({ beneficiaries, listening: fileSource(file) }),
};

const before = process.cpuUsage();
await tasks[task as Task]();
const { user, system } = process.cpuUsage(before);
const cost: Cost = { cpuMs: (user + system) / 1000, peakMb: process.resourceUsage().maxRSS / 1000 };
console.log(JSON.stringify(cost));
