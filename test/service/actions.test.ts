import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { PLANNERS } from '../../src/engine/catalogue.js';
import { plan } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import { loadCohort } from '../../src/service/cohorts/load-cohort.js';
import { Database } from '../../src/service/platform/database/database.js';
import { Program } from '../../src/service/programs/program.entity.js';
import { ACTIONS, OTHER_ACTIONS, programOfActions as madeUp } from '../engine/several-actions.js';
import { programOfActions } from './support/actions.js';
import { calledProgram } from './support/called.js';
import { csv, listed } from './support/files.js';
import { useService } from './support/service.js';

const t = useService('embedded');
const TENTHS = [0, 10, 2, 30];
const spentOn = (entries) =>
  entries.reduce((total, { action, withdrawn }) => total + (withdrawn ? 0 : TENTHS[action]), 0) /
  10;

async function storedCohort(id: string) {
  const { db } = t.service.app.get(Database);
  return (await loadCohort(db, await db.findOneByOrFail(Program, { id }))).cohort;
}

async function refusal(method, path: string, body: object) {
  const { status, body: problem } = await t.admin.send(method, path, body);
  return `${status} ${problem.errors?.[0]?.field}: ${problem.detail}`;
}

describe('a program of several actions', () => {
  it('imports, learns, lists as the engine does, and audits each action', async () => {
    const id = await programOfActions(t, 150, 6, { budget: 40, cooldown: 0, explore: 0.2 });
    const { cohort } = madeUp(150, 6);
    const { ids, features } = cohort;
    expect(await storedCohort(id)).toMatchObject({ ids, features, history: cohort.history });

    const { modelId } = await t.admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    await t.admin.put(`/programs/${id}/active-model`, { modelId });
    expect((await t.admin.get(`/models/${modelId}`)).otherActions).toMatchObject([
      { name: 'SMS', learned: true },
      { name: 'Home visit', learned: true },
    ]);
    const settings = { ...ACTIONS, budget: 40, explore: 0.2, method: 'hierarchical' };
    const expected = plan(cohort, await train(cohort, settings), settings);
    const list = await t.admin.makeList(id);
    expect(list.planner).toBe('lagrangian');
    expect(list.entries).toMatchObject(
      expected.entries.map(({ id: beneficiaryId, action, propensity, reasonText }) => {
        const actionName = [null, 'SMS', 'Home visit'][action - 1];
        return { beneficiaryId, action, actionName, propensity, reason: reasonText };
      }),
    );

    const { history } = await storedCohort(id);
    const latest = (column) => Array.from(column).filter((_, row) => history.period[row] === 6);
    expect(latest(history.action)).toEqual([...expected.actions]);
    expect([history.propensity, ...history.otherPropensities].map(latest)).toEqual(
      [expected.propensity, ...expected.otherPropensities].map((column) => [...column]),
    );

    const { auditId } = await t.admin.run(`/programs/${id}/audits`);
    const { figures } = await t.admin.get(`/audits/${auditId}`);
    expect(figures.actions).toMatchObject(
      ['call', 'SMS', 'Home visit'].map((name, k) => ({
        name,
        cost: TENTHS[k + 1] / 10,
        listed: history.action.filter((action) => action === k + 1).length,
        obstacle: null,
      })),
    );
    const page = await t.admin.send('get', `/audits/${auditId}/export`).buffer();
    expect(page.text).toContain('Each action, against doing nothing');
  });

  it('starts with no history, and keeps the budget and what was done through changes', async () => {
    const id = await programOfActions(t, 100, 1);
    const first = await t.admin.makeList(id);
    const path = `/call-lists/${first.id}`;
    expect([first.planner, spentOn(first.entries)]).toEqual(['random', 20]);
    expect((await t.admin.get(`${path}/progress`)).actions.map(({ action }) => action)).toEqual([
      1, 2, 3,
    ]);
    const file = await t.admin.send('get', `${path}/export?format=csv&action=2`).buffer();
    const rows = Papa.parse(file.text, { header: true, skipEmptyLines: true }).data;
    expect(rows.map(({ action }) => action)).toEqual(
      first.entries.filter(({ action }) => action === 2).map(() => 'SMS'),
    );

    const visit = first.entries.find(({ action }) => action === 3);
    await t.admin.report(visit, 'reached');
    const { ids } = madeUp(100, 1).cohort;
    const picked = ids.find((one) => !listed(first).includes(one));
    await t.admin.post(`${path}/entries`, { beneficiaryId: picked });
    const afterPick = spentOn(await t.admin.all(`${path}/entries`));
    expect(afterPick).toBeLessThanOrEqual(20);
    expect(afterPick).toBeGreaterThan(17);

    const second = await t.admin.makeList(id, { replace: true });
    expect(spentOn(second.entries)).toBeLessThanOrEqual(20);
    expect(second.entries.slice(0, 2)).toMatchObject([
      { beneficiaryId: visit.beneficiaryId, action: 3, propensity: 1 },
      { beneficiaryId: picked, action: 1, propensity: 1 },
    ]);
    const timeline = await t.admin.get(
      `/programs/${id}/beneficiaries/${visit.beneficiaryId}/timeline`,
    );
    expect(timeline.history[0]).toMatchObject({ action: 3, propensity: 1, reached: true });

    const [sms, homeVisit] = OTHER_ACTIONS;
    for (const otherActions of [[sms], [homeVisit, sms]]) {
      expect(await refusal('patch', `/programs/${id}`, { otherActions })).toMatch(
        /^409 .*Pause it/,
      );
    }
    await t.admin.patch(`/programs/${id}`, { otherActions: [{ ...sms, paused: true }, homeVisit] });
    const third = await t.admin.makeList(id, { replace: true });
    expect(new Set(third.entries.map(({ action }) => action))).toEqual(new Set([1, 3]));
  });

  it('takes propensities from a batch, and rejects those that add up to more than 1', async () => {
    const id = await programOfActions(t, 2, 1);
    const row = {
      id: 'P000000',
      period: 1,
      action: 3,
      propensity: 0.1,
      otherPropensities: [0.2, 0.3],
    };
    await t.admin.run(`/programs/${id}/imports/history`, { rows: [row] });
    const header = 'id,period,state,action,propensity,propensity_3';
    await t.admin.import(id, 'history', csv(header, 'P000000,1,,3,0.1,0.4'));
    const tooLikely = t.admin.import(id, 'history', csv(header, 'P000001,1,,3,0.6,0.6'));
    await expect(tooLikely).rejects.toThrow('add up to more than 1');
    const { history } = await storedCohort(id);
    expect(history.otherPropensities.map((column) => [...column])).toEqual([
      [0.2, NaN],
      [0.4, NaN],
    ]);
  });
});

