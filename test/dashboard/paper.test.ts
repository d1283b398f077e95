import type { Page } from 'playwright-core';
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
  row,
  shown,
  useBrowser,
} from './support/browser.js';
import { stored } from './support/callers.js';

const outcomeFields = (page: Page) => page.locator('tbody select');
const numbers = (page: Page) => page.locator('.row-number').allTextContents();

async function typeDown(page: Page, keys: string[]): Promise<void> {
  await outcomeFields(page).first().focus();
  for (const key of keys) await page.keyboard.press(key);
}

async function logOut(page: Page): Promise<void> {
  await button(page, /^Account/).click();
  await button(page, 'Log out').click();
  await button(page, 'Log in').waitFor();
}

inChromium('Working from paper', () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  /** Five people on Meera's sheet, numbered 1 to 5. */
  async function start() {
    const programId = await readyProgram(t, 12, { budget: 5 });
    const meera = await t.user('caller', programId, { name: 'Meera' });
    const coordinator = await t.user('coordinator', programId);
    const list = await t.admin.makeList(programId);
    const page = await logIn(await open(), coordinator);
    const visit = async (part: string, { id } = list) => {
      await page.goto(`/programs/${programId}/lists/${id}/${part}`);
    };
    const print = async () => {
      await visit('print');
      const sheet = page.locator('.paper').filter({ hasText: 'Meera' });
      await sheet.waitFor();
      return sheet.locator('.row-number').allTextContents();
    };
    const form = async () => {
      await visit('paper');
      await outcomeFields(page).first().waitFor();
    };
    const results = async ({ id } = list) =>
      (await t.admin.all(`/call-lists/${id}/entries`)).map(({ outcome }) => outcome?.result);
    const stop = ({ beneficiaryId }) =>
      t.admin.put(`/programs/${programId}/beneficiaries/${beneficiaryId}/status`, {
        status: 'opted_out',
        reason: 'Made up',
      });
    return { programId, meera, coordinator, list, page, visit, print, form, results, stop };
  }

  it('leaves out of the form whom the sheet left out, and confirms a stop by name', async () => {
    const { page, list, print, form, results, stop } = await start();
    await stop(list.entries[1]);
    expect(await print()).toEqual(['1', '3', '4', '5']);
    await form();
    expect(await numbers(page)).toEqual(['1', '3', '4', '5']);

    await typeDown(page, ['1', '8', '2', '1', 'Enter']);
    await shown(dialog(page), `Number 3, ${list.entries[2].name}: Has died`);
    await page.keyboard.press('Enter');
    await expectUsable(page);
    expect((await results()).filter(Boolean)).toEqual([]);
    await button(page, 'Stop calls and save').click();
    await shown(page, '4 outcomes saved');
    expect(await results()).toEqual(['reached', undefined, 'deceased', 'no_answer', 'reached']);
    expect(await numbers(page)).toEqual(['1', '3', '4', '5']);

    await outcomeFields(page).nth(1).selectOption('reached');
    await shown(page, 'It is too late to cancel “Has died”.');
    await button(page, 'Save 1 outcome').click();
    await shown(page, `The stop still stands for Number 3, ${list.entries[2].name}.`);
    expect((await results())[2]).toBe('reached');
  });

  it('keeps each printed row in its place, whatever becomes of its person', async () => {
    const { page, programId, meera, list, print, form, results, stop } = await start();
    const [first, second, third, fourth] = list.entries;
    const salma = await t.user('caller', programId, { name: 'Salma' });
    const give = ({ id }, caller) =>
      t.admin.post(`/call-lists/${list.id}/reassign`, { entryIds: [id], callerId: caller.id });
    await give(first, salma);
    expect(await print()).toEqual(['2', '3', '4', '5']);

    await stop(second);
    await give(third, salma);
    await t.admin.delete(`/programs/${programId}/beneficiaries/${fourth.beneficiaryId}`);
    await give(first, meera);
    expect(await print()).toEqual(['2', '3', '4', '5', '1']);
    const sheet = page.locator('.paper').filter({ hasText: 'Meera' });
    expect(await sheet.getByText('No longer on this sheet. Do not call.').count()).toBe(3);
    expect(await sheet.locator('.paper-words strong').allTextContents()).toEqual([
      list.entries[4].name,
      first.name,
    ]);

    await form();
    expect(await numbers(page)).toEqual(['2', '3', '4', '5', '1']);
    await shown(page, 'Now with Salma');
    await typeDown(page, ['1', '2', '1', '4']);
    await button(page, 'Save 3 outcomes').click();
    await shown(page, '3 outcomes saved');
    expect(await results()).toEqual([undefined, 'reached', 'no_answer', 'wrong_number']);
  });

  it('asks which list a sheet is from, once a printed list has been replaced', async () => {
    const { page, programId, list, visit, print, results } = await start();
    await print();
    const [code] = (await page.locator('.paper header').textContent())!.match(/List \w{4}$/)!;
    await t.admin.patch(`/programs/${programId}`, { seed: 7 });
    await visit('paper', await t.admin.makeList(programId, { replace: true }));
    await shown(page, 'Which list is the sheet from?');
    expect(await outcomeFields(page).count()).toBe(0);
    await expectUsable(page);
    await button(page, code).click();
    await typeDown(page, ['Enter', '1']);
    await shown(page.locator('tbody tr').nth(1), list.entries[1].name);
    await button(page, 'Save 1 outcome').click();
    await shown(page, '1 outcome saved');
    expect((await results()).slice(0, 3)).toEqual([undefined, 'reached', undefined]);
  });

  it('keeps what was typed for its typist alone, and no note after logging out', async () => {
    const { page, programId, coordinator, list, form, results } = await start();
    await form();
    await fill(page, { 'Day of the calls': '2026-03-03' });
    await typeDown(page, ['1', '2']);
    const note = `Note for ${list.entries[0].name}`;
    await fill(page, { [note]: 'Ask for Kamla' });
    await follow(page, 'People');
    await page.goBack();
    await button(page, 'Save 2 outcomes').waitFor();

    const tab = await page.context().newPage();
    await tab.goto(page.url());
    await page.close();
    expect(await tab.getByLabel(note, { exact: true }).inputValue()).toBe('Ask for Kamla');
    const url = tab.url();
    await logOut(tab);
    expect(await stored(tab)).not.toMatch(/Kamla|Mother|\+1202/);

    await logIn(tab, await t.user('coordinator', programId));
    await tab.goto(url);
    await button(tab, 'Save').waitFor();
    await logOut(tab);
    await logIn(tab, coordinator);
    await tab.goto(url);
    await shown(tab, 'Logging out removed this note.');
    expect(await tab.getByLabel('Day of the calls').inputValue()).toBe('2026-03-03');
    await button(tab, 'Save 2 outcomes').click();
    await shown(tab, '2 outcomes saved');
    expect((await results()).slice(0, 2)).toEqual(['reached', 'no_answer']);
    expect(await stored(tab)).not.toContain('reached');
  });

  it('refuses days that cannot be right, and prints a promise with its note', async () => {
    const { page, list, print, form, results } = await start();
    const { name } = list.entries[1];
    const save = async (values: Record<string, string>, answer: string) => {
      await fill(page, values);
      await button(page, 'Save 2 outcomes').click();
      await shown(page, answer);
    };
    await form();
    await typeDown(page, ['1', '3']);
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe(`Day to call ${name}`);
    await save({ 'Day of the calls': '2025-03-04' }, 'must be from 23 Feb 2026 to 4 Mar 2026.');
    await save(
      { 'Day of the calls': '2026-03-02', [`Day to call ${name}`]: '2072-03-05' },
      `Number 2, ${name}: the day to call must be from 2 Mar 2026 to 29 Aug 2026.`,
    );
    expect((await results()).filter(Boolean)).toEqual([]);
    await save(
      { [`Day to call ${name}`]: '2026-03-05', [`Note for ${name}`]: 'After 4 pm' },
      '2 outcomes saved',
    );

    await print();
    await shown(row(page, 'After 4 pm'), 'Call on Thu 5 Mar');
    await shown(page.locator('tbody tr').first(), 'Already recorded: Reached');
  });

  it('tells staff that a stop stands when they correct it on the list', async () => {
    const { page, meera, list } = await start();
    await meera.report(list.entries[0], 'opted_out');
    await page.reload();
    await button(page, 'Correct').click();
    await shown(dialog(page), 'It is too late to cancel “Asked to stop”.');
    await button(dialog(page), 'Reached').click();
    await eventually(() => page.locator('.toast').textContent()).toContain(
      '“Asked to stop” still stands, and the coordinator is asked to review it.',
    );
  });
});
