import { batchesOfPeople } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import type { Situation, Valuation } from '../../contracts/planner.js';
import { Random } from '../../numeric/random.js';
import { competes } from '../../selection/eligibility.js';
import { outlook, valuationOf } from '../lagrangian.js';
import { priceFor, worthsAt } from './act.js';
import type { Chooser } from './act.js';
import { describe, profilesOf } from './profiles.js';
import { skillFromPolicy } from './skill.js';
import { someOf } from './trainees.js';

/** The price is set on a sample of this many of the eligible, with their share of the budget. */
const PRICING_SAMPLE = 5000;

/** Values everyone in every state by a trained policy. An unseen state is averaged over. */
export function valueByPolicy(situation: Situation, chooser: Chooser): Valuation {
  const { cohort, policy, standing, costs, budget, seed, period } = situation;
  if (!policy) throw new Error('The planner has not been trained.');
  const { networks, lens } = skillFromPolicy(policy);
  const acting = { networks, chooser, costs };
  const { arms, belief } = outlook(situation);
  const profiles = profilesOf(arms);
  const size = arms.stateCount;
  const levels = Array.from({ length: size }, (_, state) => state / (size - 1));

  const eligible = positionsWhere(standing.length, (person) => competes(standing[person]));
  const sample = someOf(eligible, PRICING_SAMPLE, new Random(seed, 'pricing', period));
  const expected = Array.from(sample, (person) =>
    levels.reduce((soFar, level, state) => soFar + level * belief[person * size + state], 0),
  );
  const theirs = (budget * sample.length) / eligible.length;
  const price = priceFor(describe(profiles, sample, expected, lens), theirs, acting);

  const table = new Float64Array(belief.length * costs.length);
  // The critic's worths are in typical effects on the next period; the actor's only rank.
  const scale = chooser === 'probability' ? 1 : situation.discount * lens.unit;
  for (const people of batchesOfPeople(cohort)) {
    const who = new Int32Array(people.length * size).map(
      (_, row) => people[Math.floor(row / size)],
    );
    const where = new Float64Array(who.length).map((_, row) => levels[row % size]);
    const worths = worthsAt(price, describe(profiles, who, where, lens), acting);
    table.set(
      worths.map((worth) => scale * worth),
      people[0] * size * costs.length,
    );
  }
  return valuationOf(table, belief, size);
}
