import { describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { findOutages } from '../../src/engine/validity/outages.js';
import { read } from '../files/helpers.js';
import { csv, idsOf, LAST_WEEK, listed, THIS_WEEK, weekAfter } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { runOn } from './support/command.js';

const PEOPLE = idsOf(80);
const LAPSED = PEOPLE.slice(0, 20).sort();
const WEEKS = [-5, -4, -3, -2, -1, 0].map((offset) => weekAfter(LAST_WEEK, offset));
const beneficiaries = csv('id', ...PEOPLE);
const log = (rows: string[]) => csv('id,time,seconds,status', ...rows);
const dayOf = (week: string, days: number) => weekAfter(week, days / 7);

/** Everyone is tried on Tuesday. Half of the listeners hear the retry on Friday, and the lapsed neither. */
function attempts(week: string, tuesday = 1, friday = 4): string[] {
  return PEOPLE.flatMap((id, i) => {
    const row = (day: number, heard: boolean) =>
      `${id},${dayOf(week, day)} 10:00,${heard ? '60,completed' : '0,no-answer'}`;
    if (i >= 20 && i % 2 === 0) return [row(tuesday, true)];
    return [row(tuesday, false), row(friday, i >= 20)];
  });
}
const failed = (week: string) => PEOPLE.map((id) => `${id},${dayOf(week, 1)} 10:00,0,failed`);
const untilWednesday = (week: string) =>
  attempts(week).filter((row) => row.includes(dayOf(week, 1)));
const fromWednesday = (week: string) =>
  attempts(week).filter((row) => row.includes(dayOf(week, 4)));
const logWith = (odd: number, rowsOf: (week: string) => string[]) =>
  log(WEEKS.flatMap((week, w) => (w === odd ? rowsOf(week) : attempts(week))));
const historyWith = (odd: number) =>
  csv(
    'id,period,state,action',
    ...WEEKS.flatMap((week, w) =>
      PEOPLE.map(
        (id, i) => `${id},${week},${+(w === odd ? i === 79 : i >= 20)},${+((i + w) % 5 === 0)}`,
      ),
    ),
  );

const NOT_ENGAGED = { silentWeeks: 'not-engaged' } as const;
const KINDS = [
  ['every message failed', 'listening', logWith(5, failed), {}, 5],
  ['every message failed in the middle', 'listening', logWith(2, failed), {}, 2],
  ['every message failed in the first week', 'listening', logWith(0, failed), {}, 0],
  ['the export stops midweek', 'listening', logWith(5, untilWednesday), {}, 5],
  ['an earlier export stopped midweek', 'listening', logWith(3, untilWednesday), {}, 3],
  ['none was sent in a holiday', 'listening', logWith(3, () => []), NOT_ENGAGED, 3],
  [
    'half were not sent',
    'listening',
    logWith(5, (week) => attempts(week).slice(0, 70)),
    NOT_ENGAGED,
    5,
  ],
  ['a history is nearly all 0', 'history', historyWith(5), {}, 5],
] as const;

describe('the rule for outages', () => {
  const tallyOf = (period: number, observed: number, stateSum: number) => ({
    period,
    observed,
    stateSum,
    topState: 1,
    sending: null,
  });
  const outagesIn = (engaged: number[], confirmed: number[] = []) => [
    ...findOutages(
      engaged.map((count, period) => tallyOf(period, 1000, count)),
      new Set(confirmed),
    ).keys(),
  ];

  it('passes a first week, a steep decline and a bad week, and not a run of outages', () => {
    expect(outagesIn([0, 400, 420])).toEqual([]);
    expect(outagesIn([1000, 300, 150, 70, 30, 12])).toEqual([]);
    expect(outagesIn([600, 610, 590, 300, 600])).toEqual([]);
    expect(outagesIn([600, 610, 0, 0, 5, 0, 0, 580])).toEqual([2, 3, 4, 5, 6]);
  });

  it('takes a lasting fall as usual once two of its weeks are confirmed', () => {
    expect(outagesIn([600, 600, 600, 100, 100, 100, 100], [3])).toEqual([3, 4, 5, 6]);
    expect(outagesIn([600, 600, 600, 100, 100, 100, 100], [3, 4])).toEqual([3, 4]);
  });

  it('raises a false alarm in under 1% of true programs, small and little engaged ones included', () => {
    const random = new Random('true programs');
    let alarms = 0;
    for (let program = 0; program < 1000; program++) {
      const people = [5, 12, 30, 100, 400][program % 5];
      let level = random.between(0.02, 0.9);
      const tallies = Array.from({ length: 26 }, (_, week) => {
        const chance = (level *= 0.97) * random.between(0.8, 1.2);
        const engaged = Array.from({ length: people }).filter(() => random.between(0, 1) < chance);
        return tallyOf(week, people, engaged.length);
      });
      alarms += +(findOutages(tallies).size > 0);
    }
    expect(alarms).toBeLessThan(10);
  });
});

describe('an outage, on the command line', () => {
  it.each(KINDS)('has no states where %s', async (_, kind, file, settings, odd) => {
    const files = { beneficiaries, [kind]: file };
    const weeksOf = ({ rows }) => [
      ...new Set(
        rows.map((row) => row.split(' ')).flatMap(([, week, state]) => (state === '_' ? [] : week)),
      ),
    ];
    const found = await read(files, settings);
    expect(weeksOf(found)).toEqual(WEEKS.toSpliced(odd, 1));
    expect(found.warnings).toContain(`--confirm-week ${WEEKS[odd]}`);
    expect(weeksOf(await read(files, { ...settings, confirmedWeeks: [WEEKS[odd]] }))).toEqual(
      WEEKS,
    );
  });

  it('is not a week whose messages all went out early', async () => {
    const listening = logWith(5, (week) => attempts(week, 0, 1));
    expect((await read({ beneficiaries, listening })).missingWeeks).toEqual([]);
  });

  it('gives the list for the week after it, from the states before it', async () => {
    const files = { beneficiaries, listening: logWith(5, failed) };
    const plan = 'plan --planner least-engaged --budget 20 --report out.json --seen-within 1';
    const [missing, confirmed, mistaken] = [
      '',
      ` --confirm-week ${LAST_WEEK}`,
      ' --confirm-week 2025-01-06',
    ].map((more) => runOn(files, plan + more));
    expect([missing.ids, missing.json.period]).toEqual([LAPSED, THIS_WEEK]);
    expect(confirmed.list.map(({ state }) => state)).toEqual(Array(20).fill('0'));
    expect([mistaken.status, mistaken.stderr]).toEqual([2, expect.stringContaining('no state')]);
  });

  it('is audited as a week of blanks is', async () => {
    const history = historyWith(3);
    const blanked = history.replaceAll(new RegExp(`(${WEEKS[3]}),[01],`, 'g'), '$1,,');
    const [found, expected] = [history, blanked].map((one) =>
      runOn({ beneficiaries, history: one }, 'audit --json out.json'),
    );
    expect(found.json.callEffect).toEqual(expected.json.callEffect);
    expect(found.json.callEffect.estimate).toBeTypeOf('number');
  });

  it("takes no state from a history's week that is not over, unless told to", async () => {
    const history = csv('id,period,state,action', 'B1,2026-05-25,1,0', 'B1,2026-06-01,0,1');
    expect((await read({ history })).rows).toEqual(['B1 2026-05-25 1 0', 'B1 2026-06-01 _ 1']);
    expect((await read({ history }, { asOf: '2026-05-27' })).rows[0]).toBe('B1 2026-05-25 _ 0');
    expect((await read({ history }, { asWritten: true })).rows[1]).toBe('B1 2026-06-01 0 1');
  });

  it('takes no lapse from an answered call that has no length', async () => {
    const listening = log([`B1,${LAST_WEEK},,completed`, `B2,${LAST_WEEK},,no-answer`]);
    expect((await read({ listening })).rows).toEqual([`B2 ${LAST_WEEK} 0 _`]);
  });
});

describe('an outage, over HTTP', () => {
  const t = useService('embedded');
  const { admin } = t;
  const periods = (id: string) => admin.all(`/programs/${id}/periods`);
  const voided = async (id: string) =>
    (await periods(id)).filter(({ voidReason }) => voidReason !== null).map(({ period }) => period);
  const alerts = async (id: string) =>
    (await admin.all(`/programs/${id}/alerts`)).filter(({ message }) =>
      message.includes('count as missing'),
    );

  async function program(settings: object = {}) {
    const id = await t.program({
      planner: 'least-engaged',
      budget: 20,
      explore: 0,
      cooldown: 0,
      ...settings,
    });
    await admin.import(id, 'beneficiaries', beneficiaries);
    return id;
  }

  it.each(KINDS)(
    'is missing until it is confirmed where %s',
    async (_, kind, file, settings, odd) => {
      const id = await program(settings);
      const { warnings } = await admin.import(id, kind, file);
      expect(warnings.join()).toContain(`In week ${WEEKS[odd]}`);
      expect(await voided(id)).toEqual([WEEKS[odd]]);
      expect(await alerts(id)).toHaveLength(1);
      const list = await admin.makeList(id, { draft: true });
      expect([list.period, listed(list).sort()]).toEqual([THIS_WEEK, LAPSED]);

      await admin.delete(`/programs/${id}/periods/${WEEKS[odd]}/void`);
      expect([await voided(id), await alerts(id)]).toEqual([[], []]);
    },
  );

  it('counts a week once a later file completes it, and not once that is undone', async () => {
    const id = await program();
    await admin.import(id, 'listening', logWith(5, untilWednesday));
    const { importId } = await admin.import(id, 'listening', log(fromWednesday(LAST_WEEK)));
    expect((await periods(id))[0]).toMatchObject({
      engagement: 0.75,
      voidReason: null,
      outage: null,
    });
    expect(await alerts(id)).toEqual([]);
    await admin.run(`/imports/${importId}/revert`);
    expect((await periods(id))[0]).toMatchObject({ outage: 'cut_short' });
    expect(await alerts(id)).toHaveLength(1);
  });

  it('confirms only states that are there', async () => {
    const id = await program();
    await admin.import(
      id,
      'listening',
      logWith(5, () => []),
    );
    const confirm = () => admin.delete(`/programs/${id}/periods/${LAST_WEEK}/void`);
    await confirm();
    const { importId } = await admin.import(id, 'listening', log(failed(LAST_WEEK)));
    expect(await voided(id)).toEqual([LAST_WEEK]);
    await confirm();
    await admin.run(`/imports/${importId}/revert`);
    await admin.import(id, 'listening', log(failed(LAST_WEEK)));
    expect(await voided(id)).toEqual([LAST_WEEK]);
  });

  it('refuses a week of events that is split between two files', async () => {
    const id = await program();
    await admin.put(`/programs/${id}/mappings/listening`, { columns: [], eventThresholds: [2] });
    const events = (...days: number[]) =>
      csv('id,time', ...days.map((day) => `B1,${dayOf(LAST_WEEK, day)}`));
    await admin.import(id, 'listening', events(1));
    await expect(admin.import(id, 'listening', events(4))).rejects.toThrow(
      'Export that week whole',
    );
    await admin.import(id, 'listening', events(1, 4));
    expect((await admin.get(`/programs/${id}/beneficiaries/B1/timeline`)).history).toMatchObject([
      { state: 1 },
    ]);
  });

  it('leaves actions unknown far from the log of calls, as the command line does', async () => {
    const weeks = Array.from({ length: 9 }, (_, w) => weekAfter(LAST_WEEK, w - 8));
    const listening = log(weeks.map((week) => `B1,${week} 09:00,60,completed`));
    const calls = csv('id,time', `B2,${LAST_WEEK} 08:00`);
    const id = await program();
    await admin.import(id, 'listening', listening);
    await admin.import(id, 'calls', calls);
    const { history } = await admin.get(`/programs/${id}/beneficiaries/B1/timeline`);
    const { rows } = await read({ listening, calls });
    expect(
      history
        .slice(0, 8)
        .map(({ action }) => action ?? '_')
        .join(''),
    ).toBe('___00000');
    expect(
      rows
        .slice(0, 8)
        .map((row) => row.at(-1))
        .join(''),
    ).toBe('___00000');
  });
});
