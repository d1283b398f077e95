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

/**
 * Fits a calibrated model with its default options, unless that is already done, and then trains a
 * network for decisions on top of it.
 */
export async function learnOnBase(
  learner: Learner<Options, DynamicsModel>,
  lesson: Lesson<NetworkSettings>,
  recipe: Omit<Recipe, 'base'>,
): Promise<Learned<DynamicsModel>> {
  const isBase = (learned: Learned): learned is Learned<DynamicsModel> =>
    learned.model.method === learner.name;
  const base =
    lesson.earlier?.find(isBase) ??
    (await learner.learn({
      ...lesson,
      options: resolveOptions(learner),
      onProgress: portion(lesson.onProgress, 0, 0.5),
    }));
  const onProgress = portion(lesson.onProgress, 0.5, 1);
  return learnNetwork({ ...lesson, onProgress }, { ...recipe, base });
}

export function restoreOnBase(parts: ModelParts): DynamicsModel {
  return NetworkModel.restore(parts, (base) =>
    (base.method === hierarchical.name ? hierarchical : twoStage).restore(base),
  );
}
