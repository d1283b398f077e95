import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkBackup } from '../../src/service/maintenance.js';
import { Config } from '../../src/service/platform/config.js';
import { onEachBackend } from '../service/support/backends.js';
import { useService } from '../service/support/service.js';
import { useScratch } from './support/commands.js';

const scratch = useScratch();

it('is on by default for the embedded database, and for PostgreSQL once it has a folder', () => {
  const DATABASE_URL = 'postgres://127.0.0.1/callplan';
  expect(new Config('/data', {}).backups).toEqual({
    folder: '/data/backups',
    everyHours: 24,
    keep: 14,
  });
  expect(new Config('/data', { DATABASE_URL }).backups).toMatchObject({
    folder: undefined,
    everyHours: 0,
  });
  expect(new Config('/data', { DATABASE_URL, CALLPLAN_BACKUP_DIR: '/b' }).backups.everyHours).toBe(
    24,
  );
});

onEachBackend("the service's own backups", (backend) => {
  const folder = scratch(backend);
  const t = useService(backend, { CALLPLAN_BACKUP_DIR: folder, CALLPLAN_BACKUP_KEEP: '2' });
  let programId: string;

  /** The names that are kept, once some time has passed. */
  async function after(time: object): Promise<string[]> {
    t.clock.pass(time);
    await t.service.chores.backups.run();
    return (await t.admin.all('/backups')).map(({ name }) =>
      name.slice('callplan-2026'.length, -'.backup'.length),
    );
  }

  it('begin once there is a program, and come each day', async () => {
    expect(await after({})).toEqual([]);
    programId = await t.program();
    expect(await after({})).toEqual(['0304T100000Z-scheduled']);
    expect(await after({ hours: 23 })).toHaveLength(1);
    expect(await after({ hours: 1 })).toEqual(['0305T100000Z-scheduled', '0304T100000Z-scheduled']);
  });

  it('keep the newest of each kind, and leave other files alone', async () => {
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

  it('can be downloaded, which is logged, and no other file can', async () => {
    const [{ name }] = await t.admin.all('/backups');
    const { body } = await t.admin.send('get', `/backups/${name}`).expect(200);
    expect(body.equals(readFileSync(join(folder, name)))).toBe(true);
    expect((await checkBackup(join(folder, name))).takenAt).toBe(t.now().toISOString());
    expect((await t.admin.all('/activity'))[0]).toMatchObject({ action: 'backup.downloaded' });
    for (const other of ['callplan-mine.backup', `..%2F${backend}%2F${name}`]) {
      await t.admin.send('get', `/backups/${other}`).expect(404);
    }
  });

  it("wait for another instance's, and clear away one that was killed", async () => {
    const draft = join(folder, '.callplan-0000.tmp');
    writeFileSync(draft, '');
    expect((await after({ days: 1 }))[0]).toBe('0404T100300Z-scheduled');
    utimesSync(draft, 0, 0);
    expect((await after({}))[0]).toBe('0405T100300Z-scheduled');
    expect(readdirSync(folder)).toHaveLength(5);
  });

  it('raise an alert when they fail, and try again in an hour', async () => {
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
});
