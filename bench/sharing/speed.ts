import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { subCohort } from '../../src/engine/cohort/cohort.js';
import type { Cohort } from '../../src/engine/cohort/cohort.js';
import { periodLabel } from '../../src/engine/cohort/periods.js';
import { assignCallers } from '../../src/engine/selection/callers/assign.js';
import { MEMORY } from '../../src/engine/selection/callers/forecast.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { beneficiariesFile, historyFile } from '../../src/service/demo/made-up-files.js';
import { startService } from '../../src/service/start.js';
import { figure, printTable, verdict } from '../measure.js';
import { Client } from '../national/client.js';
import { categoryOf, COOLDOWN, EXPLORE } from './weeks.js';

const PEOPLE = 100_000;
const SITES = 100;
const TEAM = 5;
const BUDGET = 3000;
const WEEKS = 6;
const TRAINED_ON = 3000;
const RUNS = 3;
const LIMIT = 2;
const SHARES = { floor: 10, cap: 60, longestWait: 40, split: 'worst-off-first' } as const;
const NO_SHARES = { floor: 0, cap: null, longestWait: null, split: 'most-good' };

type Timed = Record<'plain' | 'fair', number>;

/** The least processor time of each, in seconds, over runs in turn. It counts every thread. */
async function timeBoth(prepare: (fair: boolean) => Promise<() => unknown>): Promise<Timed> {
  const best = { plain: Infinity, fair: Infinity };
  for (let run = 0; run < RUNS; run++) {
    for (const kind of ['plain', 'fair'] as const) {
      const work = await prepare(kind === 'fair');
      const start = process.cpuUsage();
      await work();
      const { user, system } = process.cpuUsage(start);
      best[kind] = Math.min(best[kind], (user + system) / 1e6);
    }
  }
  return best;
}

function atManySites(cohort: Cohort): Cohort {
  const levels = Array.from({ length: SITES }, (_, site) => `site ${site}`);
  const codes = Int32Array.from(cohort.ids, (_, person) => person % SITES);
  const site = { kind: 'category', name: 'site', levels, codes } as const;
  return { ...cohort, features: cohort.features.map((one) => (one.name === 'site' ? site : one)) };
}

const firstFew = (cohort: Cohort): Cohort =>
  subCohort(cohort, Int32Array.from(new Array(TRAINED_ON).keys()));

/** Each caller speaks the commonest language and one other. */
const speaks = (member: number, language: number): boolean =>
  language === 0 || language === 1 + (member % 3);

async function inEngine(cohort: Cohort): Promise<Timed> {
  const trained = await train(firstFew(cohort), {
    budget: (BUDGET * TRAINED_ON) / PEOPLE,
    method: 'hierarchical',
  });
  const [sites, languages] = ['site', 'language'].map((name) => categoryOf(cohort, name));
  const settings = { budget: BUDGET, cooldown: COOLDOWN, explore: EXPLORE };
  const shares = {
    ...SHARES,
    groups: sites.levels.map((name) => ({ name, ...SHARES })),
    group: sites.codes,
  };
  const members = [...new Array(TEAM).keys()];
  const choices = sites.levels.flatMap((_, site) =>
    languages.levels.map((_, language) =>
      members.filter((one) => speaks(one, language)).map((one) => site * TEAM + one),
    ),
  );
  const spells = Array.from({ length: SITES * TEAM * MEMORY }, (_, i) => {
    return { caller: Math.floor(i / MEMORY), age: 1 + (i % MEMORY), gap: null, count: 4 };
  });
  const fairly = (): unknown => {
    const people = plan(cohort, trained, { ...settings, shares }).listed.map((person) => {
      const choice = sites.codes[person] * languages.levels.length + languages.codes[person];
      return { choice, familiar: choices[choice][person % choices[choice].length] };
    });
    const continuity = { slack: 0.1, spells };
    return assignCallers({ callerCount: SITES * TEAM, choices, people, continuity });
  };
  return timeBoth((fair) => Promise.resolve(fair ? fairly : () => plan(cohort, trained, settings)));
}

async function inService(admin: Client, cohort: Cohort, latest: number): Promise<Timed> {
  const { id } = await admin.send<{ id: string }>('POST', '/programs', {
    name: 'Made up',
    budget: BUDGET,
  });
  const program = `/programs/${id}`;
  const upload = (kind: string, text: string): Promise<unknown> =>
    admin.run(`${program}/imports?kind=${kind}`, new Blob([text]));
  const { levels } = categoryOf(cohort, 'language');
  await upload('beneficiaries', beneficiariesFile(cohort));
  await upload('history', historyFile(firstFew(cohort)));
  const { modelId } = await admin.run(`${program}/models`, { method: 'hierarchical' });
  await upload('history', historyFile(cohort));
  for (let i = 0; i < SITES * TEAM; i++) {
    const login = { email: `caller-${i}@example.org`, password: randomUUID() };
    const grant = { role: 'caller', programIds: [id], sites: [`site ${Math.floor(i / TEAM)}`] };
    const caller = await admin.send<{ id: string }>('POST', '/users', { ...login, ...grant });
    const languages = levels.filter((_, language) => speaks(i % TEAM, language));
    await admin.send('PATCH', `${program}/callers/${caller.id}`, { languages });
  }
  // The lists that only give callers a past are drawn at random, which is quicker.
  await admin.send('PUT', `${program}/active-model`, { modelId: null });
  for (let period = latest + 1 - MEMORY; period <= latest; period++) {
    await admin.run(`${program}/call-lists`, { period: periodLabel(period, cohort.calendar) });
  }
  await admin.send('PUT', `${program}/active-model`, { modelId });

  return timeBoth(async (fair) => {
    await admin.send('PATCH', `${program}/fair-shares`, fair ? SHARES : NO_SHARES);
    const callers = { keepCallers: fair, languageColumn: fair ? 'language' : null };
    await admin.send('PATCH', `${program}/caller-rules`, callers);
    const period = periodLabel(latest + 1, cohort.calendar);
    return () => admin.run(`${program}/call-lists`, { period, replace: true });
  });
}

async function withService<T>(work: (admin: Client) => Promise<T>): Promise<T> {
  const dataDir = await mkdtemp(join(tmpdir(), 'callplan-bench-'));
  const login = { email: 'admin@example.org', password: randomUUID() };
  const variables = {
    CALLPLAN_ADMIN_EMAIL: login.email,
    CALLPLAN_ADMIN_PASSWORD: login.password,
    CALLPLAN_BACKUP_HOURS: '0',
    CALLPLAN_LOG_LEVEL: 'error',
  };
  const service = await startService({ port: 0, host: '127.0.0.1', dataDir, variables });
  try {
    return await work(await Client.logIn(service.url, login));
  } finally {
    await service.stop();
    await rm(dataDir, { recursive: true });
  }
}

export default async function (): Promise<void> {
  const made = madeUpProgram({ people: PEOPLE, weeks: WEEKS });
  const cohort = atManySites(made.cohort);
  const timings = {
    'The engine alone': await inEngine(cohort),
    'The service, from request to published list': await withService((admin) =>
      inService(admin, cohort, made.period),
    ),
  };
  printTable(
    `A list of ${figure(BUDGET)} for ${figure(PEOPLE)} made-up people, ${SITES} sites and ${SITES * TEAM} callers`,
    Object.entries(timings).map(([where, { plain, fair }]) => ({
      Where: where,
      'Plain, s': figure(plain),
      'With fair shares and kept callers, s': figure(fair),
      Ratio: figure(fair / plain),
      [`At most ${LIMIT}`]: verdict(fair <= LIMIT * plain),
    })),
  );
}
