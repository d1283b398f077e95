import { portion } from '../contracts/learner.js';
import type { Options, OptionValues } from '../contracts/options.js';
import type { Planner } from '../contracts/planner.js';
import { Random } from '../numeric/random.js';
import { takeCourse } from './ddlpo/course.js';
import { objectionToChooser, PPO_OPTIONS } from './ddlpo/options.js';
import { continuousPopulation, discretePopulation } from './ddlpo/population.js';
import type { Population } from './ddlpo/population.js';
import { profilesOf } from './ddlpo/profiles.js';
import { ESTIMATORS } from './ddlpo/shaping.js';
import { skillFromPolicy, skillToPolicy } from './ddlpo/skill.js';
import { shortfallWarnings, traineesOf } from './ddlpo/trainees.js';
import type { Trainees } from './ddlpo/trainees.js';
import { valueByPolicy } from './ddlpo/valuation.js';

export const PRICE_DECAY = 0.99;

export const REWARDS = {
  linear: (level: number) => level,
  saturating: (level: number) => Math.min(2 * level, 1),
  exponential: (level: number) => Math.min(Math.expm1(level), 1),
};

const OPTIONS = {
  ...PPO_OPTIONS,
  optIn: {
    kind: 'number',
    default: 0.8,
    min: 0.1,
    max: 1,
    description: "In pretraining, the share of the program's places that are taken.",
  },
  fineTuning: {
    kind: 'integer',
    default: 0,
    min: 0,
    max: 2000,
    description:
      'Above 0, it starts from the policy of the model being replaced, and practises for this many epochs on the people who are there now.',
  },
  states: {
    kind: 'choice',
    default: 'discrete',
    choices: ['discrete', 'continuous'],
    description: 'Whether the states are all there is, or marks on a continuous scale from 0 to 1.',
  },
  reward: {
    kind: 'choice',
    default: 'linear',
    choices: ['linear', 'saturating', 'exponential'],
    description: 'What a continuous state s is worth: s, min(2s, 1) or min(exp(s) − 1, 1).',
  },
  shaping: {
    kind: 'choice',
    default: 'isotonic',
    choices: [...ESTIMATORS, 'none'],
    description: 'How a continuous scale is stretched, so that reward is linear in it.',
  },
} as const satisfies Options;

function populationOf(
  { arms, states }: Trainees,
  options: OptionValues<typeof OPTIONS>,
): Population {
  const discrete = discretePopulation(arms, states);
  if (options.states === 'discrete') return discrete;
  return continuousPopulation(profilesOf(arms), discrete.levels, REWARDS[options.reward]);
}

/** PreFeRMAB, of "A Pretrained Flexible Model for Restless Multi-armed Bandits", algorithms 1 to 3. */
export const prefermab: Planner<typeof OPTIONS> = {
  name: 'prefermab',
  description:
    'Pretrains one policy for people who join and leave, which later models can fine-tune. It can treat engagement as a continuous scale.',
  options: OPTIONS,
  advanced: true,
  severalActions: true,
  needs: ['transitions'],
  ground: 'ranked',

  objection(brief) {
    const { reward, states } = brief.options;
    if (reward === 'linear' || states === 'continuous') return objectionToChooser(brief);
    return `the reward ${reward} is for continuous states; set states to continuous, or reward to linear`;
  },

  async train(practice) {
    const { options, previous, onProgress } = practice;
    const { fineTuning, states, shaping } = options;
    const random = new Random(practice.seed, 'prefermab');
    const course = {
      ...practice,
      ...options,
      random,
      priceDecay: PRICE_DECAY,
      shaping: states === 'continuous' && shaping !== 'none' ? shaping : undefined,
    };
    const inherited = fineTuning > 0 && previous ? skillFromPolicy(previous) : undefined;
    const split = inherited ? 0 : options.epochs / (options.epochs + fineTuning);

    const pretrained = inherited
      ? { skill: inherited, curve: [] }
      : await takeCourse(populationOf(traineesOf(practice, 'anyone', random), options), {
          ...course,
          stage: 'pretraining',
          onProgress: portion(onProgress, 0, split),
        });
    const present = traineesOf(practice, 'present', random);
    const { skill, curve } = await takeCourse(populationOf(present, options), {
      ...course,
      stage: 'fine-tuning',
      start: pretrained.skill,
      epochs: fineTuning,
      optIn: 1,
      onProgress: portion(onProgress, split, 1),
    });

    // The exact planner knows only the linear reward, so it can judge no other.
    const warnings =
      options.reward === 'linear'
        ? shortfallWarnings(present, skill, options.chooseBy, practice)
        : [];
    if (fineTuning > 0 && !inherited) {
      warnings.push(
        'There was no earlier prefermab policy for these actions to fine-tune, so one was pretrained first.',
      );
    }
    return { policy: skillToPolicy(skill), curve: [...pretrained.curve, ...curve], warnings };
  },

  value: (situation) => valueByPolicy(situation, situation.options.chooseBy),
};
