import { afterEach, describe, expect, it } from 'vitest';
import { isControlArm } from '../../src/engine/validity/control-arms.js';
import { levelOf } from '../../src/files/cells/text.js';
import { calledHistory } from '../service/support/called.js';
import { csv, idsOf, LAST_WEEK, listed, statesFile } from '../service/support/files.js';
import { THIS_WEEK, weekAfter } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';
import { runOn } from './support/command.js';

/** B1 is in the first arm, B2 in the second, and so on round. */
const register = (arms: string[], count = arms.length) =>
  csv('id,trial_arm', ...idsOf(count).map((id, i) => `${id},${arms[i % arms.length]}`));

describe("an arm's name", () => {
  const saysControl = (arm: string) => isControlArm(arm, { levelOf });

  it('can say control', () => {
    const names = `control;Control group;CONTROL ARM;ctrl;control_2;Ctrl2;controls;ControlGroup;controlarm;
      Arm B - control;0 = Control;wait-list control;Usual care (control);control (no calls);
      Control North;groupe contrôle;grupo de control;Kontrollgruppe;नियंत्रण समूह`;
    expect(names.split(';').filter((name) => !saysControl(name))).toEqual([]);
  });

  it('can hold the word and mean something else', () => {
    const names = `non-control;not control;no control;uncontrolled;controlled;birth control;
      active control;control + calls;BP control calls;C;0;usual care;treatment`;
    expect(names.split(';').filter(saysControl)).toEqual([]);
  });
});

describe('control arms on the command line', () => {
  const PLAN = ['plan', '--budget', '9', '--planner', 'random'];
  const plan = (arms: string[], ...flags: string[]) =>
    runOn({ beneficiaries: register(arms), history: calledHistory(arms.length, 1) }, [
      ...PLAN,
      ...flags,
    ]);

  it('are never listed, and have no chance of it', () => {
    const { ids, stderr, read } = plan(
      ['Control group', 'ctrl', 'calls', ''],
      '--actions',
      'a.csv',
    );
    expect(ids).toEqual(['B3', 'B4']);
    expect(stderr).toContain('2 in "Control group", "ctrl"');
    expect(read('a.csv')).toContain(`B1,${LAST_WEEK},0,0`);
  });

  it('are asked for where no name says which', () => {
    const arms = ['A', 'B', 'Usual care'];
    const { status, stdout, stderr } = plan(arms);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/"A", "B", "Usual care".*--control ARM.*--call-every-arm/);
    expect(plan(arms, '--control', 'a', '--control', 'usual  care').ids).toEqual(['B2']);
    expect(plan(arms, '--call-every-arm').ids).toHaveLength(3);
  });

  it('must exist if they are named', () => {
    const { status, stderr } = plan(['control', 'calls'], '--control', 'contrl');
    expect(status).toBe(2);
    expect(stderr).toContain('no trial arm "contrl"');
  });

  it('are left out of a simulation', () => {
    const flags = 'simulate --budgets 5 --horizon 1 --runs 2 --control 0 --json out.json';
    const { read } = runOn(
      { beneficiaries: register(['0', '1'], 20), history: calledHistory(20, 4) },
      flags,
    );
    expect(JSON.parse(read('out.json')).people).toBe(10);
  });
});

