import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { raiseAlerts } from '../../src/service/alerts/raise.js';
import { Database } from '../../src/service/platform/database/database.js';
import { csv, readyProgram } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  dialog,
  download,
  drop,
  eventually,
  expectUsable,
  fill,
  follow,
  inChromium,
  logIn,
  PHONE,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

inChromium("A coordinator's week", () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  async function start({ people = 12, draft = false, options = {} } = {}) {
    const programId = await readyProgram(t, people, { budget: 6 });
    const callers = [
      await t.user('caller', programId, { name: 'Meera' }),
      await t.user('caller', programId, { name: 'Salma' }),
    ];
    const coordinator = await t.user('coordinator', programId);
    const list = await t.admin.makeList(programId, { draft });
    const page = await logIn(await open(options), coordinator);
    await shown(page, 'By caller');
    const entries = () => t.admin.all(`/call-lists/${list.id}/entries`);
    return { programId, callers, coordinator, list, page, entries };
  }

  it('imports a dropped file by a mapping that is remembered, without its bad rows', async () => {
    const programId = await t.program();
    const page = await logIn(await open(), await t.user('coordinator', programId));
    await follow(page, 'Imports');
    await shown(page, 'Nothing has been imported yet');
    await expectUsable(page);
    await drop(page, csv('Reg,Who,Flag', 'A1,Asha,OK', 'A2,सुनीता,DNC', ',Nobody,OK'));
    await shown(page, 'One column must be');
    await shown(row(page, 'Who'), 'सुनीता');
    await fill(page, {
      'What “Reg” holds': 'The person’s id',
      'What “Who” holds': 'Name',
      'What “Flag” holds': 'Status',
    });
    await page.getByText('It has codes of its own').click();
    await page.getByLabel('Codes of “Flag”').fill('OK = active\nDNC = opted_out');
    await expectUsable(page);
    await button(page, 'Check the file again').click();

    expect((await download(page, button(page, 'Download bad rows'))).name).toBe('bad-rows.xlsx');
    await shown(page.getByRole('group', { name: 'Bad rows' }), 'Nobody');
    await expectUsable(page);
    const people = () => t.admin.all(`/programs/${programId}/beneficiaries`);
    expect(await people()).toEqual([]);
    await button(page, 'Import only the 2 good rows').click();
    await shown(page, 'The file has been imported.');

    await follow(page.getByRole('navigation'), 'Imports');
    await drop(page, csv('Reg,Who,Flag', 'A3,Meena,OK'));
    await button(page, 'Import 1 row').click();
    await shown(page, 'The file has been imported.');
    expect(await people()).toMatchObject([
      { id: 'A1', name: 'Asha', status: 'active' },
      { id: 'A2', name: 'सुनीता', status: 'opted_out' },
      { id: 'A3', name: 'Meena', status: 'active' },
    ]);
    await submitDialog(page, button(page, 'Undo this import'));
    await shown(page, 'This import was undone.');
    expect(await people()).toHaveLength(2);
  });

  it('publishes a draft, reassigns, exports and prints', async () => {
    const { page, list, callers, entries } = await start({ draft: true });
    await expectUsable(page);
    await button(page, 'Publish').click();
    await eventually(() => callers[0].all('/me/entries')).toHaveLength(3);

    const moved = list.entries.find(({ caller }) => caller === 'Meera');
    await page.getByLabel(`Choose ${moved.name}`, { exact: true }).check();
    await submitDialog(page, button(page, 'Reassign'), { 'To this caller': 'Salma' });
    expect((await entries()).find(({ id }) => id === moved.id).caller).toBe('Salma');
    const salma = page
      .getByRole('group', { name: 'Work by caller' })
      .getByRole('row', { name: /Salma/ });
    await eventually(() => salma.getByRole('cell').nth(2).textContent()).toBe('4');

    await follow(page, 'Print');
    await eventually(() => page.locator('.paper h2').allTextContents()).toHaveLength(2);
    expect((await t.admin.get(`/call-lists/${list.id}`)).exportedAt).not.toBeNull();
    await expectUsable(page);
    const pdf = (await page.pdf()).toString('latin1');
    expect(pdf.match(/\/Type\s*\/Page\b/g)).toHaveLength(2);

    await page.goBack();
    const file = await download(page, button(page, 'CSV'));
    expect(file.name).toBe('calls-2026-03-02.csv');
    expect(readFileSync(file.path, 'utf8')).toContain(moved.name);
  });

  it('enters outcomes from paper by keyboard, and keeps them if saving fails', async () => {
    const { page, entries } = await start();
    await follow(page, 'Enter from paper');
    await eventually(() => page.getByLabel(/^Outcome for/).count()).toBe(3);
    await page
      .getByLabel(/^Outcome for/)
      .first()
      .focus();
    for (const key of ['1', '3', 'Enter', '2']) await page.keyboard.press(key);
    await expectUsable(page);

    await page.context().setOffline(true);
    await page.keyboard.press('Enter');
    await shown(page, 'Saved 0 of 3');
    await page.context().setOffline(false);
    await button(page, 'Save 3 outcomes').click();
    await shown(page, 'outcomes are in');
    const outcomes = (await entries())
      .filter(({ caller }) => caller === 'Meera')
      .map(({ outcome }) => outcome);
    expect(outcomes).toMatchObject([
      { result: 'reached' },
      { result: 'call_later', callLaterOn: '2026-03-05' },
      { result: 'no_answer' },
    ]);
  });

  it('puts urgent alerts first, with the note, and closes them', async () => {
    const { page, programId, list, callers } = await start();
    const [entry] = await callers[0].all('/me/entries');
    await callers[0].report(entry, 'reached', { urgent: true, note: '<b>Fever</b>' });
    const later = { kind: 'stale_data', cause: 'made up', message: 'Made up.' } as const;
    await raiseAlerts(t.service.app.get(Database).db, programId, t.now(), [later]);
    await page.goto(`/programs/${programId}/lists/${list.id}`);
    await follow(page, 'See alerts');
    await shown(page, '<b>Fever</b>');
    const rows = page.locator('tbody tr');
    await eventually(() => rows.allTextContents()).toEqual([
      expect.stringContaining(entry.name),
      expect.stringContaining('out of date'),
    ]);
    await expectUsable(page);
    await button(rows.first(), 'Close').click();
    await eventually(() => rows.count()).toBe(1);
  });

  it('pages through people on the server, explains a listing, and changes a status', async () => {
    const { page, list, entries } = await start({ people: 60, options: PHONE });
    await expectUsable(page);
    const sizes: number[] = [];
    page.on('response', async (response) => {
      if (response.url().includes('/beneficiaries?'))
        sizes.push((await response.json()).items.length);
    });
    await button(page, 'Menu').click();
    await follow(page, 'People');
    await button(page, 'Next page').click();
    await shown(page, 'Rows 26 to 50');
    await eventually(async () => sizes).toEqual([25, 25]);
    page.removeAllListeners('response');
    await expectUsable(page);

    const [{ name, phone }] = list.entries;
    await page.getByRole('searchbox').fill(phone);
    await eventually(() => page.locator('tbody tr').count()).toBe(1);
    await follow(page, name);
    await shown(page, 'Week of 2 Mar 2026: on the list.');
    await expectUsable(page);
    await submitDialog(page, button(page, 'Change status'), {
      Status: 'Opted out',
      Reason: 'Told the clinic',
    });
    await shown(page, 'not on the list');
    await shown(page, 'Told the clinic');
    expect((await entries())[0].withdrawnFor).toBe('opted_out');
    await page.goBack();
    await shown(row(page, name), 'Opted out');
  });

  it('keeps what was typed through a lost connection and an expired login', async () => {
    const { page, coordinator, programId, list } = await start();
    const [{ name, beneficiaryId }] = list.entries;
    await follow(page, name);
    await button(page, 'Change status').click();
    await fill(dialog(page), { Status: 'Moved away', Reason: 'Went to the city' });
    await page.route('**/status', (route) => route.abort(), { times: 1 });
    await button(page, 'Save').click();
    await shown(dialog(page), 'Callplan cannot be reached');
    await expectUsable(page);

    await t.admin.delete(`/users/${coordinator.id}/sessions`);
    await button(page, 'Save').click();
    await shown(page, 'Your login has expired');
    expect(await page.locator('body').innerText()).not.toContain(name);
    await logIn(page, coordinator);
    await button(page, 'Save').click();
    await dialog(page).waitFor({ state: 'detached' });
    const { statusChanges } = await t.admin.get(
      `/programs/${programId}/beneficiaries/${beneficiaryId}/timeline`,
    );
    expect(statusChanges).toMatchObject([{ status: 'moved', reason: 'Went to the city' }]);
  });

  it('says when a page cannot be loaded, and loads it on request', async () => {
    const { page, programId } = await start();
    await page.route('**/beneficiaries?*', (route) =>
      route.fulfill({ status: 502, body: 'Bad gateway' }),
    );
    await follow(page, 'People');
    await shown(page, 'This could not be loaded');
    await page.unrouteAll();
    await button(page, 'Try again').click();
    await shown(page, 'Mother 1');

    await page.goto(`/programs/${programId}/models`);
    await shown(page, 'There is no such page for your role');
  });
});
