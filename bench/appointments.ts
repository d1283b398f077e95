import { Random } from '../src/engine/numeric/random.js';

/** What a call adds to the chance of listening next week, for everyone. */
export const TRUE_EFFECT = 0.12;
const WEEKS = 10;

/**
 * Staff mostly call those whose appointment is within 9 days, who listen far less that week whether
 * they are called or not. No propensity is logged.
 */
export function appointmentFiles(people: number, seed = 0): { register: string; history: string } {
  const random = new Random('appointments', seed);
  const register = ['id,age'];
  const history = ['id,period,state,action,Days until visit'];
  for (let person = 0; person < people; person++) {
    register.push(`B${person},${18 + random.integer(20)}`);
    let [state, days] = [random.integer(2), random.integer(42)];
    for (let week = 1; week <= WEEKS; week++) {
      const soon = days <= 9;
      const called = +random.chance(soon ? 0.6 : 0.08);
      history.push([`B${person}`, week, state, week < WEEKS ? called : '', days].join());
      state = +random.chance(0.55 + 0.25 * state - 0.5 * +soon + TRUE_EFFECT * called);
      days = days < 7 ? 7 + random.integer(49) : days - 7;
    }
  }
  return { register: `${register.join('\n')}\n`, history: `${history.join('\n')}\n` };
}
