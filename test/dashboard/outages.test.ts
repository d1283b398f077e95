import { expect, it } from 'vitest';
import { LAST_WEEK, peopleFile, statesFile, weekAfter } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  dialog,
  expectUsable,
  follow,
  inChromium,
  logIn,
  shown,
  useBrowser,
} from './support/browser.js';

inChromium('A coordinator, after a week in which nobody listened', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  it('finds it set aside, and confirms it', async () => {
    const id = await t.program();
    const weeks = [-3, -2, -1, 0].map((offset) => weekAfter(LAST_WEEK, offset));
    await t.admin.import(id, 'beneficiaries', peopleFile(60));
    await t.admin.import(
      id,
      'history',
      statesFile(60, weeks, (person, week) => (week < 3 ? person % 2 : 0)),
    );
    const page = await logIn(await open(), await t.user('coordinator', id));
    await follow(page.getByRole('navigation'), 'Imports');
    await shown(page, 'It looks like an outage: engagement is 0%, against about 50%');
    await expectUsable(page);

    await button(page, 'Confirm it').click();
    await shown(dialog(page), 'count as having missed the week');
    await button(dialog(page), 'Count this week').click();
    await shown(page, 'Confirmed as true');
    const [latest] = await t.admin.all(`/programs/${id}/periods`);
    expect(latest).toMatchObject({ outage: 'not_heard', voidReason: null });
  });
});
