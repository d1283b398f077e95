import { beforeEach, describe, expect, it } from 'vitest';
import { withSiteShare } from '../../src/service/tunings/site-share.js';
import { calledProgram } from './support/called.js';
import { readyProgram, statesFile, THIS_WEEK, weekAfter } from './support/files.js';
import { START, useService } from './support/service.js';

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
  beforeEach(() => t.clock.set(START));

  const SPLIT = { name: 'Split', site: 'North', values: [30, 50, 70], periods: 2 };
  const HOUR = { name: 'Calling hour', values: [30, 50, 70], periods: 2 };
  const tuningIn = async (id, design) =>
    `/tunings/${(await t.admin.run(`/programs/${id}/tunings`, design)).tuningId}`;
  const trialIn = async (id) => {
    const arms = [
      { name: 'None', budget: 0 },
      { name: 'Calls', budget: 10 },
    ];
    const design = { name: 'Pilot', arms, control: 'None', periods: 2 };
    return `/trials/${(await t.admin.run(`/programs/${id}/trials`, design)).trialId}`;
  };
  const atNorth = ({ entries }) => entries.filter(({ site }) => site === 'North').length;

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

  it.each([SPLIT, HOUR])('approves no value of $name for the lists of a trial', async (design) => {
    const id = await calledProgram(t, 60, 3, { budget: 10 });
    const [tuning, trial] = [await tuningIn(id, design), await trialIn(id)];
    await t.admin.run(`${trial}/start`, { firstPeriod: weekAfter(THIS_WEEK, 1) });
    const { body } = await t.admin.send('post', `${tuning}/rounds`, { value: 70 }).expect(409);
    expect(body.detail).toContain(
      `The trial "Pilot" makes the lists from ${weekAfter(THIS_WEEK, 1)}`,
    );
    expect(await t.admin.get(tuning)).toMatchObject({ rounds: [], awaitsApproval: true });
    expect(await t.admin.all(`/programs/${id}/budgets`)).toEqual([]);

    await t.admin.post(`${trial}/end`);
    expect((await t.admin.post(`${tuning}/rounds`, { value: 70 })).rounds).toHaveLength(1);
  });

  it.each([SPLIT, HOUR])('starts no trial on the lists of a round of $name', async (design) => {
    const id = await calledProgram(t, 60, 3, { budget: 10 });
    const [tuning, trial] = [await tuningIn(id, design), await trialIn(id)];
    await t.admin.post(`${tuning}/rounds`, { value: 70 });
    const firstPeriod = weekAfter(THIS_WEEK, 2);
    await expect(t.admin.run(`${trial}/start`)).rejects.toThrow(
      new RegExp(`The tuning "${design.name}" .* Start the trial from ${firstPeriod}`),
    );
    expect(await t.admin.get(trial)).toMatchObject({ status: 'draft' });
    expect(await t.admin.all(`${trial}/assignments`)).toEqual([]);

    await t.admin.run(`${trial}/start`, { firstPeriod });
    if (design === SPLIT) expect(atNorth(await t.admin.makeList(id))).toBe(7);
  });

  it("says on a trial's list that the sites' own budgets do not apply", async () => {
    const siteBudgets = [{ site: 'North', budget: 7 }];
    const id = await calledProgram(t, 60, 3, { budget: 10, siteBudgets });
    await t.admin.run(`${await trialIn(id)}/start`);
    expect((await t.admin.makeList(id)).warnings.join()).toContain(
      "Sites' own budgets do not apply",
    );
  });

  it('counts as tried only the weeks whose lists had the value', async () => {
    const id = await readyProgram(t, 40, { budget: 10 });
    const tuning = await tuningIn(id, { ...SPLIT, periods: 4 });
    const weeks = [0, 1, 2, 3].map((week) => weekAfter(THIS_WEEK, week));
    await t.admin.post(`${tuning}/rounds`, { value: 70 });
    await t.admin.put(`/programs/${id}/budgets/${weeks[1]}`, { budget: 12 });
    await t.admin.put(`/programs/${id}/budgets/${weeks[2]}`, { budget: 0 });
    for (const period of weeks.slice(0, 2)) await t.admin.makeList(id, { period });
    expect(await t.admin.get(tuning)).toMatchObject({ awaitsStates: true, nextRound: null });

    t.clock.pass({ days: 28 });
    const stateOf = (person: number, week: number) => +(person < (week === 0 ? 24 : 20));
    await t.admin.import(id, 'history', statesFile(40, weeks, stateOf));
    await t.admin.run(`${tuning}/proposals`);
    const { proposal, nextRound, awaitsStates } = await t.admin.get(tuning);
    expect(proposal.warnings).toEqual([
      `Round 1 does not count ${weeks[1]}: its list had another split.`,
      `Round 1 does not count ${weeks[2]}: it was skipped.`,
      `Round 1 does not count ${weeks[3]}: no list was published.`,
    ]);
    expect(proposal.results).toMatchObject([
      { value: 70, people: 40, engagement: { estimate: expect.closeTo(24 / 40, 9) } },
    ]);
    expect([awaitsStates, nextRound.from]).toEqual([false, weekAfter(THIS_WEEK, 4)]);
  });

  it('leaves out a stored round that a trial overrode', async () => {
    const id = await calledProgram(t, 60, 3, { budget: 10 });
    const [tuning, trial] = [await tuningIn(id, SPLIT), await trialIn(id)];
    await t.admin.run(`${trial}/start`);
    await t.query(
      `UPDATE tuning u SET rounds = jsonb_build_array(jsonb_build_object('value', 70, 'proposed', 50,
         'first', first_period, 'last', last_period, 'approvedBy', 'someone'))
       FROM trial r WHERE r.program_id = u.program_id AND u.program_id = $1`,
      [id],
    );
    await t.admin.makeList(id);
    t.clock.pass({ days: 14 });
    await t.admin.import(id, 'history', statesFile(60, [THIS_WEEK, weekAfter(THIS_WEEK, 1)]));
    await t.admin.run(`${tuning}/proposals`);
    const { results, verdict, warnings } = (await t.admin.get(tuning)).proposal;
    expect([results, verdict]).toEqual([[], expect.stringContaining('no results yet')]);
    expect(warnings).toContain(`Round 1 does not count ${THIS_WEEK}: a trial made its list.`);
    expect(warnings).toContain('Round 1 is left out: its value was never in force.');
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
