import { expect, it } from 'vitest';
import { csv, idsOf, listed, readyProgram, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

const callsAt = ({ entries }, site: string) =>
  entries.filter((entry) => entry.site === site && !entry.withdrawn).length;

export function fairShares(t: TestService): void {
  const { admin } = t;
  const reportOf = async ({ id }, reader = admin) =>
    (await reader.get(`/call-lists/${id}/fair-shares`)).report;

  it('hold floors and caps, through additions by hand, and stay with the list', async () => {
    const id = await readyProgram(t, 20, { budget: 6 });
    const rules = `/programs/${id}/fair-shares`;
    await admin.patch(rules, { groups: [{ name: 'NORTH', floor: 5, cap: 5 }] });
    const list = await admin.makeList(id);
    expect([callsAt(list, 'North'), callsAt(list, 'South')]).toEqual([5, 1]);
    for (const { site, propensity } of list.entries) {
      expect(propensity).toBe(site === 'North' ? 0.5 : 0.1);
    }

    await admin.patch(rules, { groups: [] });
    const unlisted = (parity: number) =>
      idsOf(20).filter((one, i) => i % 2 === parity && !listed(list).includes(one));
    const add = (beneficiaryId) =>
      admin.send('post', `/call-lists/${list.id}/entries`, { beneficiaryId });
    await add(unlisted(0)[0]).expect(201);
    await add(unlisted(1)[0]).expect(201);
    await add(unlisted(1)[1]).expect(409);
    const now = { entries: await admin.all(`/call-lists/${list.id}/entries`) };
    expect([callsAt(now, 'North'), callsAt(now, 'South')]).toEqual([5, 1]);

    expect(await reportOf(list)).toMatchObject({
      rules: { groups: [{ floor: 5 }] },
      total: { people: 20, calls: 6, plainCalls: 6, engaged: null },
    });
    const south = await t.user('coordinator', id, { sites: ['South'] });
    expect((await reportOf(list, south)).groups).toMatchObject([{ name: 'South', calls: 1 }]);
    await south.send('patch', rules, { floor: 1 }).expect(403);
    expect(
      await reportOf(await admin.makeList(id, { period: weekAfter(THIS_WEEK, 1) })),
    ).toBeNull();
    expect(
      await admin.all(`/activity?programId=${id}&action=program.fair_shares_set`),
    ).toHaveLength(2);
  });

  it('refuse rules that conflict, by name, and warn of a conflict that comes later', async () => {
    const id = await readyProgram(t, 20, { budget: 6 });
    const rules = `/programs/${id}/fair-shares`;
    const refusals = [
      [{ floor: 4 }, 'add up to 8 calls (north 4, south 4), which is more than the budget of 6'],
      [{ groups: [{ name: 'Nroth', floor: 1 }] }, 'names Nroth, where nobody is'],
      [{ groups: [{ name: 'North', floor: 3, cap: 2 }] }, 'North a floor of 3, above its cap of 2'],
      [{ groups: [{ name: 'North' }, { name: 'north ' }] }, 'twice'],
      [{ groupBy: 'caste' }, 'must be a column of the register, which has age'],
      [{ longestWait: 3 }, 'cool-down of 3'],
      [{ routes: [{ name: 'Hills', sites: ['West'] }] }, 'names West'],
    ] as const;
    for (const [change, words] of refusals) {
      expect((await admin.send('patch', rules, change).expect(400)).body.detail).toContain(words);
    }
    await admin.patch(rules, { floor: 3 });
    await admin.patch(`/programs/${id}`, { budget: 4 });
    expect((await admin.get(rules)).warnings.join()).toContain('more than the budget of 4');
    const list = await admin.makeList(id);
    expect(list.warnings.join()).toContain('North (2 of 3), South (2 of 3)');
  });

  it('divide by any column, and list everyone within the longest wait', async () => {
    const id = await readyProgram(t, 8, { budget: 2, cooldown: 0 });
    const cells = idsOf(8).map((one, i) => `${one},${i < 4 ? 'Hindi' : 'Bengali'}`);
    await admin.import(id, 'beneficiaries', csv('id,language', ...cells));
    const groups = [{ name: 'HINDI', cap: 1 }];
    await admin.patch(`/programs/${id}/fair-shares`, {
      groupBy: 'language',
      groups,
      longestWait: 4,
    });
    const called = [];
    for (let week = 0; week < 4; week++) {
      const list = await admin.makeList(id, { period: weekAfter(THIS_WEEK, week) });
      const [first] = listed(list);
      expect((await admin.get(`/call-lists/${list.id}/standings/${first}`)).standing).toBe('due');
      expect((await reportOf(list)).groups).toMatchObject([
        { name: 'HINDI', calls: 1 },
        { calls: 1 },
      ]);
      called.push(...listed(list));
    }
    expect(called.sort()).toEqual(idsOf(8));
  });

  it("list only along the rota's route, at the chance over all of its turns", async () => {
    const id = await readyProgram(t, 12, { budget: 3 });
    const states = idsOf(12).map((one, i) => `${one},2026-02-23,${i % 2 === 0 || i < 4 ? 0 : 1}`);
    await admin.import(id, 'history', csv('id,period,state', ...states));
    const routes = ['North', 'South'].map((site) => ({ name: `${site} road`, sites: [site] }));
    await admin.patch(`/programs/${id}/fair-shares`, { routes });
    const list = await admin.makeList(id);
    const { sites } = await reportOf(list);
    expect(sites).toMatchObject([
      { need: 6, chance: expect.closeTo(0.75, 6) },
      { need: 2, chance: expect.closeTo(0.25, 6) },
    ]);
    const visited = sites.findIndex((site) => site.visited);
    expect(callsAt(list, sites[visited].name)).toBe(3);
    expect(await admin.get(`/call-lists/${list.id}/standings/B${2 - visited}`)).toMatchObject({
      standing: 'offRoute',
      propensity: expect.closeTo(sites[1 - visited].chance / 2, 6),
    });
  });
}