describe("a program's planner", () => {
  it('is refused when it is chosen, with the reason', async () => {
    const id = await programOfActions(t, 10, 1);
    const path = `/programs/${id}`;
    expect(await refusal('patch', path, { planner: 'whittle' })).toMatch(
      /^400 planner: .*one action/,
    );
    expect(await refusal('patch', path, { budget: 2 })).toMatch(/^400 .*above the budget of 2/);
    expect(await refusal('patch', path, { plannerOptions: { depth: 2 } })).toMatch(
      /^400 plannerOptions: .*no option "depth"/,
    );
    expect(await refusal('post', `${path}/models`, { planner: 'whittle' })).toMatch(/^400 planner/);
    const arms = [
      { name: 'None', budget: 0 },
      { name: 'Turns', budget: 5, planner: 'round-robin' },
    ];
    const design = { name: 'Made up', arms, control: 'None', periods: 2 };
    expect(await refusal('post', `${path}/trials`, design)).toMatch(/^400 arms: .*one action/);
  });

  it("cannot be left unsuited in a trial's arm by a new action", async () => {
    const id = await calledProgram(t, 40, 3);
    const arms = [
      { name: 'None', budget: 0 },
      { name: 'Calls', budget: 5 },
    ];
    const design = { name: 'Made up', arms, control: 'None', periods: 2 };
    const { trialId } = await t.admin.run(`/programs/${id}/trials`, design);
    const change = { planner: 'lagrangian', otherActions: OTHER_ACTIONS };
    expect(await refusal('patch', `/programs/${id}`, change)).toMatch(/^409 .*uses whittle/);
    await t.admin.delete(`/trials/${trialId}`);
    expect(await t.admin.patch(`/programs/${id}`, change)).toMatchObject(change);
  });

  it('is trained with the model under its options, and then makes the list', async () => {
    const { name: planner } = PLANNERS.find(({ train, options }) => train && 'epochs' in options);
    const id = await calledProgram(t, 60, 5, { planner, plannerOptions: { epochs: 1 } });
    const { modelId } = await t.admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    await t.admin.put(`/programs/${id}/active-model`, { modelId });
    const { trainedPlanner } = await t.admin.get(`/models/${modelId}`);
    expect(trainedPlanner).toMatchObject({ name: planner, options: { epochs: 1 } });
    expect(await t.admin.makeList(id)).toMatchObject({ planner, entries: { length: 5 } });
    expect((await t.admin.patch(`/programs/${id}`, { planner: 'whittle' })).plannerOptions).toEqual(
      {},
    );
  });
});
