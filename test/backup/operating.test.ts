import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { checkBackup, resetPassword } from '../../src/service/maintenance.js';
import { Config } from '../../src/service/platform/config.js';
import { onEachBackend, onServers } from '../service/support/backends.js';
import { Client } from '../service/support/client.js';
import { readyProgram } from '../service/support/files.js';
import { ADMIN, useService } from '../service/support/service.js';
import { callplan, useScratch } from './support/commands.js';

const scratch = useScratch();
const TOKEN = 'a-made-up-metrics-token';

it('backs up by default, each database into a folder of its own', () => {
  const backupsWith = (variables) => new Config('/data', variables).backups;
  const usual = { everyHours: 24, keep: 14, keepDays: 30 };
  expect(backupsWith({})).toEqual({ folder: '/data/backups', ...usual });
  expect(
    backupsWith({ DATABASE_URL: 'postgres://me:secret@db.example.org:6432/calls?password=secret' }),
  ).toEqual({ folder: '/data/backups/postgres-db.example.org-6432-calls', ...usual });
  // Fourteen weekly backups take longer than the usual limit.
  expect(backupsWith({ CALLPLAN_BACKUP_HOURS: '168' }).keepDays).toBe(98);
});

onServers('a service with nothing set', () => {
  const t = useService('servers', { CALLPLAN_BACKUP_HOURS: '' });

  it('takes a backup that holds its program', async () => {
    const id = await t.program();
    await t.service.chores.backups.run();
    const [{ name }] = await t.admin.all('/backups');
    const [folder] = readdirSync(join(t.storage.dataDir, 'backups'));
    const backup = await checkBackup(join(t.storage.dataDir, 'backups', folder, name));
    expect(backup.programIds).toEqual([id]);
  });
});

describe('old backups', () => {
  const t = useService('embedded');
  const inDataDir = (...names: string[]) => join(t.storage.dataDir, ...names);

  /** The days of those that are kept, once some days have passed. */
  async function after(days: number): Promise<string[]> {
    t.clock.pass({ days });
    await t.service.chores.tidying.run();
    return (await t.admin.all('/backups')).map(({ name }) => name.slice(9, 17));
  }

  it('expire after 30 days, as a damaged database does, but never the newest', async () => {
    await t.program();
    await t.admin.post('/backups');
    const damaged = inDataDir(`database.damaged-${t.now().getTime()}`);
    mkdirSync(damaged);
    await after(10);
    await t.admin.post('/backups');
    expect(await after(20)).toEqual(['20260314', '20260304']);
    expect(existsSync(damaged)).toBe(true);
    expect(await after(1)).toEqual(['20260314']);
    expect(existsSync(damaged)).toBe(false);
    expect(await after(40)).toEqual(['20260314']);
  });

  it('age from today if a wrong clock dated them next year', async () => {
    writeFileSync(inDataDir('backups', 'callplan-20270514T100000Z-manual.backup'), '');
    expect(await after(0)).toEqual(['20260514']);
  });
});

