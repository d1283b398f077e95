import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Page, Route } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { useService } from '../service/support/service.js';
import {
  button,
  dialog,
  eventually,
  expectUsable,
  inChromium,
  logIn,
  openDialog,
  PHONE,
  shown,
  useBrowser,
} from './support/browser.js';
import {
  callerWithList,
  card,
  dialled,
  MARKUP,
  NAMES,
  openTab,
  record,
  settled,
  stored,
  tabs,
} from './support/callers.js';

const LARGEST_FIRST_LOAD = 200_000;
const HOUR_MS = 3_600_000;
const GRACE_MS = 8000;
/** A send that failed is tried again after 30 seconds. */
const WELL_BEFORE_A_RETRY_MS = 15_000;

function gzippedSize(url: string): Promise<number> {
  return new Promise((resolve, reject) => {
    const request = get(url, { headers: { 'Accept-Encoding': 'gzip' } }, (response) => {
      resolve(buffer(response).then(({ length }) => length));
    });
    request.on('error', reject);
  });
}

async function installed(page: Page): Promise<void> {
  const state = () =>
    page.evaluate(async () => (await navigator.serviceWorker.ready).active?.state);
  await eventually(state).toBe('activated');
}

async function logOut(page: Page, warning = 'Logging out removes your list'): Promise<void> {
  await button(page, 'Account').tap();
  const confirmation = await openDialog(page, button(page, 'Log out'));
  await shown(confirmation, warning);
  await button(confirmation, 'Log out').tap();
  await button(page, 'Log in').waitFor();
}