describe('control arms in the service', () => {
  const t = useService('embedded');
  const { admin } = t;
  afterEach(() => t.clock.set(START));

  async function programOf(arms: string[], settings: object = {}) {
    const id = await t.program({ budget: 9, ...settings });
    await admin.import(id, 'beneficiaries', register(arms));
    await admin.import(id, 'history', statesFile(arms.length, [LAST_WEEK]));
    return id;
  }
  const callable = async ({ id }) =>
    listed({ entries: await admin.all(`/call-lists/${id}/entries?withdrawn=false`) }).sort();

  it('are never listed, even by hand', async () => {
    const id = await programOf(['Control group', 'control_2', 'calls', '']);
    const list = await admin.makeList(id);
    expect(listed(list).sort()).toEqual(['B3', 'B4']);
    for (const path of [`/call-lists/${list.id}/entries`, `/programs/${id}/call-requests`]) {
      await admin.send('post', path, { beneficiaryId: 'B1' }).expect(409);
    }
  });

  it("are asked for in the command line's words, and a coordinator can answer once", async () => {
    const id = await programOf(['A', 'B']);
    const path = `/programs/${id}/control-arms`;
    const coordinator = await t.user('coordinator', id);
    const { error } = await admin.ended(await admin.post(`/programs/${id}/call-lists`, {}));
    const files = { beneficiaries: register(['A', 'B']), history: calledHistory(2, 1) };
    expect(runOn(files, 'plan --budget 1').stderr).toContain(error);
    expect(await coordinator.get(path)).toEqual({
      trialArms: ['A', 'B'],
      controlArms: [],
      question: error,
    });
    await admin.send('post', `/programs/${id}/call-requests`, { beneficiaryId: 'B1' }).expect(409);

    await admin.put(`/programs/${id}/schedules/list`, { weekday: 3, time: '11:00' });
    t.clock.pass({ hours: 1 });
    await t.tick();
    expect(await admin.all(`/programs/${id}/alerts`)).toMatchObject([
      { kind: 'run_failed', message: expect.stringContaining(error) },
    ]);

    await coordinator.send('put', path, { controlArms: ['C'] }).expect(400);
    await coordinator.put(path, { controlArms: ['a'] });
    await coordinator.send('put', path, { controlArms: [] }).expect(409);
    expect(listed(await admin.makeList(id))).toEqual(['B2']);
  });

  it('can be none', async () => {
    const id = await programOf(['control', 'B'], { controlArms: [] });
    expect((await admin.makeList(id)).entries).toHaveLength(2);
  });

  it('take people off open lists and out of promises, when a file or a setting puts them there', async () => {
    const id = await programOf(['', '', '', '']);
    const list = await admin.makeList(id);
    const first = list.entries.find(({ beneficiaryId }) => beneficiaryId === 'B1');
    await admin.report(first, 'call_later', { callLaterOn: '2026-03-10' });
    const period = weekAfter(THIS_WEEK, 1);
    const draft = await admin.makeList(id, { period, draft: true });

    await admin.import(id, 'beneficiaries', register(['A', 'B', 'C']));
    await admin.send('post', `/call-lists/${draft.id}/publish`).expect(409);
    await admin.import(id, 'beneficiaries', register(['CONTROL ARM']));
    expect(await callable(list)).toEqual(['B2', 'B3', 'B4']);
    await admin.patch(`/programs/${id}`, { controlArms: ['B'] });
    expect(await callable(list)).toEqual(['B3', 'B4']);
    expect(await callable(draft)).toEqual(['B3', 'B4']);
    expect(listed(await admin.makeList(id, { period })).sort()).toEqual(['B3', 'B4']);
  });

  it("are left out of the service's own trials and simulations", async () => {
    const id = await t.program();
    const program = `/programs/${id}`;
    await admin.import(id, 'beneficiaries', register(['Control group', 'calls'], 100));
    await admin.import(id, 'history', calledHistory(100, 4));
    await admin.run(`${program}/models`, { method: 'hierarchical' });
    const { simulationId } = await admin.run(`${program}/what-ifs`, { periods: 1, runs: 2 });
    expect(JSON.stringify(await admin.get(`/what-ifs/${simulationId}`))).toContain('"people":50');

    const arms = [0, 30].map((budget) => ({ name: `${budget} calls`, budget }));
    const design = { name: 'Made up', arms, control: '0 calls', periods: 2 };
    const { trialId } = await admin.run(`${program}/trials`, design);
    await admin.run(`/trials/${trialId}/start`);
    expect(await admin.all(`/trials/${trialId}/assignments`)).toHaveLength(50);
    const people = listed(await admin.makeList(id));
    expect(people.length).toBeGreaterThan(5);
    expect(people.filter((person) => Number(person.slice(1)) % 2 === 1)).toEqual([]);
  });
});