onEachBackend('a service', (backend) => {
  const folder = scratch(backend);
  const t = useService(backend, {
    CALLPLAN_BACKUP_DIR: folder,
    CALLPLAN_BACKUP_HOURS: '24',
    CALLPLAN_BACKUP_KEEP: '2',
    CALLPLAN_BACKUP_DAYS: '60',
    CALLPLAN_METRICS_TOKEN: TOKEN,
  });
  let programId: string;

  /** The names that are kept, once some time has passed. */
  async function after(time: object): Promise<string[]> {
    t.clock.pass(time);
    await t.service.chores.backups.run();
    return (await t.admin.all('/backups')).map(({ name }) =>
      name.slice('callplan-2026'.length, -'.backup'.length),
    );
  }

  it('backs up each day, once there is a program', async () => {
    expect(await after({})).toEqual([]);
    programId = await t.program();
    expect(await after({})).toEqual(['0304T100000Z-scheduled']);
    expect(await after({ hours: 23 })).toHaveLength(1);
    expect(await after({ hours: 1 })).toEqual(['0305T100000Z-scheduled', '0304T100000Z-scheduled']);
  });

  it('keeps the newest backups of each kind, and leaves other files alone', async () => {
    writeFileSync(join(folder, 'callplan-mine.backup'), '');
    for (let i = 0; i < 3; i++) {
      t.clock.pass({ minutes: 1 });
      await t.admin.post('/backups');
    }
    expect(await after({ days: 30 })).toEqual([
      '0404T100300Z-scheduled',
      '0305T100300Z-manual',
      '0305T100200Z-manual',
      '0305T100000Z-scheduled',
    ]);
    expect(readdirSync(folder)).toHaveLength(5);
  });

  it('lets an admin download a backup, and no other file', async () => {
    const [{ name }] = await t.admin.all('/backups');
    const { body } = await t.admin.send('get', `/backups/${name}`).expect(200);
    expect(body.equals(readFileSync(join(folder, name)))).toBe(true);
    expect((await checkBackup(join(folder, name))).takenAt).toBe(t.now().toISOString());
    expect((await t.admin.all('/activity'))[0]).toMatchObject({ action: 'backup.downloaded' });
    for (const other of ['callplan-mine.backup', `..%2F${backend}%2F${name}`]) {
      await t.admin.send('get', `/backups/${other}`).expect(404);
    }
  });

  it("waits for another instance's backup, and clears away one that was killed", async () => {
    const draft = join(folder, 'callplan-00000000-1-00.partial');
    writeFileSync(draft, '');
    expect((await after({ days: 1 }))[0]).toBe('0404T100300Z-scheduled');
    utimesSync(draft, 0, 0);
    expect((await after({}))[0]).toBe('0405T100300Z-scheduled');
    expect(readdirSync(folder)).toHaveLength(5);
  });

  it('raises an alert when a backup fails, and tries again in an hour', async () => {
    renameSync(folder, `${folder}-unmounted`);
    writeFileSync(folder, '');
    expect(await after({ days: 1 })).toEqual([]);
    expect((await t.admin.get('/backup-schedule')).lastError).toContain('Cannot write');
    expect(await t.admin.all(`/programs/${programId}/alerts`)).toMatchObject([
      { kind: 'run_failed', message: expect.stringContaining('backup failed') },
    ]);
    rmSync(folder);
    mkdirSync(folder);
    expect(await after({ minutes: 59 })).toEqual([]);
    expect(await after({ minutes: 1 })).toHaveLength(1);
    expect((await t.admin.get('/backup-schedule')).lastError).toBeNull();
  });

  const scrape = (token = TOKEN) =>
    supertest(t.url).get('/metrics').auth(token, { type: 'bearer' });

  it("reports requests, jobs and the age of each program's last list, and nothing private", async () => {
    const [listing, idle] = [await readyProgram(t, 8, { name: 'Private name' }), await t.program()];
    t.clock.pass({ hours: 1 });
    await t.admin.makeList(listing);
    await t.admin.ended(await t.admin.upload(listing, 'history', 'no,such,columns\n1,2,3\n'));
    for (const person of ['B1', 'B2', 'Mother'])
      await t.admin.send('get', `/programs/${listing}/beneficiaries/${person}`);
    await t.anyone.send('get', '/Mother').expect(404);
    t.clock.pass({ hours: 2 });
    await t.admin.makeList(listing, { period: '2026-03-09', draft: true });

    const { text, type } = await scrape().expect(200);
    const requests =
      'callplan_http_request_duration_seconds_count{method="GET",route="/api/v1/programs/:id/beneficiaries/:beneficiaryId"';
    expect(type).toBe('text/plain');
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        `${requests},status="200"} 2`,
        `${requests},status="404"} 1`,
        'callplan_jobs{kind="import",status="succeeded"} 2',
        'callplan_jobs{kind="import",status="failed"} 1',
        'callplan_oldest_unfinished_job_age_seconds 0',
        `callplan_last_list_age_seconds{program="${idle}"} 10800`,
        'callplan_last_backup_age_seconds 10800',
        'callplan_lists_paused 0',
        'callplan_database_up 1',
      ]),
    );
    // Two hours, less the time that the job itself took to publish.
    const age = Number(new RegExp(`list_age_seconds{program="${listing}"} (.+)`).exec(text)![1]);
    expect(age / 3600).toBeCloseTo(2, 1);
    expect(text).not.toMatch(/Mother|Private|B1|example\.org/);
    await scrape(`${TOKEN}x`).expect(401);
    await scrape(t.admin.token).expect(401);
  });

  it('lets an operator get a locked-out admin back in', async () => {
    const guesser = new Client(t, { ...ADMIN, password: 'a wrong password' });
    for (let guess = 0; guess < 20; guess++) await expect(guesser.logIn()).rejects.toThrow('401');
    await expect(t.admin.logIn()).rejects.toThrow('429');
    await expect(resetPassword(t.options, 'who@example.org')).rejects.toThrow(
      `The admins are: ${ADMIN.email}.`,
    );

    const { code, stdout, stderr } = await callplan(
      t.storage,
      'reset-password',
      ADMIN.email.toUpperCase(),
    );
    expect(code, stderr).toBe(0);
    await t.admin.send('get', '/me').expect(401);
    await expect(t.admin.logIn()).rejects.toThrow('401');
    const admin = await new Client(t, { ...ADMIN, password: stdout.trim() }).logIn();
    expect(await admin.all('/activity?action=password.reset')).toMatchObject([
      { actor: 'Callplan' },
    ]);
  });
});
