import { emptyMultiArms } from '../../bandit/multi-arms.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import type { Random } from '../../numeric/random.js';
import type { Domain } from '../domain.js';

/**
 * Uniform chances of being engaged next, shape [action][from]. One that should be the lower of a pair
 * and is not becomes a uniform share of the other, so that a call and being engaged both help.
 */
function orderedChances(random: Random): number[] {
  const under = (chance: number, limit: number): number =>
    chance > limit ? limit * random.uniform() : chance;
  const kept = random.uniform();
  const stays = under(random.uniform(), kept);
  const wonBack = under(random.uniform(), kept);
  const returns = under(random.uniform(), Math.min(stays, wonBack));
  return [returns, stays, wonBack, kept];
}

/** Wang, Xu, Taneja and Tambe, "Optimistic Whittle Index Policy", section 7.1 and appendix F.2. */
function marginDomain(name: string, description: string, low: number, high: number): Domain {
  return {
    name,
    description,
    costs: CALLS_ONLY,
    people: 8,
    budget: 3,
    discount: 0.9,
    world(people, random) {
      const truth = emptyMultiArms(people, 2, 2);
      for (let arm = 0; arm < people; arm++) {
        const engaged = orderedChances(random).map((share) => low + (high - low) * share);
        truth.chances.set(
          engaged.flatMap((chance) => [1 - chance, chance]),
          8 * arm,
        );
      }
      return { truth, states: new Int8Array(people).map(() => random.integer(2)) };
    },
  };
}

export const wideMargin = marginDomain(
  'wide-margin',
  'Made-up people who differ widely, and all gain from a call.',
  0,
  1,
);

export const thinMargin = marginDomain(
  'thin-margin',
  'Made-up people who are hard to tell apart: every chance of being engaged is from 20% to 40%.',
  0.2,
  0.4,
);
