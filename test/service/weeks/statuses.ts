import { expect, it } from 'vitest';
import { csv, listed } from '../support/files.js';
import { START } from '../support/service.js';
import type { TestService } from '../support/service.js';
import { NEXT_WEEK, weekUnderWay } from './program.js';

export function statuses(t: TestService): void {
  const { admin } = t;

  it('go back to what they were when a wrong number is corrected', async () => {
    const w = await weekUnderWay(t, 3);
    await admin.import(w.id, 'beneficiaries', csv('id,status', 'B2,completed', 'B3,moved'));
    await w.setStatus('B1', 'completed');
    await w.setStatus('B3', 'active');
    const all = () => Promise.all(['B1', 'B2', 'B3'].map(w.statusOf));
    for (const entry of w.list.entries) await w.call(entry, 'moved');
    for (const entry of w.list.entries) await w.call(entry, 'wrong_number');
    expect(await all()).toEqual(Array(3).fill('wrong_number'));
    for (const entry of w.list.entries) await w.call(entry, 'no_answer');
    expect(await all()).toEqual(['completed', 'completed', 'active']);
  });

  it("follow the later fact, in whichever order last week's outcome arrives", async () => {
    const w = await weekUnderWay(t, 3);
    t.clock.set(`${NEXT_WEEK}T09:00:00Z`);
    const next = await w.listFor(NEXT_WEEK);
    const late = async (who: string) =>
      w.call(await w.entryOf(w.list, who), 'wrong_number', { at: START });
    const reach = async (who: string) => w.call(await w.entryOf(next, who), 'reached');
    await reach('B1');
    await late('B1');
    await late('B2');
    expect(await w.statusOf('B2')).toBe('wrong_number');
    await reach('B2');
    await w.setStatus('B3', 'active');
    await late('B3');
    expect(await Promise.all(listed(next).map(w.statusOf))).toEqual(Array(3).fill('active'));
    expect(await w.toCall(next)).toHaveLength(3);
  });

  it('follow a correction of an outcome from a phone that is five hours fast', async () => {
    const w = await weekUnderWay(t, 1);
    const [entry] = w.list.entries;
    const slip = await w.call(entry, 'wrong_number', { at: '2026-03-04T15:01:00Z' });
    expect(slip.at).toBe('2026-03-04T10:01:00.000Z');
    t.clock.pass({ minutes: 10 });
    await admin.report(entry, 'reached');
    expect(await w.statusOf('B1')).toBe('active');
    expect(await w.toCall(w.list)).toMatchObject([{ outcome: { result: 'reached' } }]);
  });

  it('keep a stop that is corrected, and ask the coordinator until she has set one', async () => {
    const w = await weekUnderWay(t, 1);
    const [entry] = w.list.entries;
    await w.call(entry, 'bereaved', { urgent: true });
    await w.call(entry, 'reached', { urgent: true });
    await w.call(entry, 'no_answer');
    expect(await w.statusOf('B1')).toBe('bereaved');
    expect(await w.alerts()).toMatchObject([
      { kind: 'stop_disputed', urgent: true, beneficiaryId: 'B1' },
      { kind: 'urgent_outcome' },
    ]);
    await w.setStatus('B1', 'active');
    expect(await w.alerts()).toMatchObject([{ kind: 'urgent_outcome' }]);
    expect(await w.toCall(w.list)).toHaveLength(1);
  });
}
