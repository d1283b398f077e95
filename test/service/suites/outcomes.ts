import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import {
  csv,
  LAST_WEEK,
  listed,
  readyProgram,
  statesFile,
  THIS_WEEK,
  weekAfter,
} from '../support/files.js';
import { START } from '../support/service.js';
import { wholeDatabase } from '../support/whole-database.js';
import type { TestService } from '../support/service.js';

export function outcomes(t: TestService): void {
  const { admin } = t;
  const timeline = (id: string, who: string) =>
    admin.get(`/programs/${id}/beneficiaries/${who}/timeline`);
  const statusOf = async (id: string, who: string) =>
    (await admin.get(`/programs/${id}/beneficiaries/${who}`)).status;
  const entryOf = (list, who: string) => list.entries.find((entry) => entry.beneficiaryId === who);
  const listIn = (id: string, weeks: number) =>
    admin.makeList(id, { period: weekAfter(THIS_WEEK, weeks) });

  /** Everyone who is eligible is listed, so a list shows just who is. */
  async function everyoneListed(people: number, settings: object = {}) {
    const id = await readyProgram(t, people, { budget: people, seenWithin: null, ...settings });
    const caller = await t.user('caller', id);
    return { id, caller, list: await admin.makeList(id) };
  }

  it("count a Friday's opt-out once, dated Friday, when it is sent thrice on Tuesday", async () => {
    const { id, caller, list } = await everyoneListed(3);
    t.clock.set('2026-03-10T08:00:00Z');
    const next = await listIn(id, 1);
    const path = `/outcomes/${randomUUID()}`;
    const outcome = {
      entryId: entryOf(list, 'B1').id,
      result: 'opted_out',
      at: '2026-03-06T15:00:00+05:30',
    };
    const sent = await Promise.all([1, 2, 3].map(() => caller.send('put', path, outcome)));
    expect(sent.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
    await caller.send('put', path, { ...outcome, result: 'reached' }).expect(409);

    const { outcomes, statusChanges } = await timeline(id, 'B1');
    expect(outcomes).toMatchObject([{ at: '2026-03-06T09:30:00.000Z', period: THIS_WEEK }]);
    expect(statusChanges).toMatchObject([{ status: 'opted_out', source: 'outcome' }]);
    const open = await caller.all('/me/entries');
    expect(open.map(({ callListId }) => callListId)).toEqual(Array(3).fill(next.id));
    expect(open.filter(({ withdrawn }) => withdrawn)).toMatchObject([
      { beneficiaryId: 'B1', phone: null },
    ]);
    expect(listed(await listIn(id, 2)).sort()).toEqual(['B2', 'B3']);
  });

  it('let a correction stand by its time, lift a suspension, and never an opt-out', async () => {
    const { id, caller, list } = await everyoneListed(4);
    for (const [who, slip] of [
      ['B1', 'wrong_number'],
      ['B2', 'deceased'],
      ['B3', 'moved'],
    ]) {
      await caller.report(entryOf(list, who), slip);
    }
    t.clock.pass({ minutes: 1 });
    for (const who of ['B1', 'B2', 'B4']) await caller.report(entryOf(list, who), 'no_answer');
    await caller.report(entryOf(list, 'B2'), 'opted_out');
    await caller.report(entryOf(list, 'B4'), 'wrong_number', { at: START });

    const statuses = await Promise.all(['B1', 'B2', 'B3', 'B4'].map((who) => statusOf(id, who)));
    expect(statuses).toEqual(['active', 'deceased', 'moved', 'active']);
    expect((await timeline(id, 'B1')).outcomes).toHaveLength(2);
    expect(entryOf({ entries: await caller.all('/me/entries') }, 'B4').outcome.result).toBe(
      'no_answer',
    );
    expect(listed(await listIn(id, 1)).sort()).toEqual(['B1', 'B4']);
    await admin.put(`/programs/${id}/beneficiaries/B3/status`, {
      status: 'active',
      reason: 'Found.',
    });
    expect(listed(await listIn(id, 2))).toContain('B3');
  });

  it('cool down those reached, and rest those who thrice did not answer', async () => {
    const { id, caller, list } = await everyoneListed(2, { cooldown: 2, restFor: 1 });
    const seen = [];
    for (let week = 1, last = list; week <= 4; week++) {
      for (const entry of last.entries) {
        await caller.report(entry, entry.beneficiaryId === 'B1' ? 'reached' : 'no_answer');
      }
      last = await listIn(id, week);
      seen.push(listed(last).join());
    }
    expect(seen).toEqual(['B2', 'B2', 'B1', 'B2']);
  });

  it('bring a promised call back to its caller in the week when it is due', async () => {
    const id = await readyProgram(t, 200, { budget: 4 });
    const callers = [await t.user('caller', id), await t.user('caller', id)];
    const list = await admin.makeList(id);
    const [entry] = await callers[1].all('/me/entries');
    await expect(callers[0].report(entry, 'reached')).rejects.toThrow('404');
    await callers[1].report(entry, 'call_later', { callLaterOn: '2026-03-22' });
    expect((await listIn(id, 1)).standings.promised).toBeUndefined();
    const due = await listIn(id, 2);
    expect(due.entries).toHaveLength(list.entries.length);
    expect(due.entries[0]).toMatchObject({
      beneficiaryId: entry.beneficiaryId,
      callerId: callers[1].id,
      propensity: 1,
    });
    t.clock.set('2026-03-22T09:00:00Z');
    await callers[1].report(due.entries[0], 'no_answer');
    expect((await listIn(id, 3)).standings.promised).toBeUndefined();
  });

  it("credit paper outcomes to the caller, and take a former caller's late ones", async () => {
    const { id, caller, list } = await everyoneListed(2);
    const [coordinator, relief] = [await t.user('coordinator', id), await t.user('caller', id)];
    expect(await coordinator.report(list.entries[0], 'reached')).toMatchObject({
      callerId: caller.id,
      recordedBy: coordinator.login!.email,
    });
    await admin.post(`/call-lists/${list.id}/reassign`, {
      entryIds: [list.entries[1].id],
      callerId: relief.id,
    });
    expect((await caller.report(list.entries[1], 'bereaved')).callerId).toBe(caller.id);
  });

  it('put an urgent one first among the alerts until it is closed', async () => {
    const { id, caller, list } = await everyoneListed(2);
    await caller.report(entryOf(list, 'B1'), 'reached', { urgent: true, note: 'Needs a nurse.' });
    await admin.import(id, 'history', statesFile(2, [THIS_WEEK]));
    const [north, south] = await Promise.all(
      ['North', 'South'].map((site) => t.user('coordinator', id, { sites: [site] })),
    );
    const [alert] = await north.all(`/programs/${id}/alerts`);
    expect(alert).toMatchObject({ kind: 'urgent_outcome', urgent: true, beneficiaryId: 'B1' });
    expect(await south.all(`/programs/${id}/alerts`)).toEqual([]);
    await south.send('post', `/alerts/${alert.id}/close`).expect(404);
    await north.post(`/alerts/${alert.id}/close`);
    expect(await admin.all(`/programs/${id}/alerts`)).toEqual([]);
    expect(await admin.all(`/programs/${id}/alerts?status=closed`)).toHaveLength(1);
  });

  it('export all that is held about a person, erase it, and never take them back', async () => {
    const id = await readyProgram(t, 2, { budget: 3 });
    const register = csv('id,name,phone,village', 'X-7741,Zubeida Quill,+13035550177,Farpoint');
    const states = csv('id,period,state', `X-7741,${LAST_WEEK},1`, `B1,${LAST_WEEK},1`);
    const faulty = csv('id,name,ends_on', 'X-7741,Zubeida Quill,never');
    await admin.import(id, 'beneficiaries', register);
    await admin.import(id, 'history', states);
    const preview = await admin.import(id, 'beneficiaries', register, '&preview=true');
    const withOthers = await admin.import(
      id,
      'beneficiaries',
      `${register}B2,Bina,,\n`,
      '&preview=true',
    );
    await admin.ended(await admin.upload(id, 'beneficiaries', faulty));
    const list = await admin.makeList(id);
    await admin.report(entryOf(list, 'X-7741'), 'reached', {
      note: 'Twins expected',
      urgent: true,
    });
    const path = `/programs/${id}/beneficiaries/X-7741`;
    await admin.put(`${path}/status`, { status: 'moved', reason: 'Gone to Nagpur' });

    const traces = ['X-7741', 'Zubeida', '3035550177', 'Farpoint', 'Twins', 'Nagpur'];
    const dossier = await admin.get(`${path}/export`);
    for (const trace of traces) expect(JSON.stringify(dossier)).toContain(trace);
    expect(dossier).toMatchObject({ imported: [{}], badRows: [{}], entries: [{}], alerts: [{}] });

    await admin.delete(path);
    await admin.send('get', path).expect(404);
    await admin.send('post', `/imports/${preview.importId}/apply`, {}).expect(409);
    expect(await admin.run(`/imports/${withOthers.importId}/apply`)).toMatchObject({
      changed: 1,
      erased: 1,
    });
    expect(await admin.import(id, 'beneficiaries', register)).toMatchObject({
      added: 0,
      erased: 1,
    });
    expect(await admin.import(id, 'history', states)).toMatchObject({ unchanged: 1, erased: 1 });
    await admin.import(id, 'beneficiaries', `${faulty}New,Someone,\n`, '&skipBadRows=true');
    const everything = await wholeDatabase(t);
    for (const trace of traces) expect(everything).not.toContain(trace);
    expect(everything).toContain('Mother 1');
    expect((await timeline(id, 'New')).history).toEqual([]);
    expect(listed(await listIn(id, 1)).sort()).toEqual(['B1', 'B2']);
  });
}
