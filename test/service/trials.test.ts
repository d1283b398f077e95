import { beforeEach, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { onEachBackend } from './support/backends.js';
import { calledProgram } from './support/called.js';
import { csv, LAST_WEEK, listed, statesFile, THIS_WEEK, weekAfter } from './support/files.js';
import { START, useService } from './support/service.js';

const DESIGN = {
  name: 'Calls against none',
  arms: [
    { name: 'None', budget: 0 },
    { name: 'Random', budget: 40, planner: 'random' },
    { name: 'Least engaged', budget: 10, planner: 'least-engaged' },
  ],
  control: 'none',
  periods: 3,
  stratifyBy: ['site'],
  seed: 7,
  effectPer100Calls: 60,
};

onEachBackend('trials', (backend) => {
  const t = useService(backend);
  beforeEach(() => t.clock.set(START));

  const draft = async (id, changes = {}) =>
    `/trials/${(await t.admin.run(`/programs/${id}/trials`, { ...DESIGN, ...changes })).trialId}`;
  const armsOf = async (trial): Promise<Record<string, string>> =>
    Object.fromEntries(
      (await t.admin.all(`${trial}/assignments`)).map((one) => [one.beneficiaryId, one.trialArm]),
    );
  const countIn = (arms, ids) =>
    DESIGN.arms.map(({ name }) => ids.filter((id) => arms[id] === name).length);

  it('runs from a draft to its analysis, and takes in those who enrol later', async () => {
    const id = await calledProgram(t, 240, 4, { budget: 30, cooldown: 0 });
    const trial = await draft(id);
    const drafted = await t.admin.get(trial);
    expect(drafted).toMatchObject({ status: 'draft', control: 'None', balance: null });
    expect(drafted.power.arms[0].power).toBeGreaterThan(0.9);
    expect(drafted.power.arms[1].power).toBeLessThan(0.6);

    await t.admin.run(`${trial}/start`);
    const started = await t.admin.get(trial);
    expect(started).toMatchObject({
      status: 'running',
      firstPeriod: THIS_WEEK,
      lastPeriod: weekAfter(THIS_WEEK, 2),
    });
    for (const size of started.balance.people) expect(Math.abs(size - 80)).toBeLessThanOrEqual(3);
    const first = await armsOf(trial);
    const late = Array.from({ length: 6 }, (_, i) => `B${241 + i}`);
    const random = new Random('weeks');

    for (let week = 0; week < 3; week++) {
      if (week === 1)
        await t.admin.import(
          id,
          'beneficiaries',
          csv('id,site,age,enrolled_on', ...late.map((who) => `${who},North,30,${THIS_WEEK}`)),
        );
      const list = await t.admin.makeList(id);
      const arms = await armsOf(trial);
      expect(arms).toMatchObject(first);
      expect(countIn(arms, listed(list))).toEqual([0, 40, 10]);
      expect(countIn(arms, listed(list).slice(0, 25))).toEqual([0, 20, 5]);
      if (week === 1) {
        expect(countIn(arms, late)).toEqual([2, 2, 2]);
        expect(listed(list).filter((who) => late.includes(who))).toEqual([]);
        const beneficiaryId = Object.keys(arms).find((who) => arms[who] === 'None');
        await t.admin.send('post', `/call-lists/${list.id}/entries`, { beneficiaryId }).expect(409);
      }
      t.clock.pass({ days: 7 });
      const stateOf = (i) => +random.chance(listed(list).includes(`B${i + 1}`) ? 0.95 : 0.3);
      await t.admin.import(
        id,
        'history',
        statesFile(week === 0 ? 240 : 246, [weekAfter(THIS_WEEK, week)], stateOf),
      );
    }

    expect((await t.admin.get(trial)).status).toBe('ended');
    expect((await t.admin.makeList(id)).entries).toHaveLength(30);
    const { auditId } = await t.admin.run(`/programs/${id}/audits`, { trialId: drafted.id });
    const { verdict, figures } = await t.admin.get(`/audits/${auditId}`);
    expect(verdict).toMatchObject({ finding: 'helped', basis: 'trial' });
    expect(figures.trialDesign).toMatchObject({ start: LAST_WEEK, interim: false, outside: 0 });
    expect(figures.trialDesign.arms.map((arm) => arm.calls)).toEqual([0, 120, 30]);
    // 120 calls among about 82 people, each adding 0.65.
    const { trialArm, low, high } = figures.trial[0];
    expect([trialArm, low < 0.95 && high > 0.95]).toEqual(['Random', true]);
  });

  it('assigns by its seed, for good, and can be ended early', async () => {
    const [id, twin] = [await calledProgram(t, 90, 3), await calledProgram(t, 90, 3)];
    const [trial, same, next] = [
      await draft(id),
      await draft(twin),
      await draft(id, { seed: undefined }),
    ];
    await t.admin.run(`${trial}/start`);
    await t.admin.run(`${same}/start`);
    const arms = await armsOf(trial);
    expect(await armsOf(same)).toEqual(arms);
    await t.admin.send('post', `${trial}/start`, {}).expect(409);
    await t.admin.send('delete', trial).expect(409);
    expect((await t.admin.ended(await t.admin.post(`${next}/start`, {}))).error).toMatch(
      /Another trial/,
    );

    await t.admin.delete(`/programs/${id}/beneficiaries/B1`);
    expect(
      await t.query('SELECT person FROM trial_assignment WHERE program_id = $1', [id]),
    ).toHaveLength(89);
    await t.admin.makeList(id);
    expect(await t.admin.post(`${trial}/end`)).toMatchObject({
      status: 'ended',
      lastPeriod: THIS_WEEK,
    });
    await t.admin.run(`${next}/start`);
    expect((await t.admin.get(next)).firstPeriod).toBe(weekAfter(THIS_WEEK, 1));
    expect(arms).not.toMatchObject(await armsOf(next));
    expect(arms).toMatchObject(await armsOf(trial));
  });

  it('says why there is nothing to analyse yet', async () => {
    const id = await calledProgram(t, 90, 3);
    const [unused, trial] = [await draft(id), await draft(id)];
    const order = (path: string) => ({ trialId: path.split('/')[2] });
    await t.admin.run(`${unused}/start`);
    await t.admin.post(`${unused}/end`);
    const { body } = await t.admin
      .send('post', `/programs/${id}/audits`, order(unused))
      .expect(409);
    expect(body.detail).toBe('The trial was ended before its first list.');

    const tooEarly = `The trial has no results yet. Analyse it once the states of ${THIS_WEEK}`;
    await t.admin.run(`${trial}/start`);
    await expect(t.admin.run(`/programs/${id}/audits`, order(trial))).rejects.toThrow(tooEarly);
    await t.admin.makeList(id);
    await expect(t.admin.run(`/programs/${id}/audits`, order(trial))).rejects.toThrow(tooEarly);

    const jobsOf = (path: string) =>
      t.admin.all(`/jobs?kind=audit&subjectId=${order(path).trialId}`);
    expect([(await jobsOf(trial)).length, await jobsOf(unused)]).toEqual([2, []]);
  });

  it('refuses a design that could show nothing', async () => {
    const id = await calledProgram(t, 50, 3);
    const path = `/programs/${id}/trials`;
    const [none, random] = DESIGN.arms;
    for (const change of [
      { control: 'placebo' },
      { arms: [none] },
      { arms: [none, { ...random, name: 'NONE' }] },
      { arms: [none, { ...random, budget: 0 }] },
    ]) {
      await t.admin.send('post', path, { ...DESIGN, ...change }).expect(400);
    }
    const failure = async (change) =>
      (await t.admin.ended(await t.admin.post(path, { ...DESIGN, ...change }))).error;
    expect(await failure({})).toMatch(/"None" would have too few people: 16/);
    expect(await failure({ stratifyBy: ['height'] })).toMatch(/no feature "height".*age, site/);

    const trial = await draft(id, { arms: [none, random] });
    await t.admin
      .send('post', `/programs/${id}/audits`, { trialId: trial.split('/')[2] })
      .expect(409);
    await (await t.user('coordinator', id)).send('post', `${trial}/start`, {}).expect(403);
    await t.admin.delete(trial);
    expect(await t.admin.all(path)).toEqual([]);
  });
});
