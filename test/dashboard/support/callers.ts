import type { Page } from 'playwright-core';
import { csv, LAST_WEEK, statesFile, weekAfter } from '../../service/support/files.js';
import type { TestService } from '../../service/support/service.js';
import { button, dialog, eventually } from './browser.js';

export const MARKUP = '<img src=x onerror=alert(1)>';
export const NAMES = ['Asha', 'सुनीता देवी', 'فاطمة خان', MARKUP];

/** Four made-up people who missed the last two weeks, all on one caller's list. */
export async function callerWithList(t: TestService) {
  const programId = await t.program({ budget: NAMES.length });
  const caller = await t.user('caller', programId);
  const people = NAMES.map((name, i) => `B${i + 1},${name},+1202555010${i}`);
  await t.admin.import(programId, 'beneficiaries', csv('id,name,phone', ...people));
  const weeks = [-2, -1, 0].map((back) => weekAfter(LAST_WEEK, back));
  await t.admin.import(
    programId,
    'history',
    statesFile(NAMES.length, weeks, (_, week) => Number(week === 0)),
  );
  await t.admin.makeList(programId);
  const resultsOf = async (id: string) => {
    const { outcomes } = await t.admin.get(`/programs/${programId}/beneficiaries/${id}/timeline`);
    return outcomes.map(({ result }) => result);
  };
  return { programId, caller, resultsOf };
}

export const card = (page: Page, name: string) =>
  page.getByRole('listitem').filter({ hasText: name });

export const tabs = (page: Page) => page.getByRole('tab').allTextContents();

export const openTab = (page: Page, name: string) => page.getByRole('tab', { name }).tap();

/** The numbers that the open tab offers to dial. */
export const dialled = (page: Page) =>
  page
    .locator('[href^="tel:"]:visible')
    .evaluateAll((all) => all.map((one) => one.getAttribute('href')));

/** Sends whatever waits, and fetches the list after it. */
export async function settled(page: Page): Promise<void> {
  await eventually(async () => {
    await button(page, 'Update now').dispatchEvent('click');
    return stored(page);
  }).not.toContain('onlyHere');
  await page.locator('.sync-line .spinning').waitFor({ state: 'detached' });
}

export async function record(page: Page, name: string, result: string): Promise<void> {
  await button(card(page, name), /Record outcome|Correct/).tap();
  await button(dialog(page), result).tap();
  await dialog(page).waitFor({ state: 'detached' });
}

/** Everything that the app has stored on the phone, as text. */
export async function stored(page: Page): Promise<string> {
  return JSON.stringify(await page.context().storageState({ indexedDB: true }));
}
