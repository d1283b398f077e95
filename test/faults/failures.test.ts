import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { MAIN, useScratch } from '../backup/support/commands.js';
import { onEachBackend } from '../service/support/backends.js';
import { until } from '../service/support/client.js';
import { peopleFile, readyProgram } from '../service/support/files.js';
import { streamOutcomes } from './support/callers.js';
import { isAlive, useInstallation, NAMED_WEEK } from './support/installation.js';
import { aboutToCommit, failAt } from './support/traps.js';

const scratch = useScratch();
const FORM_START = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n';

onEachBackend('a service', (backend) => {
  const FULL_DISK = scratch(`${backend}-is-full`);
  const NODE_OPTIONS = `--require "${join(import.meta.dirname, 'support/full-disk.cjs')}"`;
  const t = useInstallation(backend, backend === 'embedded' ? { FULL_DISK, NODE_OPTIONS } : {});

  async function chunksOf(programId: string): Promise<number> {
    const query =
      'SELECT count(*) FROM file_chunk JOIN stored_file ON id = file_id WHERE program_id = $1';
    return (await t.query(query, [programId]))[0].count;
  }

  it.each([
    ['text/csv', ''],
    ['multipart/form-data; boundary=b', FORM_START],
  ])('keeps nothing of an upload of %s whose client drops', async (type, start) => {
    const id = await t.program();
    const headers = { Authorization: `Bearer ${t.admin.token}`, 'Content-Type': type };
    const upload = request(`${t.url}/api/v1/programs/${id}/imports?kind=beneficiaries`, {
      method: 'POST',
      headers,
    });
    // Whole rows, so that what has arrived would pass for a file.
    upload.on('error', () => undefined).write(start + peopleFile(15_000));
    await until(() => chunksOf(id));
    upload.destroy();
    await until(async () => (await chunksOf(id)) === 0);
    expect(await t.admin.all(`/programs/${id}/imports`)).toEqual([]);
    expect(await t.admin.import(id, 'beneficiaries', peopleFile(3))).toMatchObject({ added: 3 });
  });

  it('fails a job that always crashes, says so, and goes on to the next', async () => {
    const id = await readyProgram(t, 10);
    const { release } = await failAt(t, aboutToCommit('list.published'), 'internal_error');
    const doomed = await t.admin.post(`/programs/${id}/call-lists`, NAMED_WEEK);
    const next = await t.admin.upload(id, 'beneficiaries', peopleFile(11));
    expect(await t.admin.ended(doomed)).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('tried 3 times'),
    });
    expect(await t.admin.all(`/programs/${id}/alerts`)).toMatchObject([{ kind: 'run_failed' }]);
    expect(await t.admin.all(`/programs/${id}/call-lists`)).toEqual([]);
    expect(await t.admin.result(next)).toMatchObject({ added: 1 });
    release();
    expect((await t.admin.makeList(id, NAMED_WEEK)).entries).toHaveLength(5);
  });

  /** Returns a way to free the space. PostgreSQL's own files are its own affair, so it is told to fail. */
  async function fillDisk(): Promise<() => void> {
    if (backend === 'embedded') {
      writeFileSync(FULL_DISK, '/base/');
      return () => rmSync(FULL_DISK);
    }
    return (await failAt(t, { table: 'activity', when: 'true' }, 'disk_full')).release;
  }

  it('refuses writes while its tables cannot grow, still reads, and recovers by itself', async () => {
    const id = await t.program();
    const stream = await streamOutcomes(t);
    const free = await fillDisk();
    expect(new Set(await stream.refusals)).toEqual(new Set([503]));
    const upload = t.admin.send('post', `/programs/${id}/imports?kind=beneficiaries`);
    const { body } = await upload.type('text/csv').send(peopleFile(15_000)).expect(503);
    expect(body.detail).toContain('disk is full');
    expect(await t.admin.all(`/programs/${id}/imports`)).toEqual([]);
    free();
    await stream.expectEachKeptOnce();
    expect(await t.admin.import(id, 'beneficiaries', peopleFile(3))).toMatchObject({ added: 3 });
  });

  it.runIf(backend === 'embedded')(
    'stops, with nothing lost, when its journal cannot be written',
    async () => {
      const stream = await streamOutcomes(t);
      writeFileSync(FULL_DISK, '/pg_wal/');
      await stream.refusals;
      await until(() => !isAlive(t.service));
      expect(t.service.exitCode).toBe(1);
      expect(t.service.log).toContain('disk is full');
      rmSync(FULL_DISK);
      await t.startService();
      await stream.expectEachKeptOnce();
    },
  );

  it('keeps the earlier backup when there is no room for the next', async () => {
    const folder = scratch(`${backend}-backups`);
    const file = join(folder, 'nightly.backup');
    mkdirSync(folder);
    writeFileSync(file, 'the earlier backup');
    const backup = [process.execPath, MAIN, 'backup', file, '--data-dir', t.storage.dataDir];
    const limited = promisify(execFile)(
      '/bin/sh',
      ['-c', 'ulimit -f 4; exec "$@"', 'sh', ...backup],
      { env: t.storage.variables },
    );
    await expect(limited).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Cannot write'),
    });
    expect(readdirSync(folder)).toEqual(['nightly.backup']);
    expect(readFileSync(file, 'utf8')).toBe('the earlier backup');
  });
});
