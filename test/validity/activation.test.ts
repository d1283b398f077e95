import { afterEach, describe, expect, it } from 'vitest';
import { Activation1798156800016 } from '../../migrations/016-activation.js';
import { calledHistory, calledProgram } from '../service/support/called.js';
import { readyProgram } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';

const METHOD = { method: 'hierarchical' };

describe('a new model', () => {
  const t = useService('embedded');
  const { admin } = t;
  afterEach(async () => {
    await t.query('DELETE FROM schedule');
    t.clock.set(START);
  });

  const train = async (id: string) => (await admin.run(`/programs/${id}/models`, METHOD)).modelId;
  const activeOf = async (id: string) => (await admin.get(`/programs/${id}`)).activeModelId;
  const heldBack = async (id: string) =>
    (await admin.all(`/programs/${id}/alerts`))
      .filter(({ kind }) => kind === 'model_held_back')
      .map(({ message }) => message)
      .join();
  async function retrain(id: string) {
    const schedule = { weekday: 3, time: '11:00', waitHours: 0, ...METHOD };
    await admin.put(`/programs/${id}/schedules/retraining`, schedule);
    t.clock.pass({ hours: 1 });
    await t.tick();
    return (await admin.all(`/programs/${id}/models`))[0].id;
  }

  it('is active if it is the first, or scheduled, and otherwise waits', async () => {
    const id = await calledProgram(t, 30, 4);
    const modelId = await train(id);
    expect(await admin.makeList(id)).toMatchObject({ modelId, planner: 'whittle' });
    await train(id);
    expect(await activeOf(id)).toBe(modelId);
    expect(await retrain(id)).toBe(await activeOf(id));
  });

  it('is not active if it learned nothing, and takes over from one that did not', async () => {
    const id = await readyProgram(t, 30);
    const blank = await retrain(id);
    expect(await activeOf(id)).toBeNull();
    expect(await heldBack(id)).toContain('nothing to learn from');
    expect((await admin.makeList(id)).warnings.join()).toContain('No model has learned');
    await admin.put(`/programs/${id}/active-model`, { modelId: blank });
    await admin.import(id, 'history', calledHistory(30, 4));
    expect(await train(id)).toBe(await activeOf(id));
  });

  it('does not overrule an analyst who chose none, and the list says what is so', async () => {
    const id = await calledProgram(t, 30, 4);
    await train(id);
    await admin.put(`/programs/${id}/active-model`, { modelId: null });
    await train(id);
    await retrain(id);
    expect(await activeOf(id)).toBeNull();
    expect(await heldBack(id)).toContain('an analyst chose to use no model');
    const warnings = (await admin.makeList(id)).warnings.join();
    expect(warnings).toContain('Model 3 has learned from calls but is not in use');
    expect(warnings).not.toContain('No model has learned');
  });

  it('does not replace the one that a trial is testing', async () => {
    const id = await calledProgram(t, 60, 4);
    const modelId = await train(id);
    const arms = [0, 5].map((budget) => ({ name: `${budget} calls`, budget }));
    const design = { name: 'Made up', arms, control: '0 calls', periods: 2 };
    const { trialId } = await admin.run(`/programs/${id}/trials`, design);
    await admin.run(`/trials/${trialId}/start`);
    await retrain(id);
    expect(await activeOf(id)).toBe(modelId);
    expect(await heldBack(id)).toContain('a running trial');
  });

  it('may activate itself after an upgrade, unless users had chosen otherwise', async () => {
    const form = { discount: 0.8, seed: 1, stateCount: null };
    const histories = [
      [true, []],
      [true, [{ budget: 7 }, { ...form, autoActivate: false }]],
      [false, [{ autoActivate: false }]],
      [false, [true, false].map((autoActivate) => ({ ...form, autoActivate }))],
    ] as const;
    const ids = [];
    for (const [, changes] of histories) {
      const id = await t.program({ autoActivate: false });
      for (const change of changes) await admin.patch(`/programs/${id}`, change);
      ids.push(id);
    }
    await new Activation1798156800016().up(t);
    const programs = await Promise.all(ids.map((id) => admin.get(`/programs/${id}`)));
    expect(programs).toMatchObject(histories.map(([autoActivate]) => ({ autoActivate })));
  });
});
