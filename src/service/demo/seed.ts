import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { INestApplicationContext } from '@nestjs/common';
import { OUTCOME_MODEL } from '../../engine/catalogue.js';
import { madeUpProgram } from '../../engine/simulation/made-up-program.js';
import { ROLES, serviceActor } from '../access/principal.js';
import type { Actor, Role } from '../access/principal.js';
import { CallListsService } from '../call-lists/call-lists.service.js';
import { ImportsService } from '../imports/imports.service.js';
import { enqueue } from '../jobs/enqueue.js';
import { Job } from '../jobs/job.entity.js';
import { trainingJob } from '../models/training.job.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { currentWeek } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { ProgramsService } from '../programs/programs.service.js';
import { UsersService } from '../users/users.service.js';
import { beneficiariesFile, historyFile } from './made-up-files.js';

const DESIGN = { people: 3000, weeks: 14, callShare: 0.1, gaps: 0.02 };
const PROGRAM = { name: 'Healthy Start (made up)', budget: 120, timeZone: 'Asia/Kolkata' };
/** The printed caller has the one site that these leave. */
const OTHER_CALLERS = { riverside: 'Meera', lakeview: 'Salma', 'old market': 'Tara' };
const POLL_MS = 50;
const PASSWORD_BYTES = 9;

export interface DemoLogin {
  readonly role: Role;
  readonly email: string;
  readonly password: string;
}

const newPassword = (): string => randomBytes(PASSWORD_BYTES).toString('base64url');

async function finished({ db }: Database, { jobId: id }: { jobId: string }): Promise<void> {
  let job = await db.findOneByOrFail(Job, { id });
  for (; job.endedAt === null; job = await db.findOneByOrFail(Job, { id })) await sleep(POLL_MS);
  if (job.status !== 'succeeded') throw new Error(`The demo's ${job.kind} failed: ${job.error}`);
}

async function addUsers(users: UsersService, actor: Actor, { id }: Program): Promise<DemoLogin[]> {
  const logins = ROLES.map((role) => ({
    role,
    email: `${role}@example.org`,
    password: newPassword(),
  }));
  for (const login of logins) {
    const own = login.role === 'caller' && { name: 'Nisha', sites: ['hilltown'] };
    await users.create(actor, { ...login, ...own, programIds: [id] });
  }
  for (const [site, name] of Object.entries(OTHER_CALLERS)) {
    const login = { email: `${name.toLowerCase()}@example.org`, password: newPassword() };
    await users.create(actor, { ...login, name, role: 'caller', sites: [site], programIds: [id] });
  }
  return logins;
}

async function importFiles(
  app: INestApplicationContext,
  actor: Actor,
  program: Program,
): Promise<void> {
  const { cohort } = madeUpProgram({ ...DESIGN, lastWeek: currentWeek(program, actor.now) - 1 });
  const files = [
    ['beneficiaries', beneficiariesFile(cohort)],
    ['history', historyFile(cohort)],
  ] as const;
  for (const [kind, text] of files) {
    const upload = { content: [Buffer.from(text)], batch: false, fileName: `${kind}.csv` };
    const job = await app.get(ImportsService).accept(actor, program.id, { kind }, upload);
    await finished(app.get(Database), job);
  }
}

async function train(database: Database, actor: Actor, { id }: Program): Promise<void> {
  const training = { method: OUTCOME_MODEL };
  await finished(
    database,
    await database.transaction((tx) => enqueue(tx, actor, id, trainingJob, training)),
  );
}

/** Takes a made-up program to this week's list, by the same steps as a real one. */
export async function seedDemo(
  app: INestApplicationContext,
  say: (step: string) => void,
): Promise<DemoLogin[]> {
  const database = app.get(Database);
  const actor = serviceActor(app.get(Clock).now());
  const program = await app.get(ProgramsService).create(actor, PROGRAM);
  const logins = await addUsers(app.get(UsersService), actor, program);
  say(`Importing ${DESIGN.people} made-up people and ${DESIGN.weeks} weeks of listening…`);
  await importFiles(app, actor, program);
  say('Training a model…');
  await train(database, actor, program);
  say("Making this week's list…");
  await finished(database, await app.get(CallListsService).order(actor, program, {}));
  return logins;
}
