import supertest from 'supertest';
import { expect, it } from 'vitest';
import { onServers } from '../service/support/backends.js';
import { calledProgram } from '../service/support/called.js';
import { until } from '../service/support/client.js';
import { peopleFile, readyProgram } from '../service/support/files.js';
import { end } from '../service/support/servers.js';
import { streamOutcomes } from './support/callers.js';
import { useInstallation, NAMED_WEEK } from './support/installation.js';
import { aboutToCommit, holdAt, MID_IMPORT } from './support/traps.js';
import type { Moment } from './support/traps.js';

const TOKEN = 'a-made-up-metrics-token';

onServers('a service', () => {
  const t = useInstallation('servers', { CALLPLAN_METRICS_TOKEN: TOKEN });
  const untilHealthIs = (status: number) =>
    until(async () => (await supertest(t.url).get('/health/ready')).status === status);
  const metrics = async () =>
    (await supertest(t.url).get('/metrics').auth(TOKEN, { type: 'bearer' })).text;

  it('runs each job once when Redis is restarted empty', async () => {
    const [first, second] = [await t.program(), await t.program()];
    const hold = await holdAt(t, MID_IMPORT);
    const running = await t.admin.upload(first, 'beneficiaries', peopleFile(1300));
    await hold.reached();
    const waiting = await t.admin.upload(second, 'beneficiaries', peopleFile(3));
    await t.storage.halt('redis', 'SIGKILL');
    await untilHealthIs(503);
    expect(await metrics()).toContain('callplan_queue_up 0');
    const meanwhile = await t.admin.post(`/programs/${second}/call-lists`, {});
    await t.storage.start('redis');
    hold.release();

    for (const job of [running, waiting, meanwhile]) {
      expect(await t.admin.ended(job)).toMatchObject({ status: 'succeeded', setbacks: [] });
    }
    // The other lane was idle, and blocked on Redis, when it went.
    await t.admin.run(`/programs/${second}/models`);
    expect(await t.times('import.applied', first)).toBe(1);
    expect(await t.times('list.published', second)).toBe(1);
    await untilHealthIs(200);
  });

  it('says that it is unavailable while PostgreSQL restarts, and then carries on', async () => {
    const id = await t.program();
    const hold = await holdAt(t, MID_IMPORT);
    const stream = await streamOutcomes(t);
    const running = await t.admin.upload(id, 'beneficiaries', peopleFile(1300));
    await hold.reached();
    // An immediate shutdown, from which it recovers as from a crash.
    await t.storage.halt('postgres', 'SIGQUIT');
    hold.release();
    expect(new Set(await stream.refusals)).toEqual(new Set([503]));
    await untilHealthIs(503);
    expect(await metrics()).toContain('callplan_database_up 0');
    await until(() => t.runner.log.includes('could not be settled'));

    await t.storage.start('postgres');
    await t.letLeasesLapse();
    await stream.expectEachKeptOnce();
    expect(await t.admin.result(running)).toMatchObject({ added: 1300, unchanged: 0 });
    expect(await t.times('import.applied', id)).toBe(1);
  });

  /** Freezes the worker, lets another finish its job, and then lets it go on as if nothing had happened. */
  async function frozenAt(moment: Moment, begin: () => Promise<{ jobId: string }>) {
    const frozen = t.runner;
    const hold = await holdAt(t, moment);
    const accepted = await begin();
    await hold.reached();
    frozen.kill('SIGSTOP');
    await t.replaceRunner();
    await until(() => t.runner.log.includes(accepted.jobId));
    hold.release();
    const job = await t.admin.ended(accepted);
    expect(job).toMatchObject({ status: 'succeeded', setbacks: ['Its worker stopped answering.'] });

    frozen.kill('SIGCONT');
    // A worker that is told to stop first lets its jobs end.
    expect(await end(frozen, 'SIGTERM')).toBe(0);
    expect(await t.admin.ended(accepted)).toEqual(job);
    return job.result;
  }

  it('takes a job from a worker that froze inside its last transaction', async () => {
    const id = await readyProgram(t, 30);
    const { callListId } = await frozenAt(aboutToCommit('list.published'), () =>
      t.admin.post(`/programs/${id}/call-lists`, NAMED_WEEK),
    );
    const lists = await t.query('SELECT id FROM call_list WHERE program_id = $1', [id]);
    expect(lists).toEqual([{ id: callListId }]);
    expect(await t.times('list.published', id)).toBe(1);
  });

  it('lets no worker commit that froze between transactions and lost its lease', async () => {
    const id = await calledProgram(t, 40, 5);
    const { modelId } = await frozenAt(
      { table: 'stored_file', when: `NEW.purpose = 'model'` },
      () => t.admin.post(`/programs/${id}/models`, { method: 'hierarchical' }),
    );
    expect(await t.admin.all(`/programs/${id}/models`)).toMatchObject([{ id: modelId }]);
    expect(await t.times('model.trained', id)).toBe(1);
  });
});
