import { describe, expect, it } from 'vitest';
import { withSiteShare } from '../../src/service/tunings/site-share.js';
import { readyProgram, statesFile, THIS_WEEK, weekAfter } from './support/files.js';
import { useService } from './support/service.js';

it('keeps the total and the proportions of the rest when a share changes', () => {
  const siteBudgets = [
    { site: 'North', budget: 20 },
    { site: 'East', budget: 40 },
  ];
  expect(withSiteShare({ budget: 100, siteBudgets }, 'NORTH', 60)).toEqual({
    budget: 100,
    siteBudgets: [
      { site: 'NORTH', budget: 60 },
      { site: 'East', budget: 20 },
    ],
  });
});

describe('Tuning a setting', () => {
  const t = useService('embedded');

  it('changes the lists only once an analyst approves, and learns from the result', async () => {
    const id = await readyProgram(t, 40, { budget: 10 });
    const analyst = await t.user('analyst', id);
    const holiday = weekAfter(THIS_WEEK, 1);
    await t.admin.put(`/programs/${id}/budgets/${holiday}`, { budget: 0 });
    const design = { name: 'Split', site: 'North', values: [80, 20, 50], periods: 2 };
    const path = `/tunings/${(await analyst.run(`/programs/${id}/tunings`, design)).tuningId}`;
    expect(await analyst.get(path)).toMatchObject({
      awaitsApproval: true,
      proposal: { value: 50 },
    });
    expect(await t.admin.all(`/programs/${id}/budgets`)).toHaveLength(1);

    await analyst.send('post', `${path}/rounds`, { value: 51 }).expect(400);
    const { rounds } = await analyst.post(`${path}/rounds`, { value: 80 });
    expect(rounds).toMatchObject([{ value: 80, proposed: 50, from: THIS_WEEK, to: holiday }]);
    await analyst.send('post', `${path}/rounds`, { value: 80 }).expect(409);
    const { entries } = await t.admin.makeList(id);
    expect([entries.length, entries.filter(({ site }) => site === 'North').length]).toEqual([
      10, 8,
    ]);
    expect((await t.admin.all(`/programs/${id}/budgets`))[0]).toMatchObject({ budget: 0 });

    await expect(analyst.run(`${path}/proposals`)).rejects.toThrow('no results yet');
    t.clock.pass({ days: 14 });
    const northOnly = (person: number) => 1 - (person % 2);
    await t.admin.import(id, 'history', statesFile(40, [THIS_WEEK, holiday], northOnly));
    await analyst.run(`${path}/proposals`);
    const { proposal } = await analyst.get(path);
    expect([proposal.round, proposal.value]).toEqual([2, 20]);
    expect(proposal.sites.map(({ site, expected }) => [site, expected[2].estimate])).toEqual([
      ['North', expect.closeTo(1, 2)],
      ['South', expect.closeTo(0, 2)],
    ]);
  });

  it('tells coordinators of a value that staff must carry out', async () => {
    const id = await readyProgram(t, 20);
    const design = { name: 'Calling hour', values: [9, 13, 17] };
    const { tuningId } = await t.admin.run(`/programs/${id}/tunings`, design);
    await t.admin.post(`/tunings/${tuningId}/rounds`, { value: 13 });
    expect(await t.admin.all(`/programs/${id}/alerts`)).toMatchObject([
      { kind: 'setting_to_try', message: expect.stringContaining('"Calling hour" set to 13') },
    ]);
  });

  it.each([
    ['values', { values: [5, 5] }],
    ['values', { values: [5, 101], site: 'North' }],
    ['site', { values: [5, 10], site: 'Nowhere' }],
  ])('refuses bad %s', async (field, design) => {
    const id = await readyProgram(t, 2);
    const { body } = await t.admin.send('post', `/programs/${id}/tunings`, {
      name: 'T',
      ...design,
    });
    expect(body.errors).toMatchObject([{ field }]);
  });
});
