import { beforeAll, expect, it } from 'vitest';
import { calledProgram } from '../service/support/called.js';
import { useService } from '../service/support/service.js';
import {
  button,
  eventually,
  expectUsable,
  follow,
  inChromium,
  logIn,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium('Trying changes', () => {
  const t = useService('embedded');
  const open = useBrowser(t);
  let id: string;
  beforeAll(async () => {
    id = await calledProgram(t, 100, 8, { budget: 12 });
  });

  it('refuses a simulation that could not run, by field', async () => {
    const cases = [
      [{}, 409, undefined],
      [{ people: 50 }, 400, 'people'],
      [{ budgets: [] }, 400, 'budgets'],
      [{ domain: 'sis', planners: ['whittle'] }, 400, 'planners'],
    ] as const;
    for (const [order, status, field] of cases) {
      const { body } = await t.admin.send('post', `/programs/${id}/what-ifs`, order).expect(status);
      expect(body.errors?.[0]?.field).toBe(field);
    }
  });

  it('shows a coordinator what more calls would buy, as simulated', async () => {
    const model = await t.admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    await t.admin.put(`/programs/${id}/active-model`, model);
    const page = await logIn(await open(), await t.user('coordinator', id));
    await follow(page, 'Simulations');
    await submitDialog(page, button(page, 'Try budgets'), {
      'Calls each week to try': '12, 24',
      'Weeks to look ahead': '4',
    });
    await follow(page, 'What would more calls buy?');
    await shown(page, /^Simulated: with whittle, raising the budget from 12 to 24/);
    await eventually(() => row(page, 'random').count()).toBe(2);
    await expectUsable(page);
  });

  it('lets an analyst begin a tuning and approve its first value', async () => {
    const page = await logIn(await open(), await t.user('analyst', id));
    await follow(page, 'Tuning');
    await submitDialog(page, button(page, 'Tune a setting'), {
      Name: 'Calling hour',
      'Values to choose from': '9 13 17',
    });
    await shown(page, 'Awaits approval');
    await follow(page, 'Calling hour');
    await submitDialog(page, button(page, 'Approve a value'));
    await shown(page, '13 is approved');
    await expectUsable(page);
  });
});
