import { expect, it } from 'vitest';
import { listed, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';
import { NEXT_THURSDAY, NEXT_WEEK, weekUnderWay } from './program.js';

export function promises(t: TestService): void {
  const thursday = { callLaterOn: NEXT_THURSDAY, note: 'After the market' };
  const promise = { day: NEXT_THURSDAY, note: 'After the market' };

  it('reach a list that is already out, within its budget, and leave it when corrected', async () => {
    const w = await weekUnderWay(t, 60);
    const next = await w.listFor(NEXT_WEEK);
    const entry = w.list.entries.find(({ beneficiaryId }) => !listed(next).includes(beneficiaryId));
    const who = entry.beneficiaryId;
    await w.call(entry, 'call_later', thursday);
    expect(await w.entryOf(next, who)).toMatchObject({
      callerId: entry.callerId,
      propensity: 1,
      rank: 6,
    });
    expect(await w.toCall(next)).toHaveLength(5);
    t.clock.set(`${NEXT_THURSDAY}T08:00:00Z`);
    expect(await w.cardsOf(who)).toMatchObject([
      { callListId: next.id, heldBy: entry.callerId, withdrawn: false, waitsUntil: null, promise },
    ]);

    await w.call(entry, 'reached');
    expect(await w.entryOf(next, who)).toMatchObject({
      withdrawnFor: 'promise_ended',
      promise: null,
    });
    expect(listed({ entries: await w.toCall(next) })).toEqual(listed(next));
  });

  it('keep a person off every list until her day, whenever the list was made', async () => {
    const w = await weekUnderWay(t, 2);
    const [first, second] = w.list.entries;
    const callLaterOn = '2026-04-02';
    await w.call(first, 'call_later', { callLaterOn });
    const next = await w.listFor(NEXT_WEEK);
    expect(listed(next)).toEqual([second.beneficiaryId]);
    expect(next.standings).toMatchObject({ promisedLater: 1 });
    await w.call(second, 'call_later', { callLaterOn });
    expect(await w.entriesOf(next)).toMatchObject([{ withdrawnFor: 'promised_later' }]);
    const { body } = await w.add(next, first.beneficiaryId).expect(409);
    expect(body.detail).toContain(`until ${callLaterOn}`);

    // A phone that was offline still had her, and she did not pick up.
    t.clock.set('2026-03-10T09:00:00Z');
    await w.call(next.entries[0], 'no_answer');
    const due = await w.listFor(weekAfter(THIS_WEEK, 4));
    expect(due.entries.map((entry) => entry.promise.day)).toEqual([callLaterOn, callLaterOn]);
  });

  it('come back with their date and note, and outlast an early try', async () => {
    const w = await weekUnderWay(t, 60);
    const [entry] = w.list.entries;
    await w.call(entry, 'call_later', thursday);
    const next = await w.listFor(NEXT_WEEK);
    t.clock.set(`${NEXT_WEEK}T08:00:00Z`);
    const [card] = await w.cardsOf(entry.beneficiaryId);
    expect(card).toMatchObject({ callListId: next.id, outcome: null, promise });
    const { text } = await t.admin.send('get', `/call-lists/${next.id}/export?format=csv`);
    expect(text).toContain(`After the market,${NEXT_THURSDAY}`);
    const analyst = await t.user('analyst', w.id);
    const [seen] = await analyst.all(`/call-lists/${next.id}/entries`);
    expect(seen.promise).toEqual({ day: NEXT_THURSDAY });

    await w.call(card, 'no_answer');
    expect(await w.cardsOf(entry.beneficiaryId)).toMatchObject([{ promise }]);
    t.clock.set(`${NEXT_THURSDAY}T08:00:00Z`);
    await w.call(card, 'no_answer');
    expect(await w.cardsOf(entry.beneficiaryId)).toMatchObject([{ promise: null }]);
  });

  it('move an entry that was drawn for another caller, and then let it be handed on', async () => {
    const w = await weekUnderWay(t, 2, { cooldown: 0 });
    const [entry] = w.list.entries;
    const other = w.callers.find(({ id }) => id !== entry.callerId)!;
    const next = await w.listFor(NEXT_WEEK);
    const drawn = () => w.entryOf(next, entry.beneficiaryId);
    const handOn = async () =>
      t.admin.post(`/call-lists/${next.id}/reassign`, {
        entryIds: [(await drawn()).id],
        callerId: other.id,
      });
    await handOn();
    await w.call(entry, 'call_later', thursday);
    expect((await drawn()).callerId).toBe(entry.callerId);
    await handOn();
    await w.setStatus(entry.beneficiaryId, 'active');
    expect((await drawn()).callerId).toBe(other.id);
  });

  it('are due on their day in a week with no list, unless the week is skipped', async () => {
    const w = await weekUnderWay(t, 60);
    const [entry, gone, slip] = w.list.entries;
    for (const one of [entry, gone, slip])
      await w.call(one, 'call_later', { callLaterOn: '2026-03-17' });
    await w.listFor(NEXT_WEEK);
    t.clock.set('2026-03-10T08:00:00Z');
    await w.setStatus(gone.beneficiaryId, 'moved');
    expect(await w.cardsOf(entry.beneficiaryId)).toEqual([]);
    t.clock.set('2026-03-17T08:00:00Z');
    expect(await w.cardsOf(entry.beneficiaryId)).toMatchObject([
      { id: entry.id, heldBy: entry.callerId, withdrawn: false, promise: { day: '2026-03-17' } },
    ]);
    expect(await w.cardsOf(gone.beneficiaryId)).toEqual([]);
    await w.call(slip, 'wrong_number');
    expect(await w.cardsOf(slip.beneficiaryId)).toMatchObject([{ withdrawnFor: 'wrong_number' }]);
    await w.call(slip, 'reached');
    expect(await w.cardsOf(slip.beneficiaryId)).toMatchObject([
      { withdrawn: false, promise: null },
    ]);
    await t.admin.put(`/programs/${w.id}/budgets/2026-03-16`, { budget: 0 });
    await w.listFor('2026-03-16');
    expect(await w.cardsOf(entry.beneficiaryId)).toEqual([]);
  });

  it("take no place on next week's list for a day in this one, until that day has been missed", async () => {
    const w = await weekUnderWay(t, 60);
    const next = await w.listFor(NEXT_WEEK);
    const entry = w.list.entries.find(({ beneficiaryId }) => !listed(next).includes(beneficiaryId));
    await w.call(entry, 'call_later', { callLaterOn: '2026-03-06' });
    expect(await w.entriesOf(next)).toEqual(next.entries);
    t.clock.set(`${NEXT_WEEK}T00:10:00Z`);
    expect(await w.cardsOf(entry.beneficiaryId)).toMatchObject([
      { id: entry.id, withdrawn: false },
    ]);
    await t.service.chores.tidying.run();
    expect(await w.cardsOf(entry.beneficiaryId)).toMatchObject([
      { callListId: next.id, heldBy: entry.callerId, promise: { day: '2026-03-06' } },
    ]);
  });

  it('are refused for a day that cannot be meant, and one that was stored keeps nobody off', async () => {
    const w = await weekUnderWay(t, 1);
    const [entry] = w.list.entries;
    for (const callLaterOn of ['2072-03-12', '2016-03-12', '2026-09-01']) {
      await expect(w.call(entry, 'call_later', { callLaterOn })).rejects.toThrow(/400.*180 days/);
    }
    expect((await w.entriesOf(w.list))[0].outcome).toBeNull();
    const { id } = await w.call(entry, 'call_later', { callLaterOn: '2026-08-31' });
    await t.query(`UPDATE outcome SET call_later_on = '2072-03-12' WHERE id = $1`, [id]);
    expect((await w.listFor(NEXT_WEEK)).entries).toMatchObject([
      { withdrawn: false, promise: null },
    ]);
  });
}
