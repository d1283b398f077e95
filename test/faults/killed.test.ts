import { once } from 'node:events';
import { expect, it } from 'vitest';
import { onEachBackend } from '../service/support/backends.js';
import { calledProgram } from '../service/support/called.js';
import { idsOf, listed, peopleFile, readyProgram } from '../service/support/files.js';
import { end } from '../service/support/servers.js';
import { streamOutcomes } from './support/callers.js';
import { useInstallation, NAMED_WEEK } from './support/installation.js';
import { aboutToCommit, holdAt, MID_IMPORT } from './support/traps.js';
import type { Moment } from './support/traps.js';

onEachBackend('kill -9', (backend) => {
  const t = useInstallation(backend);

  /** Kills whichever process runs the job, and returns the job's result. */
  async function killedAt(moment: Moment, begin: () => Promise<{ jobId: string }>) {
    const hold = await holdAt(t, moment);
    const accepted = await begin();
    await hold.reached();
    await end(t.runner, 'SIGKILL');
    hold.release();
    await t.replaceRunner();
    const job = await t.admin.ended(accepted);
    expect(job).toMatchObject({ status: 'succeeded', setbacks: ['Its worker stopped answering.'] });
    return job.result;
  }

  it('in the middle of an import lands each person once', async () => {
    const id = await t.program();
    const result = await killedAt(MID_IMPORT, () =>
      t.admin.upload(id, 'beneficiaries', peopleFile(1300)),
    );
    expect(result).toMatchObject({ added: 1300, changed: 0, unchanged: 0 });
    const people = await t.admin.all(`/programs/${id}/beneficiaries`);
    expect(people.map((person) => person.id).sort()).toEqual(idsOf(1300).sort());
    expect(await t.times('import.applied', id)).toBe(1);
  });

  it('in the middle of a training leaves one model, which works', async () => {
    const id = await calledProgram(t, 40, 5);
    const { modelId } = await killedAt(aboutToCommit('model.trained'), () =>
      t.admin.post(`/programs/${id}/models`, { method: 'hierarchical' }),
    );
    expect(await t.admin.all(`/programs/${id}/models`)).toMatchObject([
      { id: modelId, version: 1 },
    ]);
    expect(await t.admin.makeList(id, NAMED_WEEK)).toMatchObject({ modelId });
  });

  it('in the middle of a publication leaves one list, the one that would have been made', async () => {
    const [id, twin] = [await readyProgram(t, 30), await readyProgram(t, 30)];
    const { callListId } = await killedAt(aboutToCommit('list.published'), () =>
      t.admin.post(`/programs/${id}/call-lists`, NAMED_WEEK),
    );
    const lists = await t.query('SELECT id, status FROM call_list WHERE program_id = $1', [id]);
    expect(lists).toEqual([{ id: callListId, status: 'published' }]);
    const entries = await t.admin.all(`/call-lists/${callListId}/entries`);
    expect(listed({ entries })).toEqual(listed(await t.admin.makeList(twin, NAMED_WEEK)));
    expect(await t.times('list.published', id)).toBe(1);
  });

  it('of the service in a stream of outcomes loses none that it acknowledged', async () => {
    const stream = await streamOutcomes(t);
    await end(t.service, 'SIGKILL');
    await stream.refusals;
    await t.startService();
    await stream.expectEachKeptOnce();
  });

  it.runIf(backend === 'servers')("of the service does not disturb a worker's job", async () => {
    const id = await t.program();
    const hold = await holdAt(t, MID_IMPORT);
    const running = await t.admin.upload(id, 'beneficiaries', peopleFile(1300));
    const queued = await t.admin.post(`/programs/${id}/call-lists`, {});
    await hold.reached();
    await end(t.service, 'SIGKILL');
    hold.release();
    await t.startService();
    expect(await t.admin.ended(running)).toMatchObject({ setbacks: [], result: { added: 1300 } });
    expect((await t.admin.ended(queued)).status).toBe('succeeded');
  });

  it.runIf(backend === 'embedded')(
    'leaves no stale lock, yet a second service is refused',
    async () => {
      const second = t.spawn('serve', '--port', '0', '--data-dir', `${t.storage.dataDir}/.`);
      expect(await once(second, 'close')).toEqual([2, null]);
      expect(second.log).toContain('Another Callplan is using');
      await readyProgram(t, 3);
    },
  );
});
