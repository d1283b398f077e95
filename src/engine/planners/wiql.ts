import type { Planner } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';
import { periodsSoFar, valueFromExperience } from './online/experience.js';
import type { Experience } from './online/experience.js';
import { random } from './random.js';

/** Q(s, call) − Q(s, none), by Q-learning over each person's history with steps of 1/(1 + visits). */
function advantages({ counts, people, transitions }: Experience, discount: number): Float64Array {
  const { stateCount: size } = counts;
  const { person, from, action, to } = transitions;
  // Shape [person][state][action].
  const q = new Float64Array(2 * people.length * size);
  const visits = new Int32Array(q.length);
  for (let i = 0; i < person.length; i++) {
    const taken = 2 * (person[i] * size + from[i]) + action[i];
    const next = 2 * (person[i] * size + to[i]);
    const target = to[i] / (size - 1) + discount * Math.max(q[next], q[next + 1]);
    q[taken] += (target - q[taken]) / (1 + ++visits[taken]);
  }
  return new Float64Array(q.length / 2).map((_, slot) => q[2 * slot + 1] - q[2 * slot]);
}

/** WIQL (Biswas, Aggarwal, Varakantham and Tambe). With N people, list t is random with chance N/(N + t). */
export const wiql: Planner = {
  name: 'wiql',
  description:
    "A baseline for uc-whittle: Q-learning on each person's own history. Most lists are random until there have been as many periods as people.",
  options: {},
  advanced: true,
  needs: [],
  ground: 'ranked',

  value(situation) {
    const { cohort, period, discount, seed } = situation;
    const people = cohort.ids.length;
    const exploring = people / (people + periodsSoFar(situation));
    if (new Random(seed, 'wiql', period).chance(exploring))
      return { ...random.value(situation), lottery: true };
    return valueFromExperience(situation, (experience) => advantages(experience, discount));
  },
};
