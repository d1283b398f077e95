import { expect, it } from 'vitest';
import { agreementOf } from '../../src/engine/evaluation/health/agreement.js';
import { modelHealth } from '../../src/engine/workflows/model-health.js';
import { train } from '../../src/engine/workflows/train.js';
import { category, holds, program } from './programs.js';

const features = [category('side', 800, (p) => 'ab'[p % 2])];
const usual = ({ person, called }) => 0.4 + 0.3 * called * (person % 2);
const later = (changes) =>
  program({ people: 800, periods: 10, features, engaged: usual, seed: 1, ...changes });
const fit = (engaged) =>
  train(later({ periods: 6, seed: 0, engaged }), { budget: 80, method: 'hierarchical' });
const trained = await fit(usual);

it('finds nothing amiss while the program stays as it was', () => {
  const { retrainingDue, calibration, drift } = modelHealth(later({}), trained);
  expect(retrainingDue).toBe(false);
  expect(calibration.filter(({ unseen }) => unseen).map(({ period }) => period)).toEqual([
    '6',
    '7',
    '8',
    '9',
  ]);
  expect(drift).toMatchObject({ earlier: '2 to 5', later: '6 to 9', features: [{ stability: 0 }] });
});

it('sees the period in which engagement fell away from its predictions', () => {
  const engaged = (moment) => usual(moment) - (moment.period >= 7 ? 0.25 : 0);
  const { retrainingDue, calibration, reasons } = modelHealth(later({ engaged }), trained);
  expect(calibration.slice(-3).map(({ gap }) => holds(gap, -0.25))).toEqual([false, true, true]);
  expect(retrainingDue).toBe(true);
  expect(reasons).toEqual([
    expect.stringMatching(/Lately it predicted/),
    expect.stringMatching(/Engagement has moved/),
  ]);
});

it('sees a change in who is in the program', () => {
  const lost = ({ person, period }) => +(period >= 5 && person % 2 === 0 && person % 8 > 0);
  const { drift, reasons } = modelHealth(later({ lost }), trained);
  // From half and half to one in five.
  expect(drift.features[0].stability).toBeCloseTo(
    0.3 * Math.log(0.5 / 0.2) + 0.3 * Math.log(0.8 / 0.5),
    1,
  );
  expect(reasons.join()).toContain('changed in "side"');
});

it('is due when the model is old, or no longer fits the columns', () => {
  expect(modelHealth(later({ periods: 18 }), trained).reasons).toEqual([
    expect.stringMatching(/last 12 periods/),
  ]);
  expect(modelHealth(later({ features: [] }), trained).reasons).toEqual([
    expect.stringMatching(/needs the column "side"/),
  ]);
});

it("compares two models' lists", async () => {
  const opposite = await fit(({ person, called }) => usual({ person: person + 1, called }));
  const against = (other) => modelHealth(later({}), trained, { other }).agreement;
  expect(against(trained)).toMatchObject({ k: 80, precisionAtK: 1, byChance: 0.1 });
  expect(against(opposite).precisionAtK).toBe(0);
  expect(against(opposite).rankCorrelation).toBeLessThan(-0.5);
});

it('shares ranks between ties', () => {
  const scores = [Float64Array.of(1, 2, 2, 9), Float64Array.of(5, 7, 6, 8)];
  const { rankCorrelation, precisionAtK } = agreementOf(scores, [
    [3, 2],
    [3, 1],
  ]);
  // Ranks 1, 2.5, 2.5, 4 against 1, 3, 2, 4.
  expect(rankCorrelation).toBeCloseTo(4.5 / Math.sqrt(4.5 * 5), 12);
  expect(precisionAtK).toBe(0.5);
  expect(agreementOf([scores[0], new Float64Array(4)], [[3], [0]]).rankCorrelation).toBeNull();
});
