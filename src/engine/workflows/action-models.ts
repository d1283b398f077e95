import { emptyMultiArms, multiRowOffset } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import { armCount, rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { learnerNamed } from '../catalogue.js';
import { seenAsCall } from '../cohort/actions.js';
import type { Cohort } from '../cohort/cohort.js';
import { CALL } from '../cohort/history.js';
import { allTransitions, hasDynamics } from '../contracts/model.js';
import type { DynamicsModel, Model, ModelParts } from '../contracts/model.js';

/** Keeps a ratio of chances finite. */
const LEAST_CHANCE = 1e-9;

/**
 * Each action was learned against doing nothing, so each model has its own idea of that. The call's
 * is kept, and every other action shifts it by the odds ratios that its own model found.
 */
function joinArms(calls: Arms, others: readonly (Arms | undefined)[]): MultiArms {
  const size = calls.stateCount;
  const count = armCount(calls);
  const joined = emptyMultiArms(count, size, CALL + 1 + others.length);
  [undefined, calls, ...others].forEach((own, action) => {
    for (let arm = 0; arm < count; arm++) {
      for (let from = 0; from < size; from++) {
        const [resting, acting] = [rowOffset(size, arm, 0, from), rowOffset(size, arm, 1, from)];
        const row = multiRowOffset(joined, arm, action, from);
        let total = 0;
        for (let to = 0; to < size; to++) {
          const ratio = own
            ? (own.transitions[acting + to] + LEAST_CHANCE) /
              (own.transitions[resting + to] + LEAST_CHANCE)
            : 1;
          total += joined.chances[row + to] =
            (calls.transitions[resting + to] + LEAST_CHANCE) * ratio;
        }
        for (let to = 0; to < size; to++) joined.chances[row + to] /= total;
      }
    }
  });
  return joined;
}

/** `model`, reading every cohort through `view`. */
function through(model: DynamicsModel, view: (cohort: Cohort) => Cohort): DynamicsModel {
  const draw = model.draw?.bind(model);
  return {
    method: model.method,
    stateCount: model.stateCount,
    features: model.features,
    transitions: (cohort, moments) => model.transitions(view(cohort), moments),
    indices: (cohort, moments, discount) => model.indices(view(cohort), moments, discount),
    ...(draw && { draw: (cohort, moments, random) => draw(view(cohort), moments, random) }),
    parts: () => model.parts(),
  };
}

/** One model from a model of each action. An action that has none is taken to do nothing. */
export function joinModels(ofCalls: Model, ofOthers: readonly (Model | null)[]): Model {
  if (!hasDynamics(ofCalls)) return ofCalls;
  const calls = through(ofCalls, (cohort) => seenAsCall(cohort, CALL));
  const features = [ofCalls, ...ofOthers].flatMap((model) => model?.features ?? []);
  return {
    ...calls,
    features: [...new Map(features.map((feature) => [feature.name, feature])).values()],
    actionTransitions: (cohort, moments) =>
      joinArms(
        calls.transitions(cohort, moments),
        ofOthers.map((model, k) => model?.transitions?.(seenAsCall(cohort, CALL + 1 + k), moments)),
      ),
    parts: () => ({ ...calls.parts(), others: ofOthers.map((model) => model?.parts() ?? null) }),
  };
}

export function restoreModel({ others, ...parts }: ModelParts): Model {
  const model = learnerNamed(parts.method).restore(parts);
  return others
    ? joinModels(
        model,
        others.map((one) => one && restoreModel(one)),
      )
    : model;
}

/**
 * The model as a planner of `actionCount` actions may use it. Those that are paused, or were added
 * after it was trained, do nothing.
 */
export function forActions(
  model: Model,
  actionCount: number,
  paused: readonly number[] = [],
): Model {
  if (!hasDynamics(model) || (actionCount === CALL + 1 && !model.actionTransitions)) return model;
  return {
    ...through(model, (cohort) => cohort),
    actionTransitions(cohort, moments) {
      const known = allTransitions(model, cohort, moments);
      if (known.actionCount === actionCount && paused.length === 0) return known;
      const arms = emptyMultiArms(moments.person.length, known.stateCount, actionCount);
      const size = known.stateCount ** 2;
      for (let action = 0; action < actionCount; action++) {
        const like = action < known.actionCount && !paused.includes(action) ? action : 0;
        for (let arm = 0; arm < moments.person.length; arm++) {
          const [to, from] = [
            multiRowOffset(arms, arm, action, 0),
            multiRowOffset(known, arm, like, 0),
          ];
          for (let k = 0; k < size; k++) arms.chances[to + k] = known.chances[from + k];
        }
      }
      return arms;
    },
  };
}
