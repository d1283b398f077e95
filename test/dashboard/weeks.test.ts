import type { Page } from 'playwright-core';
import { afterEach, expect, it } from 'vitest';
import { MOST_DAYS_PROMISED } from '../../src/service/callable/promises.js';
import { readyProgram, THIS_WEEK, weekAfter } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';
import {
  button,
  dialog,
  eventually,
  expectUsable,
  inChromium,
  logIn,
  PHONE,
  shown,
  useBrowser,
} from './support/browser.js';
import { dialled, openTab, record, settled, tabs } from './support/callers.js';

const NEXT_WEEK = weekAfter(THIS_WEEK, 1);
const DAY_MS = 86_400_000;

const names = (page: Page) => page.getByRole('tabpanel').getByRole('heading').allTextContents();
const cards = (page: Page) => page.getByRole('tabpanel').locator('.entry');
const counts = (toCall: number, later: number, done: number) => [
  `To call ${toCall}`,
  `Call later ${later}`,
  `Done ${done}`,
];

inChromium("A caller's phone as the week turns", () => {
  const t = useService('embedded');
  const open = useBrowser(t);
  afterEach(() => t.clock.set(START));

  /** It is Wednesday 4 March, and one caller has three of the people. */
  async function start(people: number) {
    const programId = await readyProgram(t, people, { budget: 3, planner: 'round-robin' });
    const caller = await t.user('caller', programId);
    const { entries } = await t.admin.makeList(programId);
    const publish = (period = NEXT_WEEK) => t.admin.makeList(programId, { period });
    const phone = async () => logIn(await open(PHONE), caller);
    return { programId, caller, entries, publish, phone };
  }

  /** Moves both clocks to a morning, when the caller picks up her phone. */
  async function wake(page: Page, day: string): Promise<void> {
    t.clock.set(`${day}T08:00:00Z`);
    await page.context().clock.setSystemTime(t.now());
    await page.evaluate(() =>
      document.dispatchEvent(new Event('visibilitychange', { bubbles: true })),
    );
  }

  /** The coordinator puts three others on next week's list. */
  async function publishOthers({ programId, entries, publish }) {
    await t.admin.put(`/programs/${programId}/budgets/${NEXT_WEEK}`, { budget: 6 });
    const isNew = ({ name }) => !entries.some((entry) => entry.name === name);
    return (await publish()).entries.filter(isNew);
  }

  it.each(['online', 'offline'])(
    'keeps next week’s calls waiting until Monday, %s',
    async (mode) => {
      const program = await start(6);
      const { caller, entries, phone } = program;
      await caller.report(entries[0], 'reached');
      await caller.report(entries[1], 'call_later', {
        callLaterOn: '2026-03-10',
        note: 'After 4 pm',
      });
      const others = await publishOthers(program);
      const page = await phone();
      await eventually(() => tabs(page)).toEqual(counts(1, 4, 1));
      expect(await page.getByRole('progressbar').getAttribute('aria-label')).toBe('1 of 3 done');
      await openTab(page, 'Call later');
      const waiting = cards(page).filter({ hasText: 'From Mon 9 Mar' });
      await eventually(() => waiting.count()).toBe(3);
      expect(await waiting.locator('a, button').count()).toBe(0);
      expect((await names(page))[0]).toBe(entries[1].name);
      await expectUsable(page);

      await page.context().setOffline(mode === 'offline');
      await wake(page, NEXT_WEEK);
      // Only the service knows that the one who was not tried is on the new list too.
      const due = mode === 'offline' ? others : [...others, entries[2]];
      await eventually(() => tabs(page)).toEqual(counts(due.length, 1, 0));
      await shown(page.locator('.caller-heading'), /^Week of 9 Mar 2026$/);
      await openTab(page, 'To call');
      await eventually(async () => (await names(page)).sort()).toEqual(
        due.map(({ name }) => name).sort(),
      );

      await wake(page, '2026-03-10');
      await eventually(() => tabs(page)).toEqual(counts(due.length + 1, 0, 0));
      expect(await cards(page).first().textContent()).toMatch(
        new RegExp(`^${entries[1].name}.*Call on Tue 10 Mar.*After 4 pm`),
      );
      await record(page, entries[1].name, 'Reached');
      await eventually(() => tabs(page)).toEqual(counts(due.length, 0, 1));
      await page.context().setOffline(false);
      await settled(page);
      await eventually(() => names(page)).toHaveLength(4);
      expect(await names(page)).not.toContain(entries[1].name);
    },
  );

  it('gives a person on both lists one card, which a stop bars offline into the next week', async () => {
    const { entries, publish, phone } = await start(3);
    await publish();
    const page = await phone();
    await eventually(() => tabs(page)).toEqual(counts(3, 0, 0));
    await page.context().setOffline(true);
    await record(page, entries[0].name, 'Lost a baby or child');
    const rest = entries.slice(1).map(({ phone }) => `tel:${phone}`);
    await eventually(() => dialled(page)).toEqual(rest);
    await wake(page, NEXT_WEEK);
    expect(await dialled(page)).toEqual(rest);
    await page.context().setOffline(false);
    await settled(page);
    await shown(page, 'Week of 9 Mar 2026');
    expect((await dialled(page)).sort()).toEqual(rest.sort());
  });

  it('shows a promise on a later list, which a call too early that is not answered leaves standing', async () => {
    const { caller, entries, publish, phone } = await start(3);
    const { name } = entries[2];
    await caller.report(entries[2], 'call_later', {
      callLaterOn: '2026-03-12',
      note: 'After 4 pm',
    });
    t.clock.set(`${NEXT_WEEK}T08:00:00Z`);
    await publish();
    const page = await phone();
    await eventually(() => tabs(page)).toEqual(counts(2, 1, 0));
    await openTab(page, 'Call later');
    await shown(cards(page), 'Call on Thu 12 Mar');
    await shown(cards(page), 'After 4 pm');

    await page.context().setOffline(true);
    await record(page, name, 'No answer');
    await shown(cards(page), 'Not sent yet');
    expect(await tabs(page)).toEqual(counts(2, 1, 0));
    await page.context().setOffline(false);
    await settled(page);
    expect(await tabs(page)).toEqual(counts(2, 1, 0));

    await wake(page, '2026-03-12');
    await eventually(() => tabs(page)).toEqual(counts(3, 0, 0));
    await openTab(page, 'To call');
    await eventually(async () => (await names(page))[0]).toBe(name);
    await record(page, name, 'No answer');
    await eventually(() => tabs(page)).toEqual(counts(2, 0, 1));
  });

  it('brings back on its day a promise for a week whose list was already out', async () => {
    const { programId, entries, publish, phone } = await start(3);
    const { name } = entries[0];
    await publish();
    await publish(weekAfter(THIS_WEEK, 2));
    const page = await phone();
    await button(cards(page).first(), 'Record outcome').tap();
    await dialog(page).getByLabel('Another day').fill('2026-03-17');
    await button(dialog(page), 'Another day').tap();
    await eventually(() => tabs(page)).toEqual(counts(2, 1, 0));
    await settled(page);

    await wake(page, NEXT_WEEK);
    await shown(page, 'Week of 9 Mar 2026');
    expect(await names(page)).not.toContain(name);
    await wake(page, '2026-03-17');
    await shown(page, 'Week of 16 Mar 2026');
    await eventually(async () => (await names(page))[0]).toBe(name);
    await shown(cards(page).first(), 'Call on Tue 17 Mar');
    expect(await t.admin.all(`/programs/${programId}/alerts`)).toEqual([]);
  });

  it('offers just the days that the service takes', async () => {
    const { caller, phone } = await start(3);
    const page = await phone();
    await button(cards(page).first(), 'Record outcome').tap();
    const field = dialog(page).getByLabel('Another day');
    const promise = async (days: number) => {
      const day = new Date(t.now().getTime() + days * DAY_MS).toISOString().slice(0, 10);
      await field.fill(day);
      await button(dialog(page), 'Another day').tap();
      return day;
    };
    await promise(MOST_DAYS_PROMISED + 1);
    expect(await field.evaluate((input: HTMLInputElement) => input.validity.rangeOverflow)).toBe(
      true,
    );
    const day = await promise(MOST_DAYS_PROMISED);
    await eventually(async () => (await caller.all('/me/entries'))[0].promise).toMatchObject({
      day,
    });

    await openTab(page, 'Call later');
    await shown(page, /^Call on Mon 31 Aug$/);
  });

  it('shows the year of a promised day that is not in this one', async () => {
    const { entries, phone } = await start(3);
    t.clock.set('2026-12-29T10:00:00Z');
    const page = await phone();
    await record(page, entries[0].name, 'In a week');
    await openTab(page, 'Call later');
    await shown(page, /^Call on Tue,? 5 Jan 2027$/);
  });
});
