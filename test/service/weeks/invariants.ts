import { expect } from 'vitest';
import { addDays } from './model.js';
import type { World } from './world.js';

const isRepeated = (who: string, i: number, all: string[]) => all.indexOf(who) < i;

async function readCards(w: World) {
  const cards = [];
  for (const caller of w.callers) {
    for (const entry of await caller.all('/me/entries')) {
      cards.push({ ...entry, heldBy: caller.id });
      const isNew = !w.seen.has(entry.id) && !entry.withdrawn && !entry.waitsUntil;
      if (isNew) w.seen.set(entry.id, { entry, caller, since: w.now });
    }
  }
  return cards;
}

function checkPromises(w: World, cards): void {
  const isCalledOff = w.lists.some((l) => l.period === w.week && l.status === 'cancelled');
  for (const who of w.model.people.filter((one) => w.model.status(one) === 'active')) {
    const promise = w.model.promise(who);
    const card = cards.find((one) => one.beneficiaryId === who && !one.withdrawn);
    if (!promise) {
      expect(card?.promise ?? null, `${who} has no promise`).toBeNull();
      continue;
    }
    const { callLaterOn: day, note, callerId } = promise;
    if (day! <= w.today && !isCalledOff)
      expect(card, `${who} is due`).toMatchObject({ waitsUntil: null });
    if (card)
      expect(card, `${who}'s card`).toMatchObject({ promise: { day, note }, heldBy: callerId });
  }
}

/** The reasons for which an entry may be withdrawn, with null if it may also be called. */
function causesAllowed(w: World, week: string, entry): (string | null)[] {
  const who = entry.beneficiaryId;
  const [status, promise] = [w.model.status(who), w.model.promise(who)];
  if (status !== 'active') return [status];
  if (promise && promise.week !== week && promise.callLaterOn! >= addDays(week, 7))
    return ['promised_later'];
  if (w.model.callIn(who, week)) return [null];
  if (promise && promise.week < week) return [null, 'displaced'];
  const unowed =
    entry.reasonParts.ground.kind === 'promised'
      ? ['promise_ended']
      : w.model.isCoolingDown(who, week)
        ? ['cooling_down']
        : [null, 'displaced'];
  return w.requested.has(who) ? [null, 'displaced', ...unowed] : unowed;
}

function checkBudget(w: World, list, entries): void {
  const named = list.siteBudgets.map(({ site }) => site);
  const rest = list.siteBudgets.reduce((left, { budget }) => left - budget, list.budget);
  for (const { site, budget } of [...list.siteBudgets, { budget: rest }]) {
    const theirs = entries.filter((entry) =>
      site ? entry.site === site : !named.includes(entry.site),
    );
    const spending = theirs.filter(({ withdrawn, outcome }) => !withdrawn || outcome);
    // No rule can take back a call that was made, and a draw lists every promise.
    const certain = spending.filter(
      ({ outcome, promise, beneficiaryId }) => outcome || promise || w.requested.has(beneficiaryId),
    );
    expect(spending.length, `spent at ${site}`).toBeLessThanOrEqual(
      Math.max(budget, certain.length),
    );
    if (theirs.some(({ withdrawnFor }) => withdrawnFor === 'displaced'))
      expect(spending.length, `nobody at ${site} gives way for nothing`).toBeGreaterThanOrEqual(
        budget,
      );
  }
}

async function checkTotals(w: World, list): Promise<void> {
  const calls = w.model.people.flatMap((who) => w.model.callIn(who, list.period) ?? []);
  const { total } = await w.coordinator.get(`/call-lists/${list.id}/progress`);
  expect(total, `totals of ${list.period}`).toMatchObject({
    attempted: calls.length,
    reached: calls.filter(({ result }) => result === 'reached').length,
  });
}

/** Reads the service as its users would, and holds it against the model. */
export async function checkInvariants(w: World): Promise<void> {
  const { coordinator, model } = w;
  w.lists = await coordinator.all(`/programs/${w.id}/call-lists`);
  const people = await coordinator.all(`/programs/${w.id}/beneficiaries`);
  expect(Object.fromEntries(people.map(({ id, status }) => [id, status]))).toEqual(
    Object.fromEntries(model.people.map((who) => [who, model.status(who)])),
  );

  const cards = await readCards(w);
  const callable = cards.filter(({ withdrawn }) => !withdrawn).map((card) => card.beneficiaryId);
  expect(
    callable.filter((who) => model.status(who) !== 'active'),
    'inactive',
  ).toEqual([]);
  expect(cards.map((card) => card.beneficiaryId).filter(isRepeated), 'with two cards').toEqual([]);
  checkPromises(w, cards);

  for (const list of w.liveLists) {
    const entries = await coordinator.all(`/call-lists/${list.id}/entries`);
    for (const entry of entries) {
      const where = `${entry.beneficiaryId} on the ${list.status} list of ${list.period}`;
      expect(causesAllowed(w, list.period, entry), where).toContain(entry.withdrawnFor);
      if (list.status === 'published' && !entry.withdrawn)
        expect(callable, where).toContain(entry.beneficiaryId);
    }
    checkBudget(w, list, entries);
  }
  const isRecent = ({ period }) => period >= addDays(w.week, -14);
  const counted = w.lists.filter(({ status }) => ['published', 'cancelled'].includes(status));
  for (const list of counted.filter(isRecent)) await checkTotals(w, list);
}
