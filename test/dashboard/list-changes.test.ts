import { expect, it } from 'vitest';
import { listed } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { NEXT_THURSDAY, NEXT_WEEK, weekUnderWay } from '../service/weeks/program.js';
import {
  button,
  expectUsable,
  follow,
  inChromium,
  logIn,
  openDialog,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium("A coordinator, with this week's list and next week's draft", () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  async function start(people: number, user = {}) {
    const w = await weekUnderWay(t, people);
    const draft = await w.listFor(NEXT_WEEK, { draft: true });
    const page = await logIn(await open(), await t.user('coordinator', w.id, user));
    return { w, draft, page };
  }

  it('sees what has changed on the draft before she publishes it', async () => {
    const { w, draft, page } = await start(7);
    const isOnDraft = ({ beneficiaryId }) => listed(draft).includes(beneficiaryId);
    const [reached, alsoReached] = w.list.entries.filter(isOnDraft);
    const promised = w.list.entries.find((entry) => !isOnDraft(entry));
    for (const entry of [reached, alsoReached]) await w.call(entry, 'reached');
    await w.call(promised, 'call_later', { callLaterOn: NEXT_THURSDAY, note: 'After the market' });
    await page.reload();
    await shown(row(page, 'Withdrawn: reached lately'), '2');
    await shown(row(page, 'Added: promised'), '1');
    await shown(page, 'To fill the places that are left, draw it again.');
    await shown(row(page, reached.name), 'Reached lately');
    await shown(row(page, promised.name), /Thu,? 12 Mar/);
    await shown(row(page, promised.name), 'After the market');
    await expectUsable(page);

    await submitDialog(page, button(page, 'Draw again'));
    await page.getByText('Changed since the draw').waitFor({ state: 'detached' });
    await button(page, 'Publish').click();
    await shown(page, 'Published');
    const [next] = await t.admin.all(`/programs/${w.id}/call-lists?period=${NEXT_WEEK}`);
    expect(await w.toCall(next)).toHaveLength(5);
  });

  it('adds someone to this week, is told who gave way, and finds her again when a draft is discarded', async () => {
    const { w, draft, page } = await start(40);
    const [who] = w.unlisted(w.list, draft);
    const last = w.list.entries[4];
    await page.goto(`/programs/${w.id}/people?id=${who}`);
    const form = await openDialog(page, button(page, 'Add to a list'));
    expect(await form.getByLabel('List').locator('option').allTextContents()).toEqual([
      'Week of 2 Mar 2026',
      'Week of 9 Mar 2026 (draft)',
      'The next list to be published',
    ]);
    await button(form, 'Add').click();
    await shown(page, `Added as number 6. ${last.name} (number 5, with ${last.caller}) gave way.`);
    await shown(page, 'Week of 2 Mar 2026: on the list.');

    await submitDialog(page, button(page, 'Add to a list'), { List: 'Week of 9 Mar 2026 (draft)' });
    await follow(page.getByRole('navigation'), 'Call lists');
    await submitDialog(page, button(page, 'Discard draft'));
    await follow(page.getByRole('navigation'), 'People');
    await shown(page.getByRole('group', { name: 'Requested calls' }), 'whose draft was discarded');
  });

  it('is not offered what reaches every site, if she has only one', async () => {
    const { page } = await start(7, { sites: ['North'] });
    await shown(page, 'Only a coordinator for all sites, or an admin, can publish it.');
    expect(await button(page, /Publish|Make a list|Draw again|Discard draft/).count()).toBe(0);
  });
});
