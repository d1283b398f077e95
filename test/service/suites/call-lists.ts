import { expect, it } from 'vitest';
import { callListJob } from '../../../src/service/call-lists/call-list.job.js';
import { claimedJob } from '../support/by-hand.js';
import {
  csv,
  idsOf,
  LAST_WEEK,
  listed,
  peopleFile,
  readyProgram,
  statesFile,
  THIS_WEEK,
  weekAfter,
} from '../support/files.js';
import type { TestService } from '../support/service.js';

export function callLists(t: TestService): void {
  const { admin } = t;
  const entriesOf = (list, client = admin) => client.all(`/call-lists/${list.id}/entries`);
  const standing = (list, who: string) => admin.get(`/call-lists/${list.id}/standings/${who}`);
  const lastRow = async (id: string, who: string) =>
    (await admin.get(`/programs/${id}/beneficiaries/${who}/timeline`)).history.find(
      ({ period }) => period === LAST_WEEK,
    );
  const optOut = (id: string, who: string) =>
    admin.put(`/programs/${id}/beneficiaries/${who}/status`, {
      status: 'opted_out',
      reason: 'Asked.',
    });
  const count = (entries, key: string, value) =>
    entries.filter((entry) => entry[key] === value).length;

  it('start at random, say so, and are made once however often they are asked for', async () => {
    const id = await t.program();
    await admin.import(id, 'beneficiaries', peopleFile(20));
    const [list, ...again] = await Promise.all([1, 2, 3].map(() => admin.makeList(id)));
    expect(list).toMatchObject({ period: THIS_WEEK, status: 'published', planner: 'random' });
    expect(list.warnings.join()).toContain('drawn at random');
    expect(list.entries.map(({ propensity }) => propensity)).toEqual(Array(5).fill(0.25));
    expect(again).toEqual([list, list]);
    expect(await admin.all(`/programs/${id}/call-lists`)).toHaveLength(1);
  });

  it("explain anyone's place or absence, with propensities that add up to the budget", async () => {
    const id = await t.program({ budget: 4, warmUp: 2, planner: 'least-engaged', explore: 0.25 });
    await admin.import(id, 'beneficiaries', peopleFile(16));
    const rows = [
      'B1,bereaved,,,',
      'B2,,2026-01-31,,',
      'B3,,,Control,',
      'B4,,,,2026-02-25',
      'N,,,,2025-01-01',
    ];
    await admin.import(
      id,
      'beneficiaries',
      csv('id,status,ends_on,trial_arm,enrolled_on', ...rows),
    );
    await admin.import(id, 'history', statesFile(16, [weekAfter(LAST_WEEK, -1), LAST_WEEK]));
    await admin.import(
      id,
      'history',
      csv('id,period,state,action', `B5,${weekAfter(LAST_WEEK, -1)},,1`),
    );
    const list = await admin.makeList(id);
    await admin.import(id, 'beneficiaries', csv('id', 'Late'));

    const all = await Promise.all([...idsOf(16), 'N', 'Late'].map((who) => standing(list, who)));
    expect([...all.slice(0, 5), ...all.slice(16)].map((one) => one.standing)).toEqual([
      'notActive',
      'completed',
      'excluded',
      'warmingUp',
      'coolingDown',
      'notSeenLately',
      'notEnrolled',
    ]);
    expect(list.standings).toMatchObject({ listed: 3, explored: 1, swappedOut: 1, outranked: 6 });
    expect(all.reduce((sum, { propensity }) => sum + propensity, 0)).toBeCloseTo(4, 12);
    expect(
      idsOf(16)
        .filter((_, i) => all[i].listed)
        .sort(),
    ).toEqual(listed(list).sort());
  });

  it("keep each site's budget, scaled or skipped for a holiday", async () => {
    const id = await readyProgram(t, 40, {
      budget: 12,
      siteBudgets: [{ site: 'north', budget: 8 }],
    });
    const [half, none] = [1, 2].map((weeks) => weekAfter(THIS_WEEK, weeks));
    await admin.put(`/programs/${id}/budgets/${half}`, { budget: 6 });
    await admin.put(`/programs/${id}/budgets/${none}`, { budget: 0 });
    const bySite = async (order: object) => {
      const { entries } = await admin.makeList(id, order);
      return [count(entries, 'site', 'North'), count(entries, 'site', 'South')];
    };
    expect(await bySite({ period: THIS_WEEK })).toEqual([8, 4]);
    expect(await bySite({ period: half })).toEqual([4, 2]);
    expect(await bySite({ period: none })).toEqual([0, 0]);
    await admin.delete(`/programs/${id}/budgets/${none}`);
    expect(await bySite({ period: none, replace: true })).toEqual([8, 4]);
  });

  it('move on to this week when last week is void', async () => {
    const id = await readyProgram(t, 10);
    await admin.import(id, 'history', statesFile(10, [weekAfter(LAST_WEEK, -1)]));
    await admin.put(`/programs/${id}/periods/${LAST_WEEK}/void`, { reason: 'An outage.' });
    expect(await admin.makeList(id)).toMatchObject({
      period: THIS_WEEK,
      dataThrough: weekAfter(LAST_WEEK, -1),
    });
  });

  it('never publish someone who opted out while the list was being made', async () => {
    const id = await readyProgram(t, 6, { budget: 6 });
    const job = await claimedJob(t, id, callListJob, {});
    await job.run(() => optOut(id, 'B3'));
    const { callListId } = await admin.result(job);
    const stored =
      'SELECT person, withdrawn_for FROM entry WHERE program_id = $1 AND withdrawn_for IS NOT NULL';
    expect(await t.query(stored, [id])).toEqual([{ person: 2, withdrawn_for: 'opted_out' }]);
    expect(await admin.all(`/call-lists/${callListId}/entries?withdrawn=true`)).toMatchObject([
      { beneficiaryId: 'B3', phone: null },
    ]);
    expect(await lastRow(id, 'B3')).toMatchObject({ action: 1, propensity: 1 });
  });

  it('withdraw everyone whose opt-out races with the publication itself', async () => {
    const id = await readyProgram(t, 16, { budget: 16 });
    const job = await claimedJob(t, id, callListJob, {});
    let racing;
    await job.run(async () => void (racing = Promise.all(idsOf(16).map((who) => optOut(id, who)))));
    await racing;
    const live =
      'SELECT count(*), count(withdrawn_for) AS withdrawn FROM entry WHERE program_id = $1';
    expect(await t.query(live, [id])).toEqual([{ count: 16, withdrawn: 16 }]);
  });

  it('hide a draft from callers and from history until it is published', async () => {
    const id = await readyProgram(t, 10);
    const caller = await t.user('caller', id);
    const draft = await admin.makeList(id, { draft: true });
    const [who] = listed(draft);
    expect(await caller.all('/me/entries')).toEqual([]);
    await caller.send('get', `/call-lists/${draft.id}/entries`).expect(404);
    await expect(admin.report(draft.entries[0], 'reached')).rejects.toThrow('409');
    expect((await lastRow(id, who)).action).toBeNull();

    await admin.post(`/call-lists/${draft.id}/publish`);
    expect(await caller.all('/me/entries')).toHaveLength(5);
    expect(await lastRow(id, who)).toMatchObject({ action: 1, propensity: 0.5, reached: false });
  });

  it('keep outcomes when replaced, and take late ones for the list that was', async () => {
    const id = await readyProgram(t, 100);
    const old = await admin.makeList(id);
    await admin.report(old.entries[0], 'reached');
    await admin.patch(`/programs/${id}`, { seed: 1 });
    const fresh = await admin.makeList(id, { replace: true });
    expect(fresh.entries).toHaveLength(5);
    expect(fresh.entries[0]).toMatchObject({
      beneficiaryId: listed(old)[0],
      propensity: 1,
      outcome: { result: 'reached' },
    });
    expect(count(await entriesOf(old), 'withdrawnFor', 'replaced')).toBe(5);
    expect(await admin.all(`/activity?programId=${id}&action=list.replaced`)).toHaveLength(1);

    const dropped = old.entries.find((entry) => !listed(fresh).includes(entry.beneficiaryId));
    expect((await lastRow(id, dropped.beneficiaryId)).action).toBe(0);
    await admin.report(dropped, 'no_answer');
    expect((await lastRow(id, dropped.beneficiaryId)).action).toBe(1);
  });

  it('count as history when cancelled only if someone has worked on them', async () => {
    const id = await readyProgram(t, 10);
    const unworked = await admin.makeList(id);
    await admin.post(`/call-lists/${unworked.id}/cancel`);
    expect((await lastRow(id, listed(unworked)[1])).action).toBeNull();
    const worked = await admin.makeList(id);
    await admin.report(worked.entries[0], 'no_answer');
    await admin.post(`/call-lists/${worked.id}/cancel`);
    expect((await lastRow(id, listed(worked)[1])).action).toBe(1);
    await admin.send('get', `/call-lists/${worked.id}/export`).expect(409);
  });

  it('let no import change a drawn action or propensity', async () => {
    const id = await readyProgram(t, 10);
    const list = await admin.makeList(id);
    const [on, off] = [listed(list)[0], idsOf(10).find((who) => !listed(list).includes(who))!];
    const rows = [`${on},${LAST_WEEK},,0,0.1`, `${off},${LAST_WEEK},,1,0.9`];
    await admin.import(id, 'history', csv('id,period,state,action,propensity', ...rows));
    expect(await lastRow(id, on)).toMatchObject({ action: 1, propensity: 0.5 });
    expect(await lastRow(id, off)).toMatchObject({ action: 0, propensity: 0.5 });
  });

  it('take people added by hand within the budget, with propensity 1', async () => {
    const id = await readyProgram(t, 30);
    const list = await admin.makeList(id);
    const [now, next, gone] = idsOf(30).filter((who) => !listed(list).includes(who));
    const add = (beneficiaryId: string) =>
      admin.send('post', `/call-lists/${list.id}/entries`, { beneficiaryId });
    await optOut(id, gone);
    await add(gone).expect(409);
    await add(now).expect(201);
    await add(now).expect(409);
    const entries = await entriesOf(list);
    expect(entries.map(({ withdrawnFor }) => withdrawnFor)).toEqual([
      null,
      null,
      null,
      null,
      'displaced',
      null,
    ]);
    expect(entries[5].recentStates.slice(-2)).toEqual([null, (await lastRow(id, now)).state]);
    expect(await lastRow(id, now)).toMatchObject({ action: 1, propensity: 1 });

    await admin.post(`/programs/${id}/call-requests`, { beneficiaryId: next });
    const later = await admin.makeList(id, { period: weekAfter(THIS_WEEK, 1) });
    expect(later.entries).toHaveLength(5);
    expect(later.entries[0]).toMatchObject({ beneficiaryId: next, propensity: 1 });
    expect(await admin.all(`/programs/${id}/call-requests`)).toEqual([]);
  });
}
