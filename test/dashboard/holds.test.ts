import { expect, it } from 'vitest';
import { csv, idsOf, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  dialog,
  drop,
  eventually,
  expectUsable,
  fill,
  follow,
  inChromium,
  logIn,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium('A coordinator, with a file that says not to call', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  async function start(people: number) {
    const id = await readyProgram(t, people);
    const page = await logIn(await open(), await t.user('coordinator', id));
    await follow(page.getByRole('navigation'), 'Imports');
    const statuses = async () =>
      (await t.admin.all(`/programs/${id}/beneficiaries`)).map(({ status }) => status);
    return { page, statuses };
  }

  it('sees who is suspended or held, and settles a hold in one step', async () => {
    const { page, statuses } = await start(4);
    await page.getByLabel('This file has everyone').check();
    await drop(
      page,
      csv(
        'id,Date of death,Remarks',
        'B1,,',
        'B2,2026-02-20,',
        'B3,,neighbour says she passed away',
      ),
    );
    await shown(page, 'It would suspend the 1 person missing from it.');
    await shown(row(page, 'Date of death'), 'its header suggests a death');
    await shown(row(page, 'Date of death'), 'Doubtful');
    await expectUsable(page);
    await button(page, 'Import 3 rows').click();
    await follow(page, 'See who is held');

    const held = page.getByRole('group', { name: 'Held people' });
    await shown(held, '“Remarks” says “neighbour says she passed away”');
    await expectUsable(page);
    const doubt = page
      .getByRole('group', { name: 'Doubts' })
      .getByRole('row', { name: /Date of death/ });
    await submitDialog(page, button(doubt, 'Settle'));
    await doubt.waitFor({ state: 'detached' });
    await submitDialog(page, button(held.getByRole('row', { name: /Mother 3/ }), 'Change status'), {
      Status: 'Active',
      Reason: 'She answered',
    });
    await eventually(statuses).toEqual(['active', 'deceased', 'active', 'suspended']);
  });

  it('is asked before many are stopped, and can undo that with a reason', async () => {
    const { page, statuses } = await start(12);
    await drop(page, csv('id,Agreed', ...idsOf(12).map((id) => `${id},yes`)));
    await button(page, 'Change columns').click();
    await fill(page, { 'What “Agreed” holds': 'Has opted out: a yes stops calls' });
    await button(page, 'Check the file again').click();
    await shown(page, 'It would stop 12 people for good.');
    await button(page, 'Import 12 rows').click();
    await dialog(page).getByRole('checkbox').check();
    await expectUsable(page);
    await button(dialog(page), 'Import, and stop 12 people').click();
    await shown(page, 'The file has been imported.');
    expect(new Set(await statuses())).toEqual(new Set(['opted_out']));

    await button(page, 'Undo this import').click();
    await shown(dialog(page), '12 people whom it stopped will stay stopped');
    await page.getByLabel('Undo its stops too').check();
    await fill(dialog(page), { Reason: 'Consent was read as opting out' });
    await expectUsable(page);
    await button(dialog(page), 'Undo import').click();
    await shown(page, 'This import was undone.');
    expect(new Set(await statuses())).toEqual(new Set(['active']));
  });
});
