import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { onEachBackend, onServers, startStorage } from '../service/support/backends.js';
import { Client } from '../service/support/client.js';
import { csv, listed, peopleFile, readyProgram } from '../service/support/files.js';
import { TestService, useService } from '../service/support/service.js';
import { callplan, digestOfFolder, useScratch, withHeader } from './support/commands.js';
import { everyRow, withDatabase } from './support/every-row.js';

const scratch = useScratch();

onEachBackend('a restore', (backend) => {
  const t = useService(backend);
  const file = scratch(`${backend}.backup`);
  const joiners = csv('id,name', 'J1,Joined And Left', 'J2,Joined And Erased', 'J3,Joined');
  const statusOf = async (person: string) =>
    (await t.admin.get(`${program}/beneficiaries/${person}`)).status;
  let id: string, program: string, list, caller: Client, leaver: Client, key: Client, upload;

  beforeAll(async () => {
    id = await readyProgram(t, 12, { budget: 20, cooldown: 0, seenWithin: null });
    program = `/programs/${id}`;
    [caller, leaver] = [await t.user('caller', id), await t.user('caller', id)];
    const { token } = await t.admin.post('/api-keys', {
      name: 'Key',
      role: 'viewer',
      programIds: [id],
    });
    key = Object.assign(new Client(t), { token });
    list = await t.admin.makeList(id);
    await t.admin.put(`${program}/schedules/list`, { weekday: 1, time: '06:00', waitHours: 0 });
    await t.admin.put(`${program}/beneficiaries/B5/status`, { status: 'deceased', reason: 'Told' });
    // As if the backup had come just before this import ran.
    upload = await t.admin.upload(id, 'beneficiaries', joiners, '&preview=true');
    await t.admin.result(upload);
    const waiting = `UPDATE job SET status = $2, ended_at = $3, held_until = now() + interval '1 day' WHERE id = $1`;
    await t.query(waiting, [upload.jobId, 'queued', null]);
    await backUp(t.options, file);
    await t.query(waiting, [upload.jobId, 'succeeded', t.now()]);

    const entryOf = (person: string) =>
      list.entries.find(({ beneficiaryId }) => beneficiaryId === person);
    await t.admin.report(entryOf('B1'), 'opted_out');
    await t.admin.import(id, 'beneficiaries', joiners);
    await t.admin.import(id, 'beneficiaries', csv('id,status', 'B2,deceased', 'J1,bereaved'));
    await t.admin.put(`${program}/beneficiaries/B5/status`, {
      status: 'opted_out',
      reason: 'Slip',
    });
    await t.admin.import(id, 'beneficiaries', csv('id,date_of_death', 'B12,2026-03-01'));
    for (const person of ['B3', 'J2']) await t.admin.delete(`${program}/beneficiaries/${person}`);
    await t.admin.patch(`/users/${leaver.id}`, { active: false });
  });

  it('keeps metrics closed while no token is set for them', async () => {
    for (const token of ['undefined', t.admin.token]) {
      await supertest(t.url).get('/metrics').auth(token, { type: 'bearer' }).expect(401);
    }
  });

  it('is refused while the service runs', async () => {
    const restoring = restoreBackup(t.options, await checkBackup(file), { replace: true });
    await expect(restoring).rejects.toThrow(/Callplan is (using|running)/);
  });

  it('changes nothing without --replace, or if it fails part way', async () => {
    await t.stop();
    const before = await withDatabase(t.storage, everyRow);
    const backup = await checkBackup(file);
    await expect(restoreBackup(t.options, backup)).rejects.toThrow('--replace');
    async function* batches() {
      yield* backup.batches();
      throw new Error('The disk failed.');
    }
    await expect(
      restoreBackup(t.options, { ...backup, batches }, { replace: true }),
    ).rejects.toThrow('The disk failed');
    expect(await withDatabase(t.storage, everyRow)).toEqual(before);
  });

  it('says what it reapplied, and keeps nothing of those who were erased', async () => {
    const { code, stdout, stderr } = await callplan(t.storage, 'restore', file, '--replace');
    expect(code, stderr).toBe(0);
    expect(stdout).toContain(
      '3 opt-outs, bereavements or deaths; 0 other statuses; 2 erasures; 1 new or changed user',
    );
    const rows = await withDatabase(t.storage, everyRow);
    expect(JSON.stringify(rows)).toContain('Mother 4');
    // An id counts only as a whole value, since a hash may hold the same two characters.
    expect(JSON.stringify(rows)).not.toMatch(/Mother 3|And Erased|[",({](B3|J2)[\\",)}]/);
    expect(rows.file_chunk).toEqual([]);
  });

  it('revokes every token, and leaves out a user who has since been deactivated', async () => {
    await t.start();
    for (const client of [t.admin, caller, key]) await client.send('get', '/programs').expect(401);
    await expect(leaver.logIn()).rejects.toThrow('401');
    await Promise.all([t.admin.logIn(), caller.logIn()]);
    expect((await t.admin.get(`/jobs/${upload.jobId}`)).status).toBe('cancelled');
  });

  it('pauses lists, and still takes outcomes, until an admin confirms', async () => {
    const refusals = [
      await caller.send('get', '/me/entries'),
      await t.admin.send('get', `/call-lists/${list.id}/entries`),
      await t.admin.send('get', `/call-lists/${list.id}/export`),
      await t.admin.send('post', `/call-lists/${list.id}/publish`),
      await t.admin.send('post', `/call-lists/${list.id}/entries`, { beneficiaryId: 'B4' }),
      await t.admin.send('post', `${program}/call-lists`, {}),
    ];
    expect(refusals.map(({ status, body }) => `${status} ${body.code}`)).toEqual(
      Array(6).fill('409 lists_paused'),
    );
    await caller.report(
      list.entries.find(({ beneficiaryId }) => beneficiaryId === 'B4'),
      'reached',
    );
    t.clock.pass({ days: 7 });
    await t.tick();
    expect(await t.admin.all(`${program}/call-lists`)).toHaveLength(1);

    const [restore] = await t.admin.all('/restores');
    expect(restore).toMatchObject({ oldDatabaseRead: true, jobsCancelled: 1, confirmedAt: null });
    await caller.send('post', `/restores/${restore.id}/confirm`).expect(403);
    expect((await t.admin.post(`/restores/${restore.id}/confirm`)).confirmedBy).toBe(
      t.admin.login.email,
    );
    const entries = await t.admin.all(`/call-lists/${list.id}/entries`);
    expect(listed({ entries: entries.filter(({ withdrawn }) => withdrawn) }).sort()).toEqual([
      'B1',
      'B12',
      'B2',
      'B5',
    ]);
    await t.tick();
    expect(await t.admin.all(`${program}/call-lists`)).toHaveLength(2);
  });

  it('revives nobody, even when the old files are imported again', async () => {
    expect(
      (await t.admin.all(`${program}/beneficiaries`)).map((person) => person.id),
    ).not.toContain('J1');
    await t.admin.import(id, 'beneficiaries', peopleFile(12));
    await t.admin.import(id, 'beneficiaries', joiners);
    const statuses = await Promise.all(['B1', 'B2', 'B5', 'J1', 'J3'].map(statusOf));
    expect(statuses).toEqual(['opted_out', 'deceased', 'deceased', 'bereaved', 'active']);
    const next = await t.admin.makeList(id, { period: '2026-03-09', replace: true });
    expect(listed(next).sort()).toEqual(['B10', 'B11', 'B4', 'B6', 'B7', 'B8', 'B9', 'J3']);
  });
});

