import type { Planner } from '../contracts/planner.js';

export const roundRobin: Planner = {
  name: 'round-robin',
  description: 'Calls those who have waited longest, starting with those never listed.',
  options: {},
  needs: [],
  ground: 'turn',

  value({ cohort: { ids, history }, period }) {
    const beforeAll = history.period.reduce((a, b) => Math.min(a, b), period - 1) - 1;
    const values = new Float64Array(ids.length).map((_, person) => {
      let lastListed = beforeAll;
      for (let row = history.start[person]; row < history.start[person + 1]; row++) {
        if (history.action[row] > 0 && history.period[row] < period)
          lastListed = history.period[row];
      }
      return period - 1 - lastListed;
    });
    return { values, warnings: [] };
  },
};
