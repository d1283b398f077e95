import { expect, it } from 'vitest';
import { Random } from '../../../src/engine/numeric/random.js';
import { idsOf, listed, peopleFile, statesFile, weekAfter } from '../support/files.js';
import type { TestService } from '../support/service.js';

const PEOPLE = 240;
const BUDGET = 24;
const FIRST_WEEK = '2026-03-09';
const IDS = idsOf(PEOPLE);
const [OPT_OUT_WEEK, RESTART_WEEK, RETRAINING_WEEK] = [3, 6, 9];

/** The truth, which the service is never told: a call helps only at North. */
const chanceOfListening = (person: number, called: boolean) =>
  called && person % 2 === 0 ? 0.95 : 0.2;

export function twelveWeeks(t: TestService): void {
  it('goes from random lists to a model of its own in twelve weeks', async () => {
    const { admin, clock } = t;
    const random = new Random('twelve weeks');
    const id = await t.program({
      budget: BUDGET,
      timeZone: 'Asia/Kolkata',
      cooldown: 1,
    });
    const [coordinator, analyst] = [await t.user('coordinator', id), await t.user('analyst', id)];
    const callers = await Promise.all(
      ['North', 'South'].map((site) => t.user('caller', id, { sites: [site] })),
    );
    await coordinator.import(id, 'beneficiaries', peopleFile(PEOPLE));
    await admin.put(`/programs/${id}/schedules/list`, { weekday: 1, time: '06:00' });

    const lists = [];
    let optedOut = '';
    let reached: string[] = [];
    for (let week = 1; week <= 12; week++) {
      const monday = weekAfter(FIRST_WEEK, week - 1);
      clock.set(`${monday}T07:00:00+05:30`);
      await t.tick();
      if (week > 1) {
        expect(await coordinator.all(`/programs/${id}/call-lists`), 'waits for data').toHaveLength(
          week - 1,
        );
        const called = listed(lists.at(-1));
        const states = statesFile(PEOPLE, [weekAfter(monday, -1)], (person) =>
          Number(random.chance(chanceOfListening(person, called.includes(IDS[person])))),
        );
        const upload = await coordinator.upload(id, 'history', states);
        if (week === RESTART_WEEK) await t.stop().then(() => t.start());
        await coordinator.result(upload);
        await t.tick();
      }

      const [list] = await coordinator.all(`/programs/${id}/call-lists`);
      list.entries = await analyst.all(`/call-lists/${list.id}/entries`);
      lists.push(list);
      expect(list).toMatchObject({
        period: monday,
        planner: week > RETRAINING_WEEK ? 'whittle' : 'random',
      });
      expect(new Set(listed(list)).size).toBe(BUDGET);
      expect(listed(list).filter((who) => who === optedOut || reached.includes(who))).toEqual([]);

      clock.pass({ days: 2 });
      reached = [];
      for (const caller of callers) {
        for (const entry of await caller.all('/me/entries')) {
          const leaves = week === OPT_OUT_WEEK && !optedOut;
          const result = leaves ? 'opted_out' : random.chance(0.7) ? 'reached' : 'no_answer';
          await caller.report(entry, result);
          if (leaves) optedOut = entry.beneficiaryId;
          if (result === 'reached') reached.push(entry.beneficiaryId);
        }
      }
      expect((await coordinator.get(`/call-lists/${list.id}/progress`)).total).toMatchObject({
        attempted: BUDGET,
        reached: reached.length,
      });
      if (week === RETRAINING_WEEK) {
        await admin.put(`/programs/${id}/schedules/retraining`, {
          weekday: 6,
          time: '22:00',
          method: 'hierarchical',
        });
      }
      clock.pass({ days: 4 });
      await t.tick();
    }

    // No call was ever imported. The first list has no state before it, and the ninth none after.
    const models = await analyst.all(`/programs/${id}/models`);
    expect(models).toMatchObject([
      { active: true, createdBy: 'Callplan', evaluation: { callsHelp: true } },
    ]);
    expect(models[0].data).toMatchObject({
      calls: BUDGET * (RETRAINING_WEEK - 2),
      from: FIRST_WEEK,
    });
    const chosen = lists.slice(RETRAINING_WEEK).flatMap(({ entries }) => entries);
    expect(chosen.filter(({ site }) => site === 'North').length / chosen.length).toBeGreaterThan(
      0.85,
    );
    expect(chosen[0].reason).toMatch(
      /A call should raise the chance of listening from \d+% to \d+%/,
    );

    const timeline = await coordinator.get(`/programs/${id}/beneficiaries/${optedOut}/timeline`);
    expect(timeline.lists.slice(OPT_OUT_WEEK).map(({ standing }) => standing)).toEqual(
      Array(9).fill('notActive'),
    );
    const jobs = await admin.all(`/jobs?programId=${id}`);
    expect(jobs.filter(({ status }) => status !== 'succeeded')).toEqual([]);
    expect(jobs.filter(({ kind }) => kind === 'call-list')).toHaveLength(12);
    // Better lists raise engagement, which a check of the model's health may fairly call drift.
    const alerts = await coordinator.all(`/programs/${id}/alerts`);
    expect(alerts.filter(({ kind }) => kind !== 'retraining_due')).toEqual([]);
  });
}
