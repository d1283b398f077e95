import { beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import {
  csv,
  idsOf,
  LAST_WEEK,
  peopleFile,
  THIS_WEEK,
  weekAfter,
} from '../service/support/files.js';
import { useService } from '../service/support/service.js';
import {
  button,
  expectUsable,
  follow,
  inChromium,
  logIn,
  row,
  shown,
  submitDialog,
  useBrowser,
} from './support/browser.js';

const [PEOPLE, WEEKS] = [400, 9];
const week = (k: number) => weekAfter(LAST_WEEK, k - WEEKS + 1);
const wet = { name: 'Wet', from: week(1), to: week(4) };
const dry = { name: 'Dry', from: week(5), to: week(8) };

/** Made up: a call always helps in the South, and in the North only in the wet season. */
function history(): string {
  const random = new Random('seasons');
  const rows = idsOf(PEOPLE).flatMap((id, person) => {
    let called = false;
    return Array.from({ length: WEEKS }, (_, k) => {
      const helps = called && (person % 2 === 1 || k <= 4);
      const state = +random.chance(helps ? 0.8 : 0.3);
      called = random.chance(0.3);
      return `${id},${week(k)},${state},${k < WEEKS - 1 ? `${+called},0.3` : ','}`;
    });
  });
  return csv('id,period,state,action,propensity', ...rows);
}

describe('Studies of sites', () => {
  const t = useService('embedded');
  let [id, program] = ['', ''];
  beforeAll(async () => {
    id = await t.program({ budget: 30, siteBudgets: [{ site: 'NORTH', budget: 24 }] });
    program = `/programs/${id}`;
    await t.admin.import(id, 'beneficiaries', peopleFile(PEOPLE));
    await t.admin.import(id, 'history', history());
    await t.admin.put(
      `${program}/active-model`,
      await t.admin.run(`${program}/models`, { method: 'hierarchical' }),
    );
  });

  it('refuses a study that could not run, by field', async () => {
    const empty = `/programs/${await t.program()}`;
    const cases = [
      [`${empty}/season-studies`, {}, 409, undefined],
      [`${empty}/advisor-studies`, {}, 409, undefined],
      [`${program}/season-studies`, { seasons: [wet, { ...dry, from: wet.to }] }, 400, 'seasons'],
      [`${program}/season-studies`, { seasons: [wet, { ...dry, to: 'soon' }] }, 400, 'seasons'],
      [`${program}/advisor-studies`, { advisors: ['whittle'] }, 400, 'advisors'],
    ] as const;
    for (const [path, order, status, field] of cases) {
      const { body } = await t.admin.send('post', path, order).expect(status);
      expect(body.errors?.[0]?.field).toBe(field);
    }
    const seasons = [wet, { ...dry, from: THIS_WEEK, to: THIS_WEEK }];
    await expect(t.admin.run(`${program}/season-studies`, { seasons })).rejects.toThrow(
      'has 0 calls',
    );
  });

  it('gives an analyst a budget for each site, as the files spell them', async () => {
    const analyst = await t.user('analyst', id);
    const { simulationId } = await analyst.run(`${program}/season-studies`, {
      seasons: [wet, dry],
    });
    const { figures } = await analyst.get(`/season-studies/${simulationId}`);
    expect(figures).toMatchObject({ simulated: true, recommended: true, seasons: [wet, dry] });
    const [north, south] = figures.sites;
    expect(north).toMatchObject({ site: 'North', present: expect.closeTo(24) });
    expect(south.proposed).toBeGreaterThan(20);
    expect(north.proposed + south.proposed).toBe(30);
    await analyst.send('get', `/advisor-studies/${simulationId}`).expect(404);
  });

  inChromium('on screen', () => {
    const open = useBrowser(t);

    it("lets a coordinator use a split for a week's list, and compare rules", async () => {
      const page = await logIn(await open(), await t.user('coordinator', id));
      await follow(page, 'Simulations');
      await follow(page, 'What if a bad season returns?');
      await shown(page, 'Another split holds up better');
      await expectUsable(page);
      expect(await button(page, 'Use from now on').count()).toBe(0);
      await submitDialog(page, button(page, 'Use for one week'), {
        'Any day of the week': THIS_WEEK,
      });
      const proposed = await row(page, 'South').getByRole('cell').last().innerText();
      const { entries } = await t.admin.makeList(id);
      expect(entries.filter(({ site }) => site === 'South')).toHaveLength(Number(proposed));

      await page.goBack();
      await submitDialog(page, button(page, 'Compare rules'));
      await follow(page, 'Which rule works where?');
      await shown(page, /^Keep whittle at every site/);
      await expectUsable(page);
    });

    it('tells a coordinator that no split applies to the lists of a trial', async () => {
      const arms = [
        { name: 'None', budget: 0 },
        { name: 'Calls', budget: 30 },
      ];
      const design = { name: 'Pilot', arms, control: 'None', periods: 2 };
      const { trialId } = await t.admin.run(`${program}/trials`, design);
      await t.admin.run(`/trials/${trialId}/start`);
      const page = await logIn(await open(), await t.user('coordinator', id));
      await follow(page, 'Simulations');
      await follow(page, 'What if a bad season returns?');
      await button(page, 'Use for one week').click();
      await shown(page, /to 16 Mar 2026 are made by the trial “Pilot”, and no split applies/);
    });
  });
});
