import { describe, expect, it } from 'vitest';
import { audit, auditWith } from '../../src/engine/workflows/audit.js';
import { byPerson, category, holds, program } from './programs.js';

/** Within three errors, and precise enough for that to mean something. */
function expectNear({ estimate, standardError }, truth: number, precision: number) {
  expect(Math.abs(estimate - truth)).toBeLessThan(3 * standardError);
  expect(standardError).toBeLessThan(precision);
}

describe('the effect of a call', () => {
  it('follows the chain over 1, 4 and 6 periods', async () => {
    const cohort = program({ people: 1500, periods: 12 });
    const found = await audit(cohort);
    // A call adds 0.2, of which 0.4 carries into each later period.
    const over = (horizon) => (0.2 * (1 - 0.4 ** horizon)) / 0.6;
    expect(found.effects.map(({ horizon }) => horizon)).toEqual([1, 4, 6]);
    for (const { horizon, callEffect, per100Calls, comparisons } of found.effects) {
      expectNear(callEffect, over(horizon), 0.04);
      expectNear(per100Calls, 100 * over(horizon), 4);
      expect(comparisons).toBe(1500 * (12 - horizon));
    }
    expectNear(found.effects[2].laterListings, 0, 0.03);
    expect(found.isolatedCall.listedEffect.estimate).toBeCloseTo(0.2 / (1 - 0.9 * 0.4), 1);
    expect(found.verdict).toMatchObject({ finding: 'helped', basis: 'logged-propensities' });
    expect(found.warnings).toEqual([]);
  });

  it('tells the listed from the average person, and finds the groups that differ', async () => {
    const found = await audit(
      program({
        people: 1500,
        features: [
          category('side', 1500, (p) => ['left', 'right'][p % 2]),
          category('luck', 1500, (p) => 'abc'[p % 3]),
        ],
        engaged: ({ person, called }) => 0.3 + 0.4 * called * (person % 2),
        call: ({ person }) => (person % 2 ? 0.45 : 0.05),
      }),
    );
    expectNear(found.callEffect, 0.2, 0.02);
    expectNear(found.listedEffect, 0.36, 0.015);
    const groups = (name) => found.effects[0].breakdowns.find(({ by }) => by === name).groups;
    expectNear(groups('side')[0].listedEffect, 0, 0.04);
    expect(groups('side').map(({ differs }) => differs)).toEqual([true, true]);
    expect([...groups('luck'), ...groups('engagement state')].some(({ differs }) => differs)).toBe(
      false,
    );
  });

  it('sees through staff who call the least engaged, and says that it had to guess', async () => {
    const found = await audit(
      program({
        people: 1500,
        logged: false,
        call: ({ state }) => (state ? 0.04 : 0.4),
        engaged: ({ state, called }) => 0.15 + 0.65 * state + 0.1 * called,
      }),
    );
    expect(found.overlap.rawDifference).toBeLessThan(-0.1);
    expectNear(found.callEffect, 0.1, 0.025);
    expect(found.verdict.headline).toMatch(/appear to have helped.*not proof/);
    expect(found.warnings.join()).toMatch(/Propensities were estimated/);
  });

  it('shows that those who miss one list catch up on the next', async () => {
    const found = await audit(
      program({
        people: 1000,
        call: ({ called }) => (called ? 0.1 : 0.9),
        engaged: ({ called }) => 0.3 + 0.4 * called,
      }),
    );
    // Each period turns the gap in calls around, and keeps 0.8 of it.
    const later = -0.8 + 0.64 - 0.512;
    expectNear(found.effects[1].laterListings, later, 0.04);
    expectNear(found.effects[1].listedEffect, 0.4 * (1 + later), 0.07);
    expect(found.verdict.details.join()).toMatch(/fewer later calls/);
  });

  it.each([
    [0, 'not-shown', /^No effect is shown/],
    [-0.2, 'harmed', /did harm/],
  ])('says so when a call adds %d', async (lift, finding, headline) => {
    const { verdict } = await audit(program({ engaged: ({ called }) => 0.5 + lift * called }));
    expect(verdict).toMatchObject({ finding, headline: expect.stringMatching(headline) });
  });

  it('claims nothing when calls only make the disengaged vanish', async () => {
    const found = await audit(
      program({ engaged: () => 0.5, lost: ({ state, called }) => 0.4 * called * (1 - state) }),
    );
    expect(found.listedEffect.low).toBeGreaterThan(0.05);
    expectNear(found.missing.difference, 0.2, 0.02);
    expect(holds(found.missing.bounds, 0)).toBe(true);
    expect(found.verdict.finding).toBe('not-shown');
  });

  it('gives no bounds where results go missing alike', async () => {
    const { missing, verdict } = await audit(program({ lost: () => 0.15 }));
    expect([missing.bounds, verdict.finding]).toEqual([null, 'helped']);
  });

  it('leaves out, and counts, what carries no comparison', async () => {
    const call = ({ period }) => (period < 2 ? 0 : 0.3);
    const [logged, unlogged] = await Promise.all(
      [true, false].map((logged) => audit(program({ people: 200, call, logged }))),
    );
    expect(logged.overlap).toMatchObject({ certain: 400, trimmed: 0, comparisons: 1200 });
    expect(unlogged.overlap).toMatchObject({ certain: 0, trimmed: 400, estimated: 1200 });
  });

  it('keeps to the periods and sites asked for', async () => {
    const engaged = ({ person, period, called }) =>
      0.3 + 0.5 * called * +(person % 2 === 1 && period >= 4);
    const site = byPerson(600, (person) => ['North', 'South'][person % 2]);
    const found = await audit(program({ engaged }), {
      site,
      onlySites: ['South'],
      start: 4,
      end: 7,
    });
    expectNear(found.listedEffect, 0.5, 0.04);
    expect(found.overlap.transitions).toBe(900);
    expect(found.coverage).toMatchObject({ from: '5', to: '7', dataCutoff: '8', people: 300 });
  });

  it('takes a sample of a large program, and still counts everyone', async () => {
    const features = [category('side', 900, (p) => (p < 300 ? 'left' : 'right'))];
    const engaged = ({ person, called }) => 0.2 + 0.6 * called * +(person < 300);
    const found = await auditWith({}, program({ people: 900, features, engaged }), {}, {}, 2700);
    expect([found.coverage.sample, found.overlap.people, found.operations.people.enrolled]).toEqual(
      [300, 300, 900],
    );
    expect(found.equity[0].groups[0].people).toBe(300);
    expectNear(found.equity[0].groups[0].per100Calls, 60, 5);
    expect(found.warnings[0]).toMatch(/random sample of 300 of the 900/);
  });
});

