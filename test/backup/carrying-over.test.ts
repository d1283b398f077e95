import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { backUp, checkBackup, restoreBackup } from '../../src/service/maintenance.js';
import { onEachBackend } from '../service/support/backends.js';
import { Client } from '../service/support/client.js';
import { csv, listed, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import type { TestService } from '../service/support/service.js';
import { callplan, useScratch } from './support/commands.js';
import { everyRow, withDatabase } from './support/every-row.js';

const scratch = useScratch();
const NEW_PASSWORD = 'a newer made-up password';

const setStatus = (t: TestService, id: string, person: string, status: string) =>
  t.admin.put(`/programs/${id}/beneficiaries/${person}/status`, { status, reason: 'Told' });

async function statusesIn(t: TestService, id: string) {
  const people = await t.admin.all(`/programs/${id}/beneficiaries`);
  return Object.fromEntries(people.map((person) => [person.id, person.status]));
}

async function restoreAndStart(t: TestService, file: string, options = {}) {
  await t.stop();
  const backup = await checkBackup(file);
  const restored = await restoreBackup(t.options, backup, { replace: true, ...options });
  await t.start();
  await t.admin.logIn();
  return restored;
}

onEachBackend('what changed after a backup', (backend) => {
  const t = useService(backend);
  const file = scratch(`${backend}.backup`);
  let id: string, list, demoted: Client, joiner: Client, restored;

  beforeAll(async () => {
    id = await readyProgram(t, 8, { budget: 20, cooldown: 0, seenWithin: null });
    demoted = await t.user('coordinator', id);
    list = await t.admin.makeList(id);
    await backUp(t.options, file);

    t.clock.pass({ hours: 1 });
    await t.admin.put(`/users/${demoted.id}/password`, { password: NEW_PASSWORD });
    await t.admin.patch(`/users/${demoted.id}`, { role: 'viewer' });
    joiner = await t.user('analyst', id);
    const entry = list.entries.find(({ beneficiaryId }) => beneficiaryId === 'B1');
    await t.admin.report(entry, 'wrong_number');
    await setStatus(t, id, 'B2', 'moved');
    await setStatus(t, id, 'B3', 'completed');
    await t.admin.import(id, 'beneficiaries', csv('id,status', 'B4,completed', 'J1,moved'));
    await t.admin.import(id, 'beneficiaries', csv('id,date_of_death', 'J2,2026-03-01'));
    restored = await restoreAndStart(t, file);
  });

  it('keeps passwords, roles and new users', async () => {
    expect(restored.accountsCarriedOver).toBe(2);
    await expect(demoted.logIn()).rejects.toThrow('401');
    const renewed = await new Client(t, { ...demoted.login, password: NEW_PASSWORD }).logIn();
    await renewed.send('get', `/programs/${id}/beneficiaries`).expect(403);
    expect(await (await joiner.logIn()).get('/me')).toMatchObject({ role: 'analyst' });
  });

  it('keeps every status that holds someone off lists, old and new', async () => {
    expect(restored.statusesReapplied).toBe(5);
    await t.admin.post(`/restores/${(await t.admin.all('/restores'))[0].id}/confirm`);
    const entries = (await t.admin.all(`/call-lists/${list.id}/entries`)).filter(
      ({ withdrawn }) => !withdrawn,
    );
    expect(listed({ entries }).sort()).toEqual(['B5', 'B6', 'B7', 'B8']);

    await t.admin.import(id, 'beneficiaries', csv('id,name', 'J1,Joined', 'J2,Joined Too'));
    expect(await statusesIn(t, id)).toMatchObject({
      ...{ B1: 'wrong_number', B2: 'moved', B3: 'completed', B4: 'completed' },
      ...{ J1: 'moved', J2: 'held' },
    });
    const next = await t.admin.makeList(id, { period: '2026-03-09' });
    expect(listed(next).sort()).toEqual(['B5', 'B6', 'B7', 'B8']);
  });

  it("lets a later file lift a file's status, and no other, as it would have before", async () => {
    await t.admin.import(id, 'beneficiaries', csv('id,status', 'B3,active', 'B4,active'));
    expect(await statusesIn(t, id)).toMatchObject({ B3: 'completed', B4: 'active' });
  });
});

describe('a restore', () => {
  const [t, other] = [useService('embedded'), useService('embedded')];
  const [ours, theirs] = [scratch('ours.backup'), scratch('theirs.backup')];
  const kept = () => join(t.storage.dataDir, 'backups');
  let id: string, user: Client;

  async function expectNobodyRevived() {
    expect(await statusesIn(t, id)).toEqual({ B1: 'bereaved', B3: 'active' });
    await expect(user.logIn()).rejects.toThrow('401');
  }

  beforeAll(async () => {
    await readyProgram(other, 2, { name: 'Theirs' });
    await backUp(other.options, theirs);
    id = await readyProgram(t, 3, { name: 'Ours' });
    user = await t.user('coordinator', id);
    await backUp(t.options, ours);
    t.clock.pass({ hours: 1 });
    await setStatus(t, id, 'B1', 'bereaved');
    await t.admin.delete(`/programs/${id}/beneficiaries/B2`);
    await t.admin.put(`/users/${user.id}/password`, { password: NEW_PASSWORD });
    await t.stop();
  });

  it('is refused when the backup lacks a live program, or no safety copy can be taken', async () => {
    const before = await withDatabase(t.storage, everyRow);
    const { code, stderr } = await callplan(t.storage, 'restore', theirs, '--replace');
    expect([code, stderr]).toEqual([2, expect.stringContaining('the backup lacks "Ours"')]);
    writeFileSync(kept(), '');
    await expect(
      restoreBackup(t.options, await checkBackup(ours), { replace: true }),
    ).rejects.toThrow('no safety copy could be taken');
    rmSync(kept());
    expect(await withDatabase(t.storage, everyRow)).toEqual(before);
  });

  it('saves all that it replaces, when told to give a program up', async () => {
    const before = await withDatabase(t.storage, everyRow);
    const flags = ['--replace', '--drop-program', 'Ours'];
    const { code, stdout, stderr } = await callplan(t.storage, 'restore', theirs, ...flags);
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('"Ours" is not in the backup. Nor is its record of 2 people');
    const [copy] = readdirSync(kept());
    expect(stdout).toContain(`saved in ${join(kept(), copy)}`);
    const saved = {};
    for await (const { table, rows } of (await checkBackup(join(kept(), copy))).batches()) {
      saved[table] = rows.length;
    }
    expect(saved).toMatchObject({ hold: 1, erasure: 1, activity: before.activity.length });
    // The other installation gains none of this one's users.
    expect((await withDatabase(t.storage, everyRow)).account).toHaveLength(1);
  });

  it('of the right backup after the wrong one revives nobody', async () => {
    const { warnings } = await restoreAndStart(t, ours, { dropProgram: ['Theirs'] });
    expect(warnings[0]).toMatch(/were brought up to .*-safety\.backup/);
    await expectNobodyRevived();
  });

  it('over a damaged database learns what it can from the newest backup', async () => {
    await t.stop();
    rmSync(kept(), { recursive: true });
    await t.start();
    await t.admin.post('/backups');
    await t.stop();
    writeFileSync(join(t.storage.dataDir, 'database/global/pg_control'), 'damaged');
    expect((await restoreAndStart(t, ours)).oldDatabaseRead).toBe(false);
    await expectNobodyRevived();
  });

  it('brings back no password from a database that is staler than the backup', async () => {
    const [{ name }] = await t.admin.all('/backups');
    const newer = scratch('newer.backup');
    writeFileSync(newer, readFileSync(join(kept(), name)));
    await restoreAndStart(other, ours, { dropProgram: ['Theirs'] });
    await new Client(other, user.login).logIn();
    await restoreAndStart(other, newer);
    await expect(new Client(other, user.login).logIn()).rejects.toThrow('401');
  });
});
