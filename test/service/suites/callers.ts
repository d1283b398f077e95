import { expect, it } from 'vitest';
import { csv, idsOf, readyProgram, THIS_WEEK, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

const NEXT_WEEK = weekAfter(THIS_WEEK, 1);

export function callers(t: TestService): void {
  const { admin } = t;
  const callerOf = async ({ id }) =>
    Object.fromEntries(
      (await admin.all(`/call-lists/${id}/entries`)).map((one) => [
        one.beneficiaryId,
        one.callerId,
      ]),
    );
  const gapsOf = async ({ id }) =>
    (await admin.get(`/call-lists/${id}`)).warnings.filter((text) => text.startsWith('No caller'));

  it('keep their people from week to week, and hand them on at once when away', async () => {
    const id = await readyProgram(t, 12, { budget: 12, cooldown: 0 });
    const team = [
      await t.user('caller', id),
      await t.user('caller', id),
      await t.user('caller', id),
    ];
    await admin.patch(`/programs/${id}/caller-rules`, { keepCallers: true });
    const first = await admin.makeList(id);
    const second = await admin.makeList(id, { period: NEXT_WEEK });
    const before = await callerOf(first);
    expect(await callerOf(second)).toEqual(before);
    const handovers = `/call-lists/${second.id}/handovers`;
    expect((await admin.get(handovers)).total).toEqual({
      calls: 12,
      kept: 12,
      handovers: 0,
      firstCalls: 0,
    });

    const [absent] = team;
    const [finished, unanswered] = await absent.all(`/call-lists/${first.id}/entries`);
    await absent.report(finished, 'reached');
    await absent.report(unanswered, 'no_answer');
    const path = `/programs/${id}/callers/${absent.id}`;
    const away = { from: '2026-03-04', until: THIS_WEEK };
    expect(await admin.patch(path, { away })).toMatchObject({
      moved: 3,
      away: { from: THIS_WEEK },
    });
    const after = await callerOf(first);
    const changed = idsOf(12).filter((one) => after[one] !== before[one]);
    expect(changed.map((one) => before[one])).toEqual([absent.id, absent.id, absent.id]);
    expect(changed).not.toContain(finished.beneficiaryId);
    expect(new Set(changed.map((one) => after[one]))).toEqual(new Set([team[1].id, team[2].id]));
    expect(await callerOf(second)).toEqual(before);
    const back = { entryIds: [unanswered.id], callerId: absent.id };
    await admin.send('post', `/call-lists/${first.id}/reassign`, back).expect(400);
    await admin.send('patch', path, { away: { from: NEXT_WEEK, until: THIS_WEEK } }).expect(400);

    // The unanswered call was still theirs, but two people have now had another caller.
    await admin.patch(`/programs/${id}/caller-rules`, { keepCallers: false });
    expect(await admin.get(handovers)).toMatchObject({
      rules: { keepCallers: true },
      total: { kept: 10, handovers: 2 },
    });
  });

  it('are matched by language, and a site or language that lacks one is announced', async () => {
    const id = await readyProgram(t, 8, { budget: 8 });
    const spoken = ['Hindi', 'Hindi', 'marathi', 'Hindi', 'Bengali', 'Hindi', 'Tamil / Hindi', ''];
    const cells = idsOf(8).map((one, i) => `${one},${spoken[i]}`);
    await admin.import(id, 'beneficiaries', csv('id,language', ...cells));
    const speaking = async (languages: string[]) => {
      const caller = await t.user('caller', id, { sites: ['North'] });
      await admin.patch(`/programs/${id}/callers/${caller.id}`, { languages });
      return caller;
    };
    const [hindi, marathi] = [await speaking(['HINDI']), await speaking(['Marathi'])];
    const rules = `/programs/${id}/caller-rules`;
    await admin.send('patch', rules, { languageColumn: 'tongue' }).expect(400);
    const gaps = [
      expect.stringContaining('for South, which leaves 4 people without one'),
      expect.stringContaining('for North speaks Bengali, the language of 1 person'),
    ];
    expect((await admin.patch(rules, { languageColumn: 'language' })).warnings).toEqual(gaps);

    const list = await admin.makeList(id);
    expect(list.entries).toHaveLength(8);
    expect(await callerOf(list)).toMatchObject({
      B1: hindi.id,
      B7: hindi.id,
      B3: marathi.id,
      B5: marathi.id,
      B2: null,
    });
    expect(await gapsOf(list)).toEqual(gaps);
    const alerts = () => admin.all(`/programs/${id}/alerts`);
    expect(await alerts()).toMatchObject([{ kind: 'no_caller', message: gaps[1], closedAt: null }]);
    const entryIds = [list.entries.find((entry) => entry.beneficiaryId === 'B1').id];
    const refused = await admin.send('post', `/call-lists/${list.id}/reassign`, {
      entryIds,
      callerId: marathi.id,
    });
    expect(refused.body.detail).toContain('who speaks Hindi');

    await admin.patch(`/programs/${id}/callers/${hindi.id}`, { languages: ['Hindi', 'Bengali'] });
    expect(await callerOf(list)).toMatchObject({ B5: hindi.id });
    expect(await gapsOf(list)).toEqual([gaps[0]]);
    const anywhere = await t.user('caller', id);
    expect(await callerOf(list)).toMatchObject({ B1: hindi.id, B2: anywhere.id });
    expect(await gapsOf(list)).toEqual([]);
    expect(await alerts()).toEqual([]);

    const south = await t.user('coordinator', id, { sites: ['South'] });
    await south.send('patch', `/programs/${id}/callers/${hindi.id}`, { languages: [] }).expect(404);
    await south
      .send('patch', `/programs/${id}/callers/${anywhere.id}`, { languages: [] })
      .expect(403);
  });
}
