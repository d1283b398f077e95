import { expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { loadCohort } from '../../src/service/cohorts/load-cohort.js';
import { readImported } from '../../src/service/history/imported-history.js';
import { Database } from '../../src/service/platform/database/database.js';
import { Program } from '../../src/service/programs/program.entity.js';
import { read } from '../files/helpers.js';
import { onEachBackend } from './support/backends.js';
import { csv, idsOf, LAST_WEEK, peopleFile, THIS_WEEK } from './support/files.js';
import { START, useService } from './support/service.js';

const log = (...rows: string[]) => csv('id,time,seconds', ...rows);
const calls = (...rows: string[]) => csv('id,time,reached', ...rows);

onEachBackend('raw logs', (backend) => {
  const t = useService(backend);
  const { admin } = t;
  const revert = ({ importId }) => admin.run(`/imports/${importId}/revert`);

  async function program(settings: object = {}, people = peopleFile(4)) {
    t.clock.set(START);
    const id = await t.program(settings);
    await admin.import(id, 'beneficiaries', people);
    return id;
  }

  /** Each row as "month-day state action", with _ for a blank. */
  async function rows(id: string, who = 'B1') {
    const { history } = await admin.get(`/programs/${id}/beneficiaries/${who}/timeline`);
    return history
      .map((row) => `${row.period.slice(5)} ${row.state ?? '_'} ${row.action ?? '_'}`)
      .sort();
  }

  async function observed(id: string) {
    const periods = (await admin.all(`/programs/${id}/periods`)).filter(
      (period) => period.observed > 0,
    );
    return Object.fromEntries(periods.map((period) => [period.period, period.observed]));
  }

  it('lets a late file correct the weeks that it touches, and a revert undo just that', async () => {
    const id = await program();
    const file = log(
      'B1,2026-02-17 10:00,45',
      'B1,2026-02-24 10:00,0',
      'B2,2026-02-24 10:00,45',
      'X,2026-02-24 10:00,9',
    );
    const first = await admin.import(id, 'listening', file);
    expect(first).toMatchObject({ added: 3, people: 2, periods: { last: LAST_WEEK, count: 2 } });
    expect(first.warnings).toEqual(['Row 5: Left out, as the person is not in the program.']);
    expect(await rows(id)).toEqual(['02-16 1 0', '02-23 0 0']);
    expect(await admin.import(id, 'listening', file)).toMatchObject({
      status: 'repeated',
      unchanged: 3,
    });

    const late = await admin.import(
      id,
      'listening',
      log('B1,2026-02-26 10:00,31', 'B2,2026-02-26 10:00,0'),
    );
    expect(late).toMatchObject({ added: 0, changed: 1, unchanged: 1 });
    expect(await rows(id)).toEqual(['02-16 1 0', '02-23 1 0']);
    expect(await rows(id, 'B2')).toEqual(['02-23 1 0']);

    await revert(first);
    expect(await rows(id)).toEqual(['02-23 1 0']);
    expect(await rows(id, 'B2')).toEqual(['02-23 0 0']);
    expect(await observed(id)).toEqual({ [LAST_WEEK]: 2 });
  });

  it('holds a week in progress until a later log shows it to be over', async () => {
    const id = await program();
    const midweek = log('B1,2026-02-24 10:00,0', 'B1,2026-03-03 10:00,45');
    const preview = await admin.import(id, 'listening', midweek, '&preview=true');
    expect(preview.notes).toContain(
      'The week of 2026-03-02 had not ended, so states stop before it.',
    );
    t.clock.pass({ days: 6 });
    await admin.run(`/imports/${preview.importId}/apply`);
    await admin.import(id, 'listening', log('B3,2026-02-25 10:00,0'));
    expect(await rows(id)).toEqual(['02-23 0 0']);

    const next = await admin.import(id, 'listening', log('B2,2026-03-09 10:00,45'));
    expect(await rows(id)).toEqual(['02-23 0 0', '03-02 1 0']);
    expect(await observed(id)).toEqual({ [LAST_WEEK]: 2, [THIS_WEEK]: 1 });
    await revert(next);
    await admin.import(id, 'listening', log('B2,2026-03-04 10:00,45'), '&asOf=2026-03-05');
    expect(await observed(id)).toEqual({ [LAST_WEEK]: 2 });
  });

  it('moves a call when a late log shows that a message came first', async () => {
    const id = await program();
    await admin.import(id, 'listening', log('B1,2026-02-17 10:00,0'));
    const called = await admin.import(id, 'calls', calls('B1,2026-02-25 10:00,1'));
    expect(called.warnings).toEqual([expect.stringMatching(/^Row 2: It is not known whether/)]);
    expect(await rows(id)).toEqual(['02-16 0 1']);

    const late = await admin.import(id, 'listening', log('B1,2026-02-24 10:00,0'));
    expect(await rows(id)).toEqual(['02-16 0 0', '02-23 0 1']);
    expect((await admin.import(id, 'calls', calls('B1,2026-02-26 10:00,0'))).warnings).toEqual([]);
    await revert(called);
    await revert(late);
    const { history } = await admin.get(`/programs/${id}/beneficiaries/B1/timeline`);
    expect(history).toMatchObject([{ period: '2026-02-16', action: 1, reached: false }]);
  });

  it('never changes the action of a list that Callplan drew', async () => {
    const id = await program({ budget: 1 });
    await admin.import(id, 'listening', log(...idsOf(4).map((who) => `${who},2026-02-24,45`)));
    const { entries } = await admin.makeList(id);
    const other = entries[0].beneficiaryId === 'B1' ? 'B2' : 'B1';
    await admin.import(id, 'calls', calls(`${other},2026-03-03 10:00,1`));
    expect(await rows(id, entries[0].beneficiaryId)).toEqual(['02-23 1 1']);
    expect(await rows(id, other)).toEqual(['02-23 1 0']);
  });

  it('lets silence fill blanks only, and a later history overrule a log', async () => {
    const id = await program({ silentWeeks: 'not-engaged', thresholds: [10, 60] });
    await admin.import(
      id,
      'history',
      csv('id,period,state', `B2,${LAST_WEEK},2`, `B1,${LAST_WEEK},0`),
    );
    await admin.import(id, 'listening', log('B1,2026-02-24,15'));
    const states = async () =>
      Promise.all(['B1', 'B2', 'B3'].map(async (who) => (await rows(id, who))[0][6]));
    expect(await states()).toEqual(['1', '2', '0']);
    await admin.import(id, 'history', csv('id,period,state', `B1,${LAST_WEEK},2`));
    expect(await states()).toEqual(['2', '2', '0']);
  });

  it('refuses settings and programs that do not fit a log', async () => {
    const id = await program();
    const change = (thresholds: number[]) => admin.send('patch', `/programs/${id}`, { thresholds });
    expect((await change([60, 30]).expect(400)).body.errors[0].field).toBe('thresholds');
    const imported = await admin.import(id, 'listening', log('B1,2026-02-24,45'));
    await change([60]).expect(409);
    await revert(imported);
    await change([60]).expect(200);

    await admin.import(id, 'history', csv('id,period,state', 'B1,3,1'));
    const job = await admin.ended(await admin.upload(id, 'calls', calls('B1,2026-02-24,1')));
    expect(job.error).toContain('periods are numbered');
  });

  it("keeps a site's coordinator to that site, even through a shared phone", async () => {
    const people = csv(
      'id,phone,site',
      'B1,+12025550101,North',
      'B2,+12025550101,South',
      'B3,+12025550103,North',
      'B4,+12025550104,South',
    );
    const id = await program({ silentWeeks: 'not-engaged' }, people);
    const north = await t.user('coordinator', id, { sites: ['North'] });
    const file = csv(
      'phone,time,seconds',
      ...[1, 3, 4].map((n) => `+1202555010${n},2026-02-24,45`),
    );
    const { warnings } = await north.import(id, 'listening', file);
    expect(warnings).toEqual([
      expect.stringMatching(/^Row 2: .*ambiguous/),
      expect.stringMatching(/^Row 4: .*not in/),
    ]);
    await north.import(id, 'listening', log('B3,2026-02-24,45'));
    expect(await Promise.all(idsOf(4).map((who) => rows(id, who)))).toEqual([
      ['02-23 0 0'],
      [],
      ['02-23 1 0'],
      [],
    ]);
  });

  it('erases a person from stored logs, and leaves their later rows out', async () => {
    const id = await program();
    const file = log('B1,2026-02-24 10:00,45', 'B2,2026-02-24 10:00,45');
    await admin.import(id, 'listening', file);
    await admin.import(id, 'calls', calls('B1,2026-02-25,1'));
    await admin.delete(`/programs/${id}/beneficiaries/B1`);
    expect(await admin.import(id, 'listening', file)).toMatchObject({ erased: 1, unchanged: 1 });
    const stored = await readImported(t.service.app.get(Database).db, await programRow(id), {
      from: 0,
      to: 1,
    });
    expect([...stored].map(({ slab }) => [...slab.hasRow.subarray(0, 2)])).toEqual([[0, 1]]);
  });

  const programRow = (id: string) =>
    t.service.app.get(Database).db.findOneByOrFail(Program, { id });

  it.each(['missing', 'not-engaged'] as const)(
    "builds the command line's history from pieces that come in any order, with silence as %s",
    async (silentWeeks) => {
      const random = new Random('pieces', silentWeeks);
      const count = 2500;
      const event = (value: number) => {
        const time = Date.parse(START) / 1000 - random.integer(30 * 86_400);
        return `B${1 + random.integer(count)},${time},${value}`;
      };
      const attempts = Array.from({ length: 12_000 }, () => event(random.integer(70)));
      const placed = Array.from({ length: 3000 }, () => event(random.integer(2)));
      const settings = {
        timeZone: 'Asia/Kolkata',
        weekStart: 7,
        thresholds: [20, 50],
        silentWeeks,
      };
      const id = await program(settings, peopleFile(count));
      await admin.import(id, 'calls', calls(...placed.slice(1000)));
      await admin.import(id, 'listening', log(...attempts.slice(5000)));
      await admin.import(id, 'calls', calls(...placed.slice(0, 1500)));
      await admin.import(id, 'listening', log(...attempts.slice(0, 7000)));

      const { cohort } = await loadCohort(t.service.app.get(Database).db, await programRow(id));
      const files = {
        beneficiaries: peopleFile(count),
        listening: log(...attempts),
        calls: calls(...placed),
      };
      const expected = (await read(files, { ...settings, now: Date.parse(START) })).cohort;
      // The command line leaves the latest actions blank; the service's lists will fill them in.
      const action = expected.history.action.map((known) => Math.max(known, 0));
      expect(cohort.history).toEqual({ ...expected.history, action });
      expect(cohort.stateCount).toBe(3);
    },
  );
});
