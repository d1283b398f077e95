import type { Planner } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';
import { takeCourse } from './ddlpo/course.js';
import { objectionToChooser, PPO_OPTIONS } from './ddlpo/options.js';
import { discretePopulation } from './ddlpo/population.js';
import { skillToPolicy } from './ddlpo/skill.js';
import { shortfallWarnings, traineesOf } from './ddlpo/trainees.js';
import { valueByPolicy } from './ddlpo/valuation.js';

/** Killian, Xu, Biswas and Tambe, "Restless and Uncertain" (2022), algorithms 1 and 2. */
export const ddlpo: Planner<typeof PPO_OPTIONS> = {
  name: 'ddlpo',
  description:
    "Learns whom to call, and the price of the budget, by reinforcement learning on the model's simulation of the program.",
  options: PPO_OPTIONS,
  advanced: true,
  severalActions: true,
  needs: ['transitions'],
  ground: 'ranked',
  objection: objectionToChooser,

  async train(practice) {
    const { options } = practice;
    const random = new Random(practice.seed, 'ddlpo');
    const trainees = traineesOf(practice, 'present', random);
    const population = discretePopulation(trainees.arms, trainees.states);
    const course = { ...practice, ...options, stage: 'ddlpo', random };
    const { skill, curve } = await takeCourse(population, course);
    const warnings = shortfallWarnings(trainees, skill, options.chooseBy, practice);
    return { policy: skillToPolicy(skill), curve, warnings };
  },

  value: (situation) => valueByPolicy(situation, situation.options.chooseBy),
};
