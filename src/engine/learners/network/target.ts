import type { Arms } from '../../bandit/arms.js';
import type { Learned, Lesson } from '../../contracts/learner.js';
import type { DynamicsModel } from '../../contracts/model.js';
import { hierarchical } from '../hierarchical.js';
import type { Objective } from '../objectives/objective.js';
import { smoothedCounts } from '../objectives/prediction.js';
import { twoStage } from '../two-stage.js';
import { learnOnBase } from './base.js';
import type { NetworkSettings } from './options.js';

export const target = {
  kind: 'choice',
  default: 'posterior',
  choices: ['posterior', 'counts'],
  description:
    "The transitions taken as true: the hierarchical model's posterior, or the papers' smoothed " +
    'counts, by which all who rarely listen seem to gain from a call.',
} as const;

/** Trains a network for decisions against an estimate of each person's true transitions. */
export function learnTowardTarget(
  method: string,
  lesson: Lesson<NetworkSettings & { target: (typeof target.choices)[number] }>,
  objectiveFor: (target: Arms, heldOut: boolean) => Objective,
): Promise<Learned<DynamicsModel>> {
  const posterior = lesson.options.target === 'posterior';
  return learnOnBase(posterior ? hierarchical : twoStage, lesson, {
    method,
    grain: 'person',
    seesPast: posterior,
    objective: ({ baseArms, counts, population, heldOut }) =>
      objectiveFor(posterior ? baseArms : smoothedCounts(counts, population), heldOut),
  });
}
