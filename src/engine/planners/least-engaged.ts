import { UNKNOWN } from '../cohort/history.js';
import type { Planner } from '../contracts/planner.js';

/** At a half, no past can outweigh the latest of two states. */
const FADE = 0.5;
const UNKNOWN_ENGAGEMENT = 0.5;

export const leastEngaged: Planner = {
  name: 'least-engaged',
  description: 'Calls those who have listened least, counting recent periods most.',
  options: {},
  needs: [],
  ground: 'least-engaged',

  value({ cohort: { ids, history, stateCount }, period }) {
    const values = new Float64Array(ids.length);
    const byState = new Float64Array(ids.length * stateCount);
    const after = (engagement: number, state: number): number =>
      FADE * engagement + ((1 - FADE) * state) / (stateCount - 1);

    for (let person = 0; person < ids.length; person++) {
      let before = UNKNOWN_ENGAGEMENT;
      let engagement = UNKNOWN_ENGAGEMENT;
      for (let row = history.start[person]; row < history.start[person + 1]; row++) {
        if (history.state[row] === UNKNOWN || history.period[row] >= period) continue;
        engagement = after(engagement, history.state[row]);
        if (history.period[row] < period - 1) before = engagement;
      }
      values[person] = 1 - engagement;
      for (let state = 0; state < stateCount; state++) {
        byState[person * stateCount + state] = 1 - after(before, state);
      }
    }
    return { values, byState, warnings: [] };
  },
};
