import { expect, it } from 'vitest';
import { readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  dialog,
  eventually,
  expectUsable,
  fill,
  follow,
  inChromium,
  logIn,
  openDialog,
  PHONE,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium('Several actions', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('are set up by an admin, and tell a caller what to do', async () => {
    const id = await readyProgram(t, 30, { budget: 8 });
    const caller = await t.user('caller', id);
    const page = await logIn(await open(), t.admin);
    await follow(page, 'Settings');
    await openDialog(page, button(page, 'Change actions'));
    await button(page, 'Add an action').click();
    await fill(dialog(page), { Name: 'Home visit', 'Cost in calls': '9' });
    await button(page, 'Save').click();
    await shown(page, 'above the budget of 8');
    await expectUsable(page);
    await fill(dialog(page), { 'Cost in calls': '2' });
    await button(page, 'Save').click();
    await shown(page, 'Costs 2');
    expect((await t.admin.get(`/programs/${id}`)).planner).toBe('lagrangian');

    await openDialog(page, button(page, 'Change for analysts'));
    await fill(dialog(page), { Planner: 'whittle' });
    await button(page, 'Save').click();
    await shown(page, 'it plans one action');
    await button(page, 'Cancel').click();
    await submitDialog(page, button(page, 'Change for analysts'), { Planner: 'random' });

    const { entries } = await t.admin.makeList(id);
    const visits = entries.filter(({ action }) => action === 2);
    const phone = await logIn(await open(PHONE), caller);
    await shown(phone, 'To do: Home visit');
    await eventually(() => phone.getByText('Home visit').count()).toBe(visits.length);
    await expectUsable(phone);
  });
});