inChromium("A caller's phone", () => {
  const t = useService('embedded');
  const open = useBrowser(t);

  async function start(options = {}) {
    const program = await callerWithList(t);
    const page = await logIn(await open({ ...PHONE, ...options }), program.caller);
    await card(page, 'Asha').waitFor();
    return { ...program, page, context: page.context() };
  }

  it('shows each person as text, with a reason, recent weeks and a link that dials', async () => {
    const { page } = await start();
    expect((await page.getByRole('heading', { level: 2 }).allTextContents()).sort()).toEqual(
      [...NAMES].sort(),
    );
    expect(await card(page, MARKUP).locator('img').count()).toBe(0);
    const asha = card(page, 'Asha');
    await shown(asha, 'Missed the last 2 weeks. Chosen at random.');
    await asha.getByRole('img', { name: /no record, listened, missed, missed$/ }).waitFor();
    expect(await asha.getByRole('link').getAttribute('href')).toBe('tel:+12025550100');
    await expectUsable(page);

    await page.getByLabel('Language').selectOption('hi');
    await page.locator('html[lang=hi]').waitFor();
    await page.reload();
    await shown(asha, 'पिछले 2 हफ़्तों के संदेश नहीं सुने।');
    await shown(page, 'model-translated');
    expect(await page.locator('html').getAttribute('lang')).toBe('hi');
    await button(asha, 'नतीजा दर्ज करें').tap();
    await dialog(page).waitFor();
    await expectUsable(page);
  });

  it('records an outcome in two taps, corrects it, and brings back a promise when due', async () => {
    const { page, context, resultsOf } = await start();
    await record(page, 'Asha', 'Wrong number');
    await record(page, NAMES[1], 'Tomorrow');
    await eventually(() => tabs(page)).toEqual(['To call 2', 'Call later 1', 'Done 1']);
    await eventually(() => resultsOf('B2')).toEqual(['call_later']);

    await openTab(page, 'Done');
    await record(page, 'Asha', 'Reached');
    await eventually(() => resultsOf('B1')).toEqual(['wrong_number', 'reached']);

    await context.clock.setSystemTime(t.now().getTime() + 24 * HOUR_MS);
    await page.reload();
    await shown(page.getByRole('listitem').first(), 'Call on Thu 5 Mar');
    await eventually(() => tabs(page)).toEqual(['To call 3', 'Call later 0', 'Done 1']);
  });

  it('can be worked by keyboard, with a note and an urgent flag', async () => {
    const { page, programId } = await start();
    await button(card(page, 'Asha'), 'Record outcome').press('Enter');
    await eventually(() => dialog(page).evaluate((sheet) => sheet === document.activeElement)).toBe(
      true,
    );
    for (const key of ['Tab', 'F', 'e', 'v', 'e', 'r', 'Tab', 'Space', 'Tab', 'Enter'])
      await page.keyboard.press(key);
    await eventually(() => t.admin.all(`/programs/${programId}/alerts`)).toMatchObject([
      { urgent: true, beneficiaryId: 'B1' },
    ]);
    const { outcomes } = await t.admin.get(`/programs/${programId}/beneficiaries/B1/timeline`);
    expect(outcomes).toMatchObject([{ result: 'reached', note: 'Fever' }]);
    await eventually(() =>
      page.evaluate(() => document.activeElement?.closest('[role]')?.role),
    ).toBe('tabpanel');
  });

  it('lets a stop be undone for a few seconds, and then sends it', async () => {
    const { page, context, resultsOf } = await start();
    await button(card(page, 'Asha'), 'Record outcome').tap();
    // Pressed from within the page, so that the grace cannot run out on a slow machine.
    await page.evaluate(() => {
      const undo = () => document.querySelector<HTMLElement>('.toast .button:not(.icon-only)');
      new MutationObserver((_, observer) => {
        if (!undo()) return;
        observer.disconnect();
        undo()!.click();
      }).observe(document.body, { childList: true, subtree: true });
    });
    await button(dialog(page), 'Has died').tap();
    await dialog(page).waitFor({ state: 'detached' });
    await card(page, 'Asha').waitFor();
    await record(page, NAMES[1], 'Asked to stop');
    await context.clock.fastForward(10_000);
    await eventually(() => resultsOf('B2')).toEqual(['opted_out']);
    expect(await resultsOf('B1')).toEqual([]);
  });

  it('loads at most 200 kB, and can be installed', async () => {
    const { caller } = await callerWithList(t);
    const page = await open({ ...PHONE, serviceWorkers: 'allow' });
    const urls = new Set([`${t.url}/service-worker.js`]);
    page.context().on('request', (request) => urls.add(request.url().split('?')[0]));
    await logIn(page, caller);
    await card(page, 'Asha').waitFor();
    await installed(page);
    const files = [...urls].filter((url) => !url.includes('/api/'));
    const total = (await Promise.all(files.map(gzippedSize))).reduce((sum, size) => sum + size);
    console.info(`The caller's first load is ${total} bytes, gzipped, in ${files.length} files.`);
    expect(files.filter((url) => /assets.*\.js$/.test(url))).not.toEqual([]);
    expect(total).toBeLessThanOrEqual(LARGEST_FIRST_LOAD);

    const devtools = await page.context().newCDPSession(page);
    const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
  });

  describe('offline', () => {
    it('opens the list with its age, keeps outcomes, and drops the withdrawn on reconnecting', async () => {
      const { page, context, programId, resultsOf } = await start({ serviceWorkers: 'allow' });
      await installed(page);
      await context.setOffline(true);
      await context.clock.setSystemTime(t.now().getTime() + 3.5 * HOUR_MS);
      await page.reload();
      await shown(page, 'You are offline. List updated 3 hours ago.');
      await record(page, 'Asha', 'No answer');
      await page.reload();
      await shown(page, '1 outcome waiting to be sent');
      await expectUsable(page);

      await t.admin.put(`/programs/${programId}/beneficiaries/B2/status`, {
        status: 'bereaved',
        reason: 'Made up',
      });
      expect(await stored(page)).toContain(NAMES[1]);
      await context.setOffline(false);
      await button(page, 'Update now').dispatchEvent('click');
      await eventually(() => tabs(page)).toEqual(['To call 2', 'Call later 0', 'Done 1']);
      expect(await resultsOf('B1')).toEqual(['no_answer']);
      await eventually(() => stored(page)).not.toContain(NAMES[1]);
    });

    it('sends by itself on reconnecting, and counts once an outcome whose answer was lost', async () => {
      const { page, context, resultsOf } = await start();
      await context.setOffline(true);
      await record(page, 'Asha', 'Reached');
      await shown(page, '1 outcome waiting to be sent');
      await page.route(
        '**/outcomes/*',
        async (route) => {
          await route.fetch({
            headers: { ...(await route.request().allHeaders()), 'sec-fetch-site': 'same-origin' },
          });
          await route.abort();
        },
        { times: 1 },
      );
      const sentAgain = page.waitForResponse('**/outcomes/*');
      await context.setOffline(false);
      await eventually(() => resultsOf('B1')).toEqual(['reached']);
      await button(page, 'Update now').tap();
      expect((await sentAgain).status()).toBe(200);
      expect(await resultsOf('B1')).toEqual(['reached']);
    });

    it("keeps outcomes through an expired login, and sends them only under their caller's", async () => {
      const { page, context, programId, caller, resultsOf } = await start();
      await context.setOffline(true);
      await record(page, 'Asha', 'Reached');
      await t.admin.delete(`/users/${caller.id}/sessions`);
      await context.setOffline(false);
      await shown(page, `It will be sent when ${caller.login!.email} logs in.`);
      await eventually(() => stored(page)).not.toContain('Asha');

      const colleague = await t.user('caller', programId);
      await logIn(page, colleague);
      await shown(page, 'No calls for you yet');
      await t.admin.delete(`/users/${colleague.id}/sessions`);
      await page.reload();
      await logIn(page, caller);
      await eventually(() => tabs(page)).toEqual(['To call 3', 'Call later 0', 'Done 1']);
      await eventually(() => resultsOf('B1')).toEqual(['reached']);
    });

    it('removes a list after 7 days, but not what is unsent', async () => {
      const { page, context } = await start();
      await page.route('**/api/**', (route) => route.abort());
      await record(page, 'Asha', 'Reached');
      await context.clock.setSystemTime(t.now().getTime() + (7 * 24 - 1) * HOUR_MS);
      await page.reload();
      await shown(page, 'List updated 6 days ago.');
      await context.clock.fastForward(2 * HOUR_MS);
      await shown(page, 'No list on this phone');
      await shown(page, '1 outcome waiting to be sent');
      await eventually(() => stored(page)).not.toContain('+1202555');
    });

    it('shows an outcome that was refused, and sends it again on request', async () => {
      const { page, resultsOf } = await start();
      const refusal = { status: 409, contentType: 'application/problem+json', body: '{}' };
      await page.route('**/outcomes/*', (route) => route.fulfill(refusal), { times: 1 });
      await record(page, 'Asha', 'Reached');
      await shown(page, '“Reached” for Asha was not accepted.');
      await button(page, 'Try again').tap();
      await eventually(() => resultsOf('B1')).toEqual(['reached']);
    });

    it('sends at once on reconnecting, though it was opened with no connection', async () => {
      const { page, context, resultsOf } = await start({ serviceWorkers: 'allow' });
      await installed(page);
      await context.setOffline(true);
      await page.reload();
      await record(page, 'Asha', 'Reached');
      await shown(page, '1 outcome waiting to be sent');
      const sent = page.waitForResponse('**/outcomes/*', { timeout: WELL_BEFORE_A_RETRY_MS });
      await context.setOffline(false);
      await sent;
      expect(await resultsOf('B1')).toEqual(['reached']);
    });

    it('keeps what is unsent for its caller, whoever logs out, and ends the session', async () => {
      const { page, context, programId, caller, resultsOf } = await start();
      await context.setOffline(true);
      await record(page, 'Asha', 'Asked to stop');
      await logOut(page, '1 outcome has not been sent.');
      await shown(page, `It will be sent when ${caller.login!.email} logs in.`);
      expect(await stored(page)).not.toMatch(/Asha|\+1202555/);

      await context.setOffline(false);
      await page.reload();
      await eventually(() => context.cookies()).toMatchObject([{ name: 'callplan_device' }]);
      const colleague = await t.user('caller', programId);
      const entries = await caller.all('/me/entries');
      await t.admin.post(`/call-lists/${entries[0].callListId}/reassign`, {
        entryIds: entries.map(({ id }) => id),
        callerId: colleague.id,
      });
      await logIn(page, colleague);
      await eventually(() => dialled(page)).toHaveLength(3);
      expect(await dialled(page)).not.toContain('tel:+12025550100');
      await logOut(page);
      expect(await resultsOf('B1')).toEqual([]);

      await logIn(page, caller);
      await eventually(() => resultsOf('B1')).toEqual(['opted_out']);
    });
  });

  it('sends what waits before logging out, even a stop that could still be undone', async () => {
    const { page, resultsOf } = await start();
    await page.route('**/outcomes/*', (route) => route.abort());
    await record(page, NAMES[1], 'Reached');
    await record(page, 'Asha', 'Asked to stop');
    await shown(page, '2 outcomes waiting to be sent');
    await page.locator('.sync-line .spinning').waitFor({ state: 'detached' });
    await page.unrouteAll();
    await logOut(page);
    expect(await resultsOf('B2')).toEqual(['reached']);
    expect(await resultsOf('B1')).toEqual(['opted_out']);
    expect(await stored(page)).not.toMatch(/Asha|opted_out|example\.org/);
  });

  it('saves once on a double tap, whose second half dials nobody', async () => {
    const { page, resultsOf } = await start();
    // Each animation is held at its start, which is when a second tap comes.
    const devtools = await page.context().newCDPSession(page);
    await button(card(page, 'Asha'), 'Record outcome').tap();
    await button(dialog(page), 'Reached').tap({ trial: true });
    await devtools.send('Animation.setPlaybackRate', { playbackRate: 0 });
    await button(dialog(page), 'Reached').evaluate((reached: HTMLElement) => {
      reached.click();
      reached.click();
    });
    await dialog(page).waitFor({ state: 'detached' });
    const call = page.getByRole('link').first();
    const takesTaps = () =>
      call.evaluate((link) => {
        const { x, y, width, height } = link.getBoundingClientRect();
        return link.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });
    expect(await takesTaps()).toBe(false);
    await devtools.send('Animation.setPlaybackRate', { playbackRate: 1 });
    await eventually(takesTaps).toBe(true);
    await settled(page);
    expect(await resultsOf('B1')).toEqual(['reached']);
  });

  it('closes the sheet on Back, and leaves no step behind in the history', async () => {
    const { page } = await start();
    const steps = () => page.evaluate('navigation.currentEntry.index');
    const before = await steps();
    await button(card(page, 'Asha'), 'Record outcome').tap();
    await dialog(page).waitFor();
    await page.goBack();
    await dialog(page).waitFor({ state: 'detached' });
    await card(page, 'Asha').waitFor();
    await record(page, 'Asha', 'Reached');
    await eventually(steps).toBe(before);

    await button(page, 'Account').tap();
    await button(page, 'Log out').tap();
    const sheets = () => page.locator('.dialog').count();
    await eventually(sheets).toBe(2);
    await page.goBack();
    await eventually(sheets).toBe(1);
    await page.goBack();
    await eventually(sheets).toBe(0);
    await card(page, NAMES[1]).waitFor();
  });

  it('keeps the urgent flag and the note on a correction', async () => {
    const { caller, programId } = await callerWithList(t);
    const asha = (await caller.all('/me/entries')).find(({ name }) => name === 'Asha');
    await caller.report(asha, 'no_answer', { urgent: true, note: 'Fever' });
    const page = await logIn(await open(PHONE), caller);
    await openTab(page, 'Done');
    await record(page, 'Asha', 'Reached');
    await settled(page);
    expect(
      await t.admin.all(`/call-lists/${asha.callListId}/entries?result=reached`),
    ).toMatchObject([{ outcome: { urgent: true, note: 'Fever' } }]);
    expect(await t.admin.all(`/programs/${programId}/alerts`)).toHaveLength(1);
  });

  describe('correcting a stop', () => {
    const STOP = 'Lost a baby or child';
    const statusIn = async (programId: string) =>
      (await t.admin.get(`/programs/${programId}/beneficiaries/B1`)).status;

    async function openCorrection(page: Page, warning: string): Promise<void> {
      await openTab(page, 'Done');
      await button(card(page, 'Asha'), 'Correct').tap();
      await shown(dialog(page), warning);
      await expectUsable(page);
    }

    it('cancels one that is still on the phone, and holds it back while the sheet is open', async () => {
      const { page, context, programId, resultsOf } = await start();
      await context.setOffline(true);
      await record(page, 'Asha', STOP);
      await context.clock.fastForward(GRACE_MS);
      await shown(page, 'You are offline.');
      await openCorrection(
        page,
        `“${STOP}” has not been sent. Choosing another outcome cancels it.`,
      );
      const fetched = page.waitForResponse('**/me/entries*');
      await context.setOffline(false);
      await fetched;
      await button(dialog(page), 'Reached').tap();
      await eventually(() => resultsOf('B1')).toEqual(['reached']);
      expect(await statusIn(programId)).toBe('active');
      await card(page, 'Asha').getByRole('link').waitFor();
    });

    it.each(['was sent', 'got no answer'])('says that one stands if it %s', async (fate) => {
      const { page, context, programId, resultsOf } = await start();
      const hanging: Route[] = [];
      if (fate === 'got no answer')
        await page.route('**/outcomes/*', (route) => void hanging.push(route), { times: 1 });
      const left = page.waitForRequest('**/outcomes/*');
      await record(page, 'Asha', STOP);
      await context.clock.fastForward(GRACE_MS);
      await left;
      await openCorrection(page, `It is too late to cancel “${STOP}”.`);
      await button(dialog(page), 'Reached').tap();
      await shown(page, `Saved: Reached. “${STOP}” still stands, and the coordinator is asked`);
      expect(await card(page, 'Asha').getByRole('link').count()).toBe(0);

      await Promise.all(hanging.map((route) => route.abort()));
      await settled(page);
      expect(await resultsOf('B1')).toEqual(['bereaved', 'reached']);
      expect(await statusIn(programId)).toBe('bereaved');
      expect(await t.admin.all(`/programs/${programId}/alerts`)).toMatchObject([
        { kind: 'stop_disputed', beneficiaryId: 'B1' },
      ]);
      await shown(card(page, 'Asha'), `“${STOP}” stands, so do not call again.`);
    });
  });

  it('bars a person whose stop is unsent, on the list that replaces hers', async () => {
    const { page, context, programId } = await start();
    const refusal = { status: 409, contentType: 'application/problem+json', body: '{}' };
    await page.route('**/outcomes/*', (route) => route.fulfill(refusal));
    await record(page, 'Asha', 'Has died');
    await context.clock.fastForward(GRACE_MS);
    await shown(page, '“Has died” for Asha was not accepted.');
    const { entries } = await t.admin.makeList(programId, { replace: true });
    await button(page, 'Update now').tap();
    await eventually(() => stored(page)).toContain(entries[0].id);
    await page.reload();
    await eventually(() => tabs(page)).toEqual(['To call 3', 'Call later 0', 'Done 1']);
    expect(await dialled(page)).not.toContain('tel:+12025550100');
  });
});
