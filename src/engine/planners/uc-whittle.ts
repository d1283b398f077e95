import type { Region } from '../bandit/confidence.js';
import { highestIndices, mostValuableArms } from '../bandit/optimism.js';
import { whittleIndices } from '../bandit/whittle.js';
import type { Planner, Situation } from '../contracts/planner.js';
import { Standing } from '../selection/eligibility.js';
import type { Experience } from './online/experience.js';
import { valueFromRegions, width } from './online/optimistic.js';

const PRICE_UPDATES = 2;

const options = {
  form: {
    kind: 'choice',
    default: 'value',
    choices: ['value', 'penalty'],
    description:
      "What is taken at its most hopeful: each person's future engagement, or the index itself.",
  },
  width,
} as const;

/**
 * The paper prices a call at the lowest index that its last episode called. Nothing is kept from one
 * list to the next here, so that update is repeated from a price of 0.
 */
function valueIndices(
  region: Region,
  { people, now }: Experience,
  { standing, budget, discount }: Omit<Situation, 'options'>,
): Float64Array {
  const indicesAt = (price: number): Float64Array =>
    whittleIndices(mostValuableArms(region, discount, price), { discount }).indices;
  let indices = indicesAt(0);
  if (region.centre.stateCount === 2) return indices;

  const share = budget / standing.filter((code) => code === Standing.outranked).length;
  for (let update = 0; update < PRICE_UPDATES; update++) {
    const rivals = now(indices).filter((_, i) => standing[people[i]] === Standing.outranked);
    const calls = Math.max(1, Math.round(share * rivals.length));
    indices = indicesAt(calls < rivals.length ? rivals.sort()[rivals.length - calls] : 0);
  }
  return indices;
}

/** UCWhittle (Wang, Xu, Taneja and Tambe, "Optimistic Whittle Index Policy"). */
export const ucWhittle: Planner<typeof options> = {
  name: 'uc-whittle',
  description:
    'Learns each person from their own history alone, and hopes for the best of what is not yet known. It suits few people over hundreds of periods.',
  options,
  advanced: true,
  needs: [],
  ground: 'ranked',

  value: (situation) =>
    valueFromRegions(situation, (region, experience) =>
      situation.options.form === 'value'
        ? valueIndices(region, experience, situation)
        : highestIndices(region, situation.discount),
    ),
};
