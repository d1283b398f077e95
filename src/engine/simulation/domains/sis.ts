import { partOf, uncertainDomain } from './uncertain.js';
import type { Interval } from './uncertain.js';

/** A region's state is how many of its people are well, so there is one state more than this. */
const POPULATION = 49;
const STATES = POPULATION + 1;

const CONTACTS: Interval = [1, 10];
const INFECTIOUSNESS: Interval = [0.5, 0.99];
/** What distancing divides the contacts by, and masks the infectiousness. */
const EFFECT: Interval = [1, 10];

/**
 * The distribution of the next state. The infected recover, while each of the well is infected with
 * chance 1 − exp(−spread × the share now infected).
 */
function fillRow(row: Float64Array, well: number, spread: number): void {
  const exposure = spread * (1 - well / POPULATION);
  const odds = Math.expm1(exposure);
  let binomial = Math.exp(-exposure * well);
  for (let infected = 0; infected <= well; infected++) {
    row[POPULATION - infected] = binomial;
    binomial *= (odds * (well - infected)) / (infected + 1);
  }
}

/** "Restless and Uncertain", appendix C.2. */
export const sis = uncertainDomain({
  name: 'sis',
  description:
    'Made-up regions in an epidemic, with 50 states, which can be sent distancing messages or masks.',
  costs: [0, 1, 2],
  people: 20,
  budget: 16,
  discount: 0.9,
  stateCount: STATES,
  intervals: (_, random) =>
    [CONTACTS, INFECTIOUSNESS, EFFECT, EFFECT].map((whole) => partOf(whole, random)),
  chances([contacts, infectiousness, distancing, masks]) {
    const chances = new Float64Array(3 * STATES * STATES);
    [1, distancing, masks].forEach((effect, action) => {
      for (let well = 0; well < STATES; well++) {
        const row = chances.subarray((action * STATES + well) * STATES);
        fillRow(row, well, (contacts * infectiousness) / effect);
      }
    });
    return chances;
  },
});
