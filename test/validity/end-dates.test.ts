import { describe, expect, it } from 'vitest';
import { csv, LAST_WEEK, listed, weekAfter } from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import { runOn } from './support/command.js';

const IDS = ['A', 'B', 'C', 'D'];
const historyOf = (periods: (string | number)[]) =>
  csv(
    'id,period,state,action',
    ...periods.flatMap((period) => IDS.map((id) => `${id},${period},0,0`)),
  );
const NUMBERED = historyOf([1, 2, 3]);
const WEEKLY = historyOf([weekAfter(LAST_WEEK, -1), LAST_WEEK]);
const DATED_ENDS = csv('id,ends_on', 'A,2024-03-01', 'B,2026-03-04', 'C,2099-01-01', 'D,');
const NUMBERED_ENDS = csv('id,ends_on', 'A,', 'B,26', 'C,', 'D,');

describe('finishing, on the command line', () => {
  const PLAN = 'plan --planner least-engaged --budget 4';

  it('goes by the day of the export, or else today, where periods are numbered', async () => {
    const files = { beneficiaries: DATED_ENDS, history: NUMBERED };
    const [then, now] = [runOn(files, `${PLAN} --as-of 2026-03-04`), runOn(files, PLAN)];
    expect(then.ids).toEqual(['B', 'C', 'D']);
    expect(now.ids).toEqual(['C', 'D']);
  });

  it('refuses a number where periods are weeks', async () => {
    const { status, stderr } = runOn({ beneficiaries: NUMBERED_ENDS, history: WEEKLY }, PLAN);
    expect([status, stderr]).toEqual([2, expect.stringContaining('row 3: ends_on is a number')]);
  });
});

describe('finishing, over HTTP', () => {
  const t = useService('embedded');
  const { admin } = t;

  async function program(people: string, history: string, settings: object = {}) {
    const id = await t.program({ planner: 'least-engaged', explore: 0, ...settings });
    await admin.import(id, 'beneficiaries', people);
    await admin.import(id, 'history', history);
    return id;
  }

  /** Those who are shown as active must be those who are listed. */
  async function expectActive(id: string, expected: string[]) {
    const shown = await admin.all(`/programs/${id}/beneficiaries?status=active`);
    expect(shown.map((one) => one.id)).toEqual(expected);
    expect(listed(await admin.makeList(id, { draft: true })).sort()).toEqual(expected);
  }

  it('goes by today where periods are numbered', async () => {
    await expectActive(await program(DATED_ENDS, NUMBERED), ['B', 'C', 'D']);
  });

  it("lets a person's own end win over the program's length", async () => {
    const people = csv(
      'id,enrolled_on,ends_on',
      'A,2025-06-02,',
      'B,2025-06-02,',
      'C,2026-01-05,2026-02-01',
      'D,2026-01-05,',
    );
    const id = await program(people, WEEKLY, { programLength: 26 });
    await expectActive(id, ['D']);
    await admin.import(id, 'beneficiaries', csv('id,ends_on', 'B,2026-06-01'));
    await expectActive(id, ['B', 'D']);
  });

  it('does so among numbered periods, whichever way each is written', async () => {
    const people = csv(
      'id,enrolled_on,ends_on',
      'A,0,',
      'B,0,2026-06-01',
      'C,2025-06-02,9',
      'D,2025-06-02,',
    );
    await expectActive(await program(people, NUMBERED, { programLength: 2 }), ['B', 'C']);
  });

  it('refuses a number where periods are weeks, whichever file comes first', async () => {
    await expect(program(NUMBERED_ENDS, WEEKLY)).rejects.toThrow('ends_on is a number');
    const id = await program(DATED_ENDS, WEEKLY);
    await expect(admin.import(id, 'beneficiaries', NUMBERED_ENDS)).rejects.toThrow('is a number');
  });
});
