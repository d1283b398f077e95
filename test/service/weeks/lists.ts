import { expect, it } from 'vitest';
import { callListJob } from '../../../src/service/call-lists/call-list.job.js';
import { claimedJob } from '../support/by-hand.js';
import { csv, LAST_WEEK, listed, peopleFile, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';
import { NEXT_THURSDAY, NEXT_WEEK, weekUnderWay } from './program.js';

export function lists(t: TestService): void {
  const { admin } = t;
  const progressOf = ({ id }) => admin.get(`/call-lists/${id}/progress`);

  it('lose anyone who is no longer active, by hand or by file, from phones and prints', async () => {
    const w = await weekUnderWay(t, 8, { budget: 8 });
    const statuses = ['completed', 'wrong_number', 'moved'];
    for (const [i, status] of statuses.entries()) await w.setStatus(`B${i + 1}`, status);
    const rows = [...statuses.map((status, i) => `B${i + 4},${status},`), 'B7,,2026-02-20'];
    await admin.import(w.id, 'beneficiaries', csv('id,status,ends_on', ...rows));
    for (const [i, withdrawnFor] of [...statuses, ...statuses, 'completed'].entries())
      expect(await w.cardsOf(`B${i + 1}`)).toMatchObject([{ withdrawnFor, phone: null }]);
    const { text } = await admin.send('get', `/call-lists/${w.list.id}/export?format=csv`);
    expect(text.match(/Mother \d/g)).toEqual(['Mother 8']);
  });

  it('follow outcomes and imports as a draft, and say what changed', async () => {
    const w = await weekUnderWay(t, 7);
    const draft = await w.listFor(NEXT_WEEK, { draft: true });
    const isOnDraft = ({ beneficiaryId }) => listed(draft).includes(beneficiaryId);
    const [reached, imported] = w.list.entries.filter(isOnDraft);
    const promised = w.list.entries.find((entry) => !isOnDraft(entry));
    await w.call(reached, 'reached');
    await w.call(promised, 'call_later', { callLaterOn: NEXT_THURSDAY });
    const call = `${imported.beneficiaryId},${weekAfter(LAST_WEEK, -1)},,1`;
    await admin.import(w.id, 'history', csv('id,period,state,action', call));

    await admin.post(`/call-lists/${draft.id}/publish`);
    const cooling = [reached, imported].map(({ beneficiaryId }) => beneficiaryId);
    expect(listed({ entries: await w.toCall(draft) })).toEqual([
      ...listed(draft).filter((who) => !cooling.includes(who)),
      promised.beneficiaryId,
    ]);
    expect(await progressOf(draft)).toMatchObject({
      added: 1,
      withdrawals: [{ cause: 'cooling_down', people: 2 }],
    });
  });

  it('drop those who are reached while they are being drawn', async () => {
    const w = await weekUnderWay(t, 2);
    const job = await claimedJob(t, w.id, callListJob, { period: NEXT_WEEK });
    await job.run(() => w.call(w.list.entries[0], 'reached'));
    const next = { id: (await admin.result(job)).callListId };
    expect(listed({ entries: await w.toCall(next) })).toEqual([listed(w.list)[1]]);
  });

  it('keep all who were tried before, during and after a replacement, within the budget', async () => {
    const w = await weekUnderWay(t, 200, { budget: 6 });
    const [stopped, during, after, long] = w.list.entries;
    await w.call(stopped, 'opted_out');
    await admin.patch(`/programs/${w.id}`, { seed: 1 });
    const job = await claimedJob(t, w.id, callListJob, { replace: true });
    await job.run(() => w.call(during, 'reached'));
    const fresh = { id: (await admin.result(job)).callListId };
    await w.call(after, 'no_answer');
    expect((await progressOf(fresh)).total).toMatchObject({ attempted: 3, reached: 1, toCall: 3 });
    expect(await w.entryOf(fresh, stopped.beneficiaryId)).toMatchObject({
      withdrawnFor: 'opted_out',
    });
    expect(await w.entryOf(fresh, during.beneficiaryId)).toMatchObject({
      callerId: during.callerId,
      reason: during.reason,
    });

    const at = t.now().toISOString();
    t.clock.set(`${NEXT_THURSDAY}T08:00:00Z`);
    await w.listFor(NEXT_WEEK);
    await w.call(long, 'reached', { at });
    expect((await progressOf(fresh)).total).toMatchObject({ attempted: 4, reached: 2 });
  });

  it('take back someone who is restored, or whose register is imported again', async () => {
    const id = await t.program({ budget: 3 });
    const { importId } = await admin.import(id, 'beneficiaries', peopleFile(3));
    const list = await admin.makeList(id);
    const entries = () => admin.all(`/call-lists/${list.id}/entries`);
    await admin.run(`/imports/${importId}/revert`);
    expect((await entries()).map(({ withdrawnFor }) => withdrawnFor)).toEqual(
      Array(3).fill('removed'),
    );
    await admin.import(id, 'beneficiaries', peopleFile(3));
    expect(await entries()).toEqual(list.entries);

    for (const status of ['opted_out', 'active'])
      await admin.put(`/programs/${id}/beneficiaries/B1/status`, { status, reason: 'A slip.' });
    expect(await entries()).toEqual(list.entries);
  });

  it('let someone whose place was taken be added again, and say who gives way', async () => {
    const w = await weekUnderWay(t, 10);
    const [who, last] = [listed(w.list)[0], w.list.entries[4]];
    await w.setStatus(who, 'opted_out');
    await w
      .add(w.list, w.unlisted(w.list)[0])
      .expect(201)
      .expect(({ body }) => expect(body.gaveWay).toEqual([]));
    await w.setStatus(who, 'active');
    expect(await w.entryOf(w.list, who)).toMatchObject({ withdrawnFor: 'displaced' });
    const { beneficiaryId, name, caller } = last;
    await w.add(w.list, who).expect(201, {
      id: w.list.entries[0].id,
      rank: 1,
      gaveWay: [{ rank: 5, beneficiaryId, name, caller }],
    });
    expect(await w.toCall(w.list)).toHaveLength(5);
  });

  it('show a hand-add whose draft was discarded, and keep it for the next list', async () => {
    const w = await weekUnderWay(t, 60);
    const draft = await w.listFor(NEXT_WEEK, { draft: true });
    const [who] = w.unlisted(w.list, draft);
    const waiting = () => admin.all(`/programs/${w.id}/call-requests`);
    await w.add(draft, who).expect(201);
    expect(await waiting()).toEqual([]);
    await admin.post(`/call-lists/${draft.id}/cancel`);
    expect(await waiting()).toMatchObject([{ beneficiaryId: who, period: NEXT_WEEK }]);
    expect(listed(await w.listFor(weekAfter(THIS_WEEK, 2)))).toContain(who);
    expect(await waiting()).toEqual([]);
  });

  it('tell of each change to a printed one, by a number that nobody else gets, and name the caller', async () => {
    const w = await weekUnderWay(t, 10);
    const [first, , , , last] = w.list.entries;
    await admin.post(`/call-lists/${w.list.id}/printed`);
    await w.call(w.list.entries[1], 'wrong_number');
    await w.setStatus(first.beneficiaryId, 'moved');
    const [alert, ...others] = await w.alerts();
    expect(others).toEqual([]);
    expect(alert).toMatchObject({ kind: 'withdrawn_after_export', urgent: true });
    expect(alert.message).toMatch(new RegExp(`^Number 1 .* The caller is ${first.caller}.$`));
    const [stored] = await t.query('SELECT message FROM alert WHERE id = $1', [alert.id]);
    expect(stored.message).not.toContain(first.caller);

    await w.setStatus(first.beneficiaryId, 'active');
    expect(await w.alerts()).toMatchObject([{ kind: 'added_after_export', urgent: false }]);
    await admin.delete(`/programs/${w.id}/beneficiaries/${last.beneficiaryId}`);
    expect((await w.alerts())[0].message).toMatch(new RegExp(`^Number 5 .* ${last.caller}.$`));
    expect((await w.add(w.list, w.unlisted(w.list)[0]).expect(201)).body.rank).toBe(6);
  });

  it("give a person one card, and hold next week's until it begins", async () => {
    const w = await weekUnderWay(t, 7);
    const next = await w.listFor(NEXT_WEEK);
    const both = listed(next).find((who) => listed(w.list).includes(who));
    const later = listed(next).find((who) => !listed(w.list).includes(who));
    expect(await w.cardsOf(both)).toMatchObject([{ period: THIS_WEEK, waitsUntil: null }]);
    expect(await w.cardsOf(later)).toMatchObject([{ period: NEXT_WEEK, waitsUntil: NEXT_WEEK }]);
    t.clock.set(`${NEXT_WEEK}T00:00:00Z`);
    expect(await w.cardsOf(both)).toMatchObject([{ period: NEXT_WEEK, waitsUntil: null }]);

    await admin.post(`/call-lists/${next.id}/cancel`);
    expect(await w.cardsOf(both)).toEqual([]);
  });
}