describe('a restore from the embedded database', () => {
  const t = useService('embedded');
  const file = scratch('small.backup');
  let id: string;

  beforeAll(async () => {
    id = await readyProgram(t, 3);
    await backUp(t.options, file);
    await t.admin.put(`/programs/${id}/beneficiaries/B1/status`, {
      status: 'deceased',
      reason: 'Told',
    });
    await t.stop();
  });

  it('refuses a backup with any byte changed, missing or added', async () => {
    const whole = readFileSync(file);
    const places = Array.from({ length: 200 }, (_, k) =>
      Math.floor((k * (whole.length - 1)) / 199),
    );
    const damaged = [
      ...places.map((place) => whole.map((byte, i) => (i === place ? byte ^ 1 : byte))),
      ...places.map((place) => whole.subarray(0, place)),
      Buffer.concat([whole, Buffer.from('\n')]),
    ];
    for (const bytes of damaged) {
      writeFileSync(scratch('damaged'), bytes);
      await expect(checkBackup(scratch('damaged'))).rejects.toThrow('damaged');
    }
  });

  it.each([
    ['damaged', (whole) => whole.subarray(0, -100), 'is damaged'],
    [
      'in a later format',
      (whole) => withHeader(whole, () => ({ version: 2, release: '9.0.0' })),
      'newer Callplan (9.0.0)',
    ],
  ])('touches nothing for a backup that is %s', async (_, change, message) => {
    const before = digestOfFolder(t.storage.dataDir);
    writeFileSync(scratch('refused'), change(readFileSync(file)));
    const { code, stderr } = await callplan(t.storage, 'restore', scratch('refused'), '--replace');
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(digestOfFolder(t.storage.dataDir)).toBe(before);
  });

  it('names a missing backup or database, and creates neither', async () => {
    const nowhere = { dataDir: scratch('nowhere'), variables: {} };
    await expect(checkBackup(scratch('missing'))).rejects.toThrow('no such file');
    await expect(backUp(nowhere, scratch('missing'))).rejects.toThrow('no Callplan database');
    const restoring = restoreBackup(nowhere, await checkBackup(file), {
      oldDatabase: scratch('typo'),
    });
    await expect(restoring).rejects.toThrow('--old-database cannot be read');
    expect([nowhere.dataDir, scratch('missing'), scratch('typo')].filter(existsSync)).toEqual([]);
  });

  onServers('moves a program', () => {
    it("with what happened after the backup, but never over others' tables or a newer release", async () => {
      const moved = new TestService('servers');
      moved.storage = await startStorage('servers');
      onTestFinished(() => moved.close());
      const query = (text: string) => withDatabase(moved.storage, ({ db }) => db.query(text));
      const backup = await checkBackup(file);
      await query('CREATE TABLE payroll (id int)');
      await expect(restoreBackup(moved.options, backup, { replace: true })).rejects.toThrow(
        '"payroll"',
      );
      await query('DROP TABLE payroll');

      const restored = await restoreBackup(moved.options, backup, {
        oldDatabase: t.storage.dataDir,
      });
      expect(restored).toMatchObject({ stopsReapplied: 1, warnings: [] });
      await moved.start();
      await moved.admin.logIn();
      await moved.admin.post(`/restores/${(await moved.admin.all('/restores'))[0].id}/confirm`);
      expect(listed(await moved.admin.makeList(id)).sort()).toEqual(['B2', 'B3']);

      await moved.stop();
      await query(`INSERT INTO migrations (timestamp, name) VALUES (9, 'Later9')`);
      const before = await withDatabase(moved.storage, everyRow);
      await expect(restoreBackup(moved.options, backup, { replace: true })).rejects.toThrow(
        'a newer Callplan',
      );
      expect(await withDatabase(moved.storage, everyRow)).toEqual(before);
    });
  });

  it('leaves untouched the files of a newer embedded database', async () => {
    const versionFile = join(t.storage.dataDir, 'database/PG_VERSION');
    const version = readFileSync(versionFile, 'utf8');
    writeFileSync(versionFile, `${Number(version) + 1}\n`);
    onTestFinished(() => writeFileSync(versionFile, version));
    const before = digestOfFolder(t.storage.dataDir);
    await expect(t.start()).rejects.toThrow('a newer Callplan');
    await expect(
      restoreBackup(t.options, await checkBackup(file), { replace: true }),
    ).rejects.toThrow('a newer Callplan');
    expect(digestOfFolder(t.storage.dataDir)).toBe(before);
  });

  it('sets a damaged database aside, and warns that later deaths are not known', async () => {
    writeFileSync(join(t.storage.dataDir, 'database/global/pg_control'), 'damaged');
    await expect(t.start()).rejects.toThrow('restore a backup');
    const restored = await restoreBackup(t.options, await checkBackup(file), { replace: true });
    expect(restored.oldDatabaseRead).toBe(false);
    expect(restored.warnings).toEqual([
      expect.stringContaining('was moved to'),
      expect.stringContaining('Enter those again'),
    ]);
    expect(readdirSync(t.storage.dataDir).sort()).toEqual([
      'database',
      expect.stringMatching(/^database\.damaged-/),
      'owner.lock',
    ]);
  });
});