describe('data that can show nothing', () => {
  const halved = program();
  halved.history.propensity.forEach((chance, row, all) => (all[row] = chance / 2));

  it.each([
    ['no calls', program({ call: () => 0 }), /no calls/],
    ['few people', program({ people: 15, periods: 40 }), /too few people: 15/],
    ['few calls', program({ call: () => 0.002 }), /too few calls/],
    ['all called', program({ call: () => 1, logged: false }), /no overlap/],
    ['a logged rule', program({ call: ({ state }) => 1 - state }), /no overlap/],
    [
      'a rule on the state',
      program({ call: ({ state }) => 1 - state, logged: false }),
      /no overlap/,
    ],
    [
      'a rule on the period',
      program({ call: ({ period }) => period % 2, logged: false }),
      /no overlap/,
    ],
    [
      'a rule on a feature',
      program({
        features: [category('side', 600, (p) => 'ab'[p % 2])],
        call: ({ person }) => person % 2,
        logged: false,
      }),
      /no overlap/,
    ],
    ['wrong propensities', halved, /do not match the actions/],
  ])('names the cause for %s, and gives no number', async (_, cohort, cause) => {
    const found = await audit(cohort);
    expect(found).toMatchObject({
      callEffect: null,
      listedEffect: null,
      effects: [],
      obstacle: expect.stringMatching(cause),
    });
    expect(found.verdict.finding).toBe('unknown');
  });

  it('refuses an audit that could point to a person, or has no periods', async () => {
    await expect(audit(program({ people: 9 }))).rejects.toThrow(/too few people/);
    await expect(audit(program({ periods: 1 }))).rejects.toThrow(/no period to audit/);
    await expect(audit(program(), { start: 8 })).rejects.toThrow(/runs from 0 to 8/);
  });
});
