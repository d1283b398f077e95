import { expect, it } from 'vitest';
import { calledProgram } from '../service/support/called.js';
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
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium('Fair shares and callers', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('lets a coordinator set the rules, see their cost, and cover an absence', async () => {
    const id = await calledProgram(t, 200, 6, { budget: 20 });
    const { modelId } = await t.admin.run(`/programs/${id}/models`, { method: 'hierarchical' });
    await t.admin.put(`/programs/${id}/active-model`, { modelId });
    await t.user('caller', id, { name: 'Meera' });
    const salma = await t.user('caller', id, { name: 'Salma' });
    const page = await logIn(await open(), await t.user('coordinator', id));

    await follow(page, 'Fair shares');
    await openDialog(page, button(page, 'Change the rules'));
    await fill(dialog(page), { 'Fewest calls for each': '15' });
    await button(dialog(page), 'Save').click();
    await shown(page, /add up to 30 calls.*budget of 20/);
    await fill(dialog(page), { 'Fewest calls for each': '2' });
    await button(dialog(page), 'Save').click();
    await shown(page, 'Saved, from the next list on');
    await submitDialog(page, button(page, 'Add an exception'), {
      Site: 'South',
      'Fewest calls': '17',
    });
    await openDialog(page, button(page, 'Add a route'));
    await fill(dialog(page), { 'Name of the route': 'Hill road' });
    await dialog(page).getByLabel('South').check();
    await button(dialog(page), 'Save').click();
    await shown(page, '1 route is travelled each week.');

    await follow(page, 'Callers');
    await openDialog(page, button(page, 'Change who calls whom'));
    await dialog(page).getByLabel('People keep the caller').check();
    await button(dialog(page), 'Save').click();
    await shown(page, 'At most 10% above an even deal');
    await t.admin.makeList(id);
    await submitDialog(page, button(row(page, 'Meera'), 'Away'));
    await shown(page, '10 calls have changed hands');
    expect(await salma.all('/me/entries')).toHaveLength(20);
    await shown(page, '20 calls');
    await expectUsable(page);

    await follow(page, 'Fair shares');
    await shown(page, /Listeners that fairness/);
    const south = page
      .getByRole('group', { name: 'Calls by group' })
      .getByRole('row', { name: 'South' });
    await eventually(() => south.locator('strong').innerText()).toBe('17');
    await expectUsable(page);
    await page.setViewportSize(PHONE.viewport);
    await expectUsable(page);
  });
});
