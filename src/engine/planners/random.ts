import type { Planner } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';

export const random: Planner = {
  name: 'random',
  description: 'Gives every eligible person the same chance.',
  options: {},
  severalActions: true,
  needs: [],
  ground: 'random',

  value({ cohort, period, seed }) {
    const lots = new Random(seed, 'lottery', period);
    const values = new Float64Array(cohort.ids.length).map(() => lots.uniform());
    return { values, warnings: [] };
  },
};
