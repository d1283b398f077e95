import { portion } from '../../contracts/learner.js';
import type { Learned, Learner, Lesson } from '../../contracts/learner.js';
import type { DynamicsModel, ModelParts } from '../../contracts/model.js';
import { resolveOptions } from '../../contracts/options.js';
import type { Options } from '../../contracts/options.js';
import { hierarchical } from '../hierarchical.js';
import { twoStage } from '../two-stage.js';
import { learnNetwork } from './learn.js';
import type { Recipe } from './learn.js';
import { NetworkModel } from './model.js';
import type { NetworkSettings } from './options.js';

/** A calibrated model with its default options, fitted in the first half of the progress if need be. */
export async function baseFor(
  learner: Learner<Options, DynamicsModel>,
  lesson: Omit<Lesson, 'options'>,
): Promise<Learned<DynamicsModel>> {
  const isBase = (learned: Learned): learned is Learned<DynamicsModel> =>
    learned.model.method === learner.name;
  return (
    lesson.earlier?.find(isBase) ??
    learner.learn({
      ...lesson,
      options: resolveOptions(learner),
      onProgress: portion(lesson.onProgress, 0, 0.5),
    })
  );
}

/** Trains a network for decisions on top of a calibrated model. */
export async function learnOnBase(
  learner: Learner<Options, DynamicsModel>,
  lesson: Lesson<NetworkSettings>,
  recipe: Omit<Recipe, 'base'>,
): Promise<Learned<DynamicsModel>> {
  const base = await baseFor(learner, lesson);
  const onProgress = portion(lesson.onProgress, 0.5, 1);
  return learnNetwork({ ...lesson, onProgress }, { ...recipe, base });
}

export function restoreOnBase(parts: ModelParts): DynamicsModel {
  return NetworkModel.restore(parts, (base) =>
    (base.method === hierarchical.name ? hierarchical : twoStage).restore(base),
  );
}
