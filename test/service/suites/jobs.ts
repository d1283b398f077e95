import { expect, it } from 'vitest';
import { madeUpProgram } from '../../../src/engine/simulation/made-up-program.js';
import { callListJob } from '../../../src/service/call-lists/call-list.job.js';
import { beneficiariesFile, historyFile } from '../../../src/service/demo/made-up-files.js';
import { importJob } from '../../../src/service/imports/import.job.js';
import { JobTable } from '../../../src/service/jobs/job-table.js';
import { claimedJob } from '../support/by-hand.js';
import { until } from '../support/client.js';
import { csv, LAST_WEEK, peopleFile, readyProgram, statesFile } from '../support/files.js';
import type { TestService } from '../support/service.js';

export function jobs(t: TestService): void {
  const { admin } = t;
  const people = (id: string) => admin.all(`/programs/${id}/beneficiaries`);
  const count = async (table: string, id: string) =>
    (await t.query(`SELECT count(*) FROM ${table} WHERE program_id = $1`, [id]))[0].count;
  const cancel = ({ jobId }) => admin.post(`/jobs/${jobId}/cancel`);

  it("run a program's imports and lists in the order asked, and keep their history", async () => {
    const id = await t.program();
    await admin.upload(id, 'beneficiaries', peopleFile(10));
    await admin.upload(id, 'history', statesFile(10, [LAST_WEEK]));
    expect(await admin.makeList(id)).toMatchObject({ dataThrough: LAST_WEEK });
    const jobs = await admin.all(`/jobs?programId=${id}`);
    expect(jobs).toMatchObject(
      ['call-list', 'import', 'import'].map((kind) => ({ kind, status: 'succeeded', progress: 1 })),
    );
    await admin.send('post', `/jobs/${jobs[0].id}/cancel`).expect(409);
  });

  it('report progress, let a list pass a training, and stop at once when cancelled', async () => {
    const { cohort } = madeUpProgram({ people: 500, callShare: 0.2, lastWeek: 2930 });
    const id = await t.program();
    await admin.import(id, 'beneficiaries', beneficiariesFile(cohort));
    await admin.import(id, 'history', historyFile(cohort));
    const { methods } = await admin.get('/catalogue');
    const { options } = methods.find(({ name }) => name === 'df-whittle');
    const endless = options
      .filter(({ name }) => /epochs|patience/.test(name))
      .map(({ name, max }) => [name, max]);
    const training = await admin.post(`/programs/${id}/models`, {
      method: 'df-whittle',
      options: Object.fromEntries(endless),
    });
    await until(async () => (await admin.get(`/jobs/${training.jobId}`)).progress > 0.1);
    await admin.makeList(id);
    expect(await cancel(training)).toMatchObject({ status: 'cancelled', result: null });

    const { modelId } = await admin.run(`/programs/${await readyProgram(t, 2)}/models`);
    expect(modelId).toBeDefined();
    expect(await admin.all(`/programs/${id}/models`)).toEqual([]);
  });

  it('show nothing of an import before it lands, and nothing at all if it is cancelled', async () => {
    const id = await readyProgram(t, 3);
    const before = await people(id);
    const file = csv('id,name,status', 'B1,Changed,opted_out', 'B9,New,');
    const { importId } = await admin.import(id, 'beneficiaries', file, '&preview=true');
    const job = await claimedJob(t, id, importJob, {
      importId,
      preview: false,
      skipBadRows: false,
    });
    const interrupted = job.run(async () => {
      expect(await count('beneficiary', id)).toBe(5);
      expect(await people(id)).toEqual(before);
      await admin.send('delete', `/programs/${id}/beneficiaries/B1`).expect(409);
      await cancel(job);
    });
    await expect(interrupted).rejects.toThrow('no longer ours');

    await t.service.chores.tidying.run();
    expect(await people(id)).toEqual(before);
    expect([await count('beneficiary', id), await count('stored_file', id)]).toEqual([3, 0]);
    expect((await admin.get(`/imports/${importId}`)).status).toBe('cancelled');
  });

  it('go to another worker when a lease lapses, and the first can no longer commit', async () => {
    const id = await readyProgram(t, 10);
    const job = await claimedJob(t, id, callListJob, { replace: true });
    const frozen = job.run(async () => {
      await t.query(`UPDATE job SET held_until = now() - interval '1 second' WHERE id = $1`, [
        job.jobId,
      ]);
      await t.service.app.get(JobTable).reclaim('lapsed');
      await admin.result(job);
    });
    await expect(frozen).rejects.toThrow('no longer ours');
    expect((await admin.ended(job)).setbacks).toEqual(['Its worker stopped answering.']);
    expect([await count('call_list', id), await count('entry', id)]).toEqual([1, 5]);
  });

  it('end as failed, with an alert, after three attempts that crash', async () => {
    const id = await readyProgram(t, 3);
    await t.query(`ALTER TABLE call_list ADD CONSTRAINT jammed CHECK (program_id <> '${id}')`);
    const { jobId } = await admin.post(`/programs/${id}/call-lists`);
    const job = await until(async () => {
      await t.query(
        `UPDATE job SET held_until = now() WHERE status = 'queued' AND held_until > now()`,
      );
      const found = await admin.get(`/jobs/${jobId}`);
      return found.endedAt && found;
    });
    expect(job).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('tried 3 times'),
    });
    expect(
      t.log.filter((line) => line.includes(jobId) && line.includes('job crashed')),
    ).toHaveLength(3);
    expect(await admin.all(`/programs/${id}/alerts`)).toMatchObject([{ kind: 'run_failed' }]);
  });

  it('forget an upload that was never applied, after a week', async () => {
    const id = await t.program();
    const { importId } = await admin.import(id, 'beneficiaries', peopleFile(1), '&preview=true');
    t.clock.pass({ days: 8 });
    await t.service.chores.tidying.run();
    expect(await count('stored_file', id)).toBe(0);
    await admin.send('post', `/imports/${importId}/apply`, {}).expect(409);
  });
}
