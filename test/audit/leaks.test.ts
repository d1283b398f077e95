import { describe, expect, it } from 'vitest';
import { CALLING, DYNAMICS, HONEST, LEAKY, leakyProgram } from '../../bench/leaky-programs.js';
import { leaksIn } from '../../src/engine/validity/leaks.js';
import { audit } from '../../src/engine/workflows/audit.js';
import { compare } from '../../src/engine/workflows/compare.js';
import { train } from '../../src/engine/workflows/train.js';

const DESIGN = { people: 600, weeks: 8, calling: 'the lapsed', dynamics: 'steady', seed: 1 };
const leaked = (cohort) => leaksIn(cohort).map(({ name }) => name);

describe.each([true, false])('with propensities logged: %s', (logged) => {
  it('finds columns that restate the calls or the states', () => {
    const names = [
      'currently_engaged',
      'last_call_result',
      'number_of_calls',
      'weeks_listened',
      'weeks_listened_half_blank',
      'weeks_since_call',
    ];
    const columns = Object.fromEntries(names.map((name) => [name, LEAKY[name]]));
    const design = { ...DESIGN, calling: 'at random', logged };
    expect(leaked(leakyProgram(design, { ...HONEST, ...columns }))).toEqual(names);
  });

  it.each(Object.keys(CALLING))(
    'keeps confounders and predictors when staff call %s',
    (calling) => {
      for (const dynamics of Object.keys(DYNAMICS)) {
        expect(leaked(leakyProgram({ ...DESIGN, calling, dynamics, logged }, HONEST))).toEqual([]);
      }
    },
  );
});

it('blames no feature for propensities that are wrong for everyone', () => {
  const cohort = leakyProgram({ ...DESIGN, calling: 'by a feature', logged: true }, HONEST);
  cohort.history.propensity.fill(0.05);
  expect(leaked(cohort)).toEqual([]);
});

describe('a workflow gives what it would without the leak, and names it', () => {
  const { risk } = HONEST;
  const design = { ...DESIGN, people: 300, logged: true };
  const clean = leakyProgram(design, { risk });
  const leaky = leakyProgram(design, { risk, weeks_listened: LEAKY.weeks_listened });
  const settings = { budget: 30, method: 'hierarchical', methods: ['hierarchical'] };

  it.each([
    ['audit', (cohort) => audit(cohort), 'effects'],
    ['train', async (cohort) => (await train(cohort, settings)).report, 'evaluation'],
    ['compare', (cohort) => compare(cohort, settings), 'verdict'],
  ])('%s', async (_, run, figures) => {
    const [expected, found] = [await run(clean), await run(leaky)];
    expect(found[figures]).toEqual(expected[figures]);
    expect(found.warnings).toEqual([
      expect.stringContaining('"weeks_listened" is left out'),
      ...expected.warnings,
    ]);
  });
});
