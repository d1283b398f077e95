import { randomUUID } from 'node:crypto';
import { afterEach, describe, expect, it } from 'vitest';
import { listed, readyProgram, THIS_WEEK, weekAfter } from '../service/support/files.js';
import { START, useService } from '../service/support/service.js';

const FAST = '2026-03-07T10:00:00.000Z';
const RESET = '1970-01-01T00:05:00.000Z';

describe("an outcome from a phone whose clock can't be right", () => {
  const t = useService('embedded');
  const { admin } = t;
  afterEach(() => t.clock.set(START));

  async function start(order: object = {}) {
    const id = await readyProgram(t, 1, { cooldown: 0 });
    const [entry] = (await admin.makeList(id, order)).entries;
    const status = async () => (await admin.get(`/programs/${id}/beneficiaries/B1`)).status;
    return { id, entry, status };
  }

  it.each([
    ['opted_out', FAST],
    ['wrong_number', RESET],
    ['moved', '2026-03-01T10:00:00Z'],
  ])('stands, as %s at %s, over an earlier one', async (result, at) => {
    const { id, entry, status } = await start();
    await admin.report(entry, 'no_answer');
    t.clock.pass({ minutes: 5 });
    expect((await admin.report(entry, result, { at })).at).toBe(t.now().toISOString());
    expect(await status()).toBe(result);
    expect(listed(await admin.makeList(id, { period: weekAfter(THIS_WEEK, 1) }))).toEqual([]);
  });

  it('stands over one dated some hours ahead, and gives way to a later correction', async () => {
    const { entry, status } = await start();
    await admin.report(entry, 'no_answer', { at: '2026-03-04T15:00:00Z' });
    await admin.report(entry, 'wrong_number', { at: FAST });
    expect(await status()).toBe('wrong_number');
    t.clock.pass({ hours: 6 });
    await admin.report(entry, 'reached');
    expect(await status()).toBe('active');
  });

  it.each([
    [FAST, '2026-03-08'],
    [RESET, '1970-01-02'],
  ])('counts once, however late %s is sent again', async (at, callLaterOn) => {
    const { entry } = await start();
    const path = `/outcomes/${randomUUID()}`;
    const outcome = { entryId: entry.id, result: 'call_later', at, callLaterOn };
    const { body } = await admin.send('put', path, outcome).expect(201);
    expect(body).toMatchObject({ at: t.now().toISOString(), callLaterOn: '2026-03-05' });
    t.clock.pass({ days: 5 });
    await admin.send('put', path, outcome).expect(200, body);
    await admin.send('put', path, { ...outcome, urgent: true }).expect(409);
  });

  it('keeps a day that was read from a true calendar', async () => {
    const { entry } = await start();
    for (const [at, callLaterOn] of [
      [RESET, '2026-03-10'],
      [FAST, '2026-03-05'],
      [FAST, '2026-03-25'],
    ]) {
      expect(await admin.report(entry, 'call_later', { at, callLaterOn })).toMatchObject({
        callLaterOn,
      });
    }
  });

  it('is told from one that was long offline, or that records a past week', async () => {
    const [offline, past] = [await start(), await start({ period: '2026-02-09' })];
    t.clock.pass({ days: 30 });
    for (const [{ entry }, at] of [
      [offline, FAST],
      [past, '2026-02-10T12:00:00.000Z'],
    ] as const) {
      expect(await admin.report(entry, 'reached', { at })).toMatchObject({ at });
    }
  });
});
