import { afterEach, describe, expect, it } from 'vitest';
import { calledHistory } from '../service/support/called.js';
import { csv, listed, peopleFile, statesFile } from '../service/support/files.js';
import { THIS_WEEK, weekAfter } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';
import { runOn } from './support/command.js';

const weeksAgo = (weeks: number) => weekAfter(THIS_WEEK, -weeks);

describe('plan', () => {
  const plan = (period: string) =>
    runOn(
      {
        beneficiaries: peopleFile(3),
        history: csv('id,period,state,action', `B1,${period},0,`, `B2,${period},1,`),
      },
      'plan --budget 2 --planner random --report report.json',
    );

  it('says which week it lists and how old that is, on standard error alone', () => {
    const { ids, stdout, stderr, read } = plan('2020-01-06');
    const weeks = Math.floor((Date.now() - Date.parse('2020-01-13')) / (7 * 86_400_000));
    expect(ids).toHaveLength(2);
    expect(stderr).toContain(`for the week of 2020-01-13, which is ${weeks} weeks ago`);
    expect(stdout + read('report.json')).not.toContain('ago');
  });

  it('names an integer period, which has no age', () => {
    expect(plan('7').stderr).toContain('This list is for period 8.');
  });
});

describe('a list with no period', () => {
  const t = useService('embedded');
  const { admin } = t;
  afterEach(() => t.clock.set(START));

  async function programThrough(period: string, settings: object = {}, query = '') {
    const id = await t.program(settings);
    await admin.import(id, 'beneficiaries', csv('id,ends_on', `B1,${weeksAgo(1)}`, 'B2,', 'B3,'));
    await admin.import(id, 'history', statesFile(3, [period]), query);
    return id;
  }

  it('is for this week when the files are late, without those who have since finished', async () => {
    const list = await admin.makeList(await programThrough(weeksAgo(3)));
    expect(list).toMatchObject({ period: THIS_WEEK, dataThrough: weeksAgo(3) });
    expect(listed(list).sort()).toEqual(['B2', 'B3']);
  });

  it("is for next week once this week's states are in, and said to be whole", async () => {
    const periodWith = async (query: string) =>
      (await admin.makeList(await programThrough(THIS_WEEK, {}, query))).period;
    expect(await periodWith('')).toBe(THIS_WEEK);
    expect(await periodWith('&asWritten=true')).toBe(weeksAgo(-1));
  });

  it('is refused after months, by hand or on a schedule, until a week is named', async () => {
    const id = await programThrough(weeksAgo(13));
    const { error } = await admin.ended(await admin.post(`/programs/${id}/call-lists`, {}));
    expect(error).toContain(`stops at the week of ${weeksAgo(13)}, so 12 weeks are missing`);
    await admin.put(`/programs/${id}/schedules/list`, { weekday: 3, time: '11:00', waitHours: 0 });
    t.clock.pass({ hours: 1 });
    await t.tick();
    expect(await admin.all(`/programs/${id}/alerts`)).toMatchObject([
      { kind: 'run_failed', message: expect.stringContaining(error) },
    ]);
    expect(await admin.all(`/programs/${id}/call-lists`)).toEqual([]);

    expect((await admin.makeList(id, { period: weeksAgo(12) })).entries).toHaveLength(3);
    const named = await admin.makeList(id, { period: THIS_WEEK });
    expect((await admin.makeList(id)).id).toBe(named.id);
  });

  it('is made after months where the program takes records of any age', async () => {
    const id = await programThrough(weeksAgo(13), { seenWithin: null });
    expect((await admin.makeList(id)).period).toBe(THIS_WEEK);
  });

  async function threeWeeksStale() {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(60));
    await admin.import(id, 'history', calledHistory(60, 4));
    t.clock.pass({ days: 21 });
    return id;
  }

  it('is where a trial begins', async () => {
    const id = await threeWeeksStale();
    const arms = [0, 5].map((budget) => ({ name: `${budget} calls`, budget }));
    const design = { name: 'Made up', arms, control: '0 calls', periods: 2 };
    const { trialId } = await admin.run(`/programs/${id}/trials`, design);
    await admin.run(`/trials/${trialId}/start`);
    expect((await admin.get(`/trials/${trialId}`)).firstPeriod).toBe(weeksAgo(-3));
  });

  it('is where a round of a tuning begins', async () => {
    const id = await threeWeeksStale();
    const tuning = { name: 'Hour', values: [9, 17] };
    const { tuningId } = await admin.run(`/programs/${id}/tunings`, tuning);
    await admin.post(`/tunings/${tuningId}/rounds`, { value: 9 });
    expect((await admin.get(`/tunings/${tuningId}`)).rounds).toMatchObject([
      { from: weeksAgo(-3) },
    ]);
  });
});
