import { beforeAll, expect, it } from 'vitest';
import { calledProgram } from '../service/support/called.js';
import { statesFile, THIS_WEEK, weekAfter } from '../service/support/files.js';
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
      'Calls each week to try': '24, 36',
      'Weeks to look ahead': '4',
    });
    await follow(page, 'What would more calls buy?');
    await shown(page, /^Simulated: with whittle, raising the budget from 12 to 24/);
    await eventually(() => row(page, 'random').count()).toBe(3);
    await shown(page, 'Over the usual 12');
    await expectUsable(page);
  });

  it('takes an analyst through a tuning, saying at each step where it stands', async () => {
    const page = await logIn(await open(), await t.user('analyst', id));
    const headline = () => page.locator('.verdict h2').innerText();
    await follow(page, 'Tuning');
    await submitDialog(page, button(page, 'Tune a setting'), {
      Name: 'Calling hour',
      'Values to choose from': '9 13 17',
      'Weeks for each value': '1',
    });
    await shown(page, 'Awaits approval');
    await follow(page, 'Calling hour');
    await submitDialog(page, button(page, 'Approve a value'));
    await eventually(headline).toBe('13 is approved for the list of 2 Mar 2026.');
    await shown(row(page, 'Round 1'), 'No result yet');
    expect(await button(page, 'Propose the next value').count()).toBe(0);

    t.clock.pass({ days: 7 });
    await t.admin.import(
      id,
      'history',
      statesFile(100, [THIS_WEEK], (person) => +(person < 47)),
    );
    await page.reload();
    await eventually(headline).toBe('Round 1, with 13, has ended.');
    await button(page, 'Propose the next value').click();
    await eventually(headline).toMatch(/^Only one value, 13, has been tried/);
    await shown(row(page, 'Round 1'), /^47%$/);
    expect(await page.locator('.chart').count()).toBe(0);

    await submitDialog(page, button(page, 'Approve a value'));
    t.clock.pass({ days: 7 });
    const second = statesFile(100, [weekAfter(THIS_WEEK, 1)], (person) => +(person < 52));
    await t.admin.import(id, 'history', second);
    await page.reload();
    await button(page, 'Propose the next value').click();
    await shown(row(page, 'Round 2'), /^52%$/);
    await shown(page, 'Only 9 and 13 have results');
    await expectUsable(page);
  });

  it("shows a tuning's error on its own page alone", async () => {
    const begin = async (name: string) =>
      (await t.admin.run(`/programs/${id}/tunings`, { name, values: [1, 2] })).tuningId;
    const [, early] = [await begin('Sound'), await begin('Early')];
    await t.admin.post(`/tunings/${early}/rounds`, { value: 1 });
    await expect(t.admin.run(`/tunings/${early}/proposals`)).rejects.toThrow('no results yet');

    const page = await logIn(await open(), await t.user('analyst', id));
    await follow(page, 'Tuning');
    await follow(page, 'Early');
    await shown(page, 'The latest round has no results yet');
    await page.goBack();
    const jobs = page.waitForResponse(/\/jobs\?.*subjectId/);
    await follow(page, 'Sound');
    await jobs;
    await shown(page, 'Start in the middle');
    await expectUsable(page);
    expect(await page.getByText('The latest round has no results yet').count()).toBe(0);
  });
});
