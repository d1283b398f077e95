import { readSheet } from 'read-excel-file/node';
import { expect, it } from 'vitest';
import { csv, readyProgram } from '../support/files.js';
import type { TestService } from '../support/service.js';

export function entries(t: TestService): void {
  const { admin } = t;

  it('are shared out by worker and site, reassigned, and handed on when a caller leaves', async () => {
    const id = await readyProgram(t, 12, { budget: 12 });
    await admin.import(
      id,
      'beneficiaries',
      csv('id,worker', ...[1, 3, 5, 7].map((n) => `B${n},ASHA 1`)),
    );
    const asha = await t.user('caller', id, { sites: ['North'], worker: 'asha 1' });
    const north = await t.user('caller', id, { sites: ['North'] });
    const list = await admin.makeList(id);
    const mine = async (caller) =>
      (await caller.all('/me/entries')).map((e) => e.beneficiaryId).sort();
    expect(await mine(asha)).toEqual(['B1', 'B3', 'B5', 'B7']);
    expect(await mine(north)).toEqual(['B11', 'B9']);
    expect(await admin.all(`/call-lists/${list.id}/entries?assigned=false`)).toHaveLength(6);
    const south = await t.user('caller', id, { sites: ['South'] });
    expect(await south.all(`/call-lists/${list.id}/entries`)).toHaveLength(6);

    const [first, second] = await asha.all('/me/entries');
    expect(first).toMatchObject({
      name: expect.stringMatching(/^Mother/),
      phone: expect.any(String),
    });
    expect(first).not.toHaveProperty('propensity');
    const reassign = (caller) =>
      admin.send('post', `/call-lists/${list.id}/reassign`, {
        entryIds: [first.id],
        callerId: caller.id,
      });
    await reassign(south).expect(400);
    await reassign(north).expect(200, { moved: 1 });
    expect(await mine(north)).toContain(first.beneficiaryId);
    expect(await admin.post(`/call-lists/${list.id}/share-out`)).toEqual({ moved: 1 });

    await asha.report(second, 'reached');
    await admin.patch(`/users/${asha.id}`, { active: false });
    await asha.send('get', '/me/entries').expect(401);
    await expect(asha.logIn()).rejects.toThrow('401');
    const inherited = await north.all('/me/entries');
    expect(inherited).toHaveLength(6);
    expect(inherited.find((entry) => entry.id === second.id).outcome.callerId).toBe(asha.id);
    const progress = await admin.get(`/call-lists/${list.id}/progress`);
    expect(progress.total).toEqual({
      listed: 12,
      withdrawn: 0,
      attempted: 1,
      reached: 1,
      toCall: 11,
    });
    expect(progress.sites).toMatchObject([
      { site: 'North', reached: 1 },
      { site: 'South', listed: 6 },
    ]);
  });

  it('are exported as text, without the withdrawn, who then raise an alert', async () => {
    const id = await t.program({ budget: 3 });
    await admin.import(
      id,
      'beneficiaries',
      csv('id,name,phone', '007,=1+1,+12025550101', 'B,आशा,', 'C,Gone,'),
    );
    const list = await admin.makeList(id);
    await admin.import(id, 'beneficiaries', csv('id,status', 'C,opted_out'));
    expect(await admin.all(`/programs/${id}/alerts`)).toEqual([]);

    const path = `/call-lists/${list.id}/export`;
    const { text } = await admin.send('get', `${path}?format=csv`).expect(200);
    expect(text).toMatch(/^\ufeffrank,id,name,phone/);
    expect(text).toContain(`"'=1+1"`);
    expect(text).not.toContain('Gone');
    const { body } = await admin.send('get', `${path}?format=xlsx`).responseType('blob');
    expect(
      (await readSheet(body))
        .slice(1)
        .map((row) => row.slice(1, 4))
        .sort(),
    ).toEqual([
      ['007', '=1+1', '+12025550101'],
      ['B', 'आशा', null],
    ]);

    await admin.import(id, 'beneficiaries', csv('id,status', 'B,deceased'));
    expect(await admin.all(`/programs/${id}/alerts`)).toMatchObject([
      { kind: 'withdrawn_after_export', urgent: true, beneficiaryId: 'B' },
    ]);
  });
}
