import { armSize } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { spellsOf } from '../../cohort/covariates.js';
import { fitEncoding } from '../../cohort/encoding.js';
import { fitTenure } from '../../cohort/tenure.js';
import { transitionsOf } from '../../cohort/transitions.js';
import type { Learned, Lesson } from '../../contracts/learner.js';
import type { DynamicsModel } from '../../contracts/model.js';
import { initialNetwork } from '../../neural/network.js';
import { loadBackend } from '../../neural/tensorflow.js';
import type { Batch } from '../../neural/trainer.js';
import { trainNetwork } from '../../neural/training-loop.js';
import { Random } from '../../numeric/random.js';
import type { Objective } from '../objectives/objective.js';
import { countTransitions, populationArm } from '../objectives/prediction.js';
import { batchOf } from './head.js';
import { inputWidth } from './inputs.js';
import { NetworkModel, prepare } from './model.js';
import type { Design } from './model.js';
import type { NetworkSettings } from './options.js';
import { splitIntoPanels } from './panels.js';
import type { Grain, Panel } from './panels.js';

/** A panel with what its objective may draw on. */
export interface Material extends Panel {
  /** Each arm's observed transitions, and everyone's as chances. */
  readonly counts: Arms;
  readonly population: Arms;
  /** The base model's prediction of each arm, where there is a base model. */
  readonly baseArms: Arms;
  readonly heldOut: boolean;
}

/** What sets one network learner apart from the others. */
export interface Recipe {
  readonly method: string;
  readonly grain: Grain;
  /** A calibrated model, fitted first. */
  readonly base?: Learned<DynamicsModel>;
  /** Whether the network starts from the base model's arms, rather than the population's. */
  readonly adjustsBase?: boolean;
  readonly seesPast?: boolean;
  objective(material: Material): Objective;
}

export async function learnNetwork(
  { cohort, options, seed, onProgress }: Lesson<NetworkSettings>,
  recipe: Recipe,
): Promise<Learned<DynamicsModel>> {
  const { method, base } = recipe;
  const { stateCount } = cohort;
  const transitions = transitionsOf(cohort);
  const population = populationArm(transitions, stateCount);
  const sight = {
    encoding: fitEncoding(spellsOf(cohort)),
    tenure: fitTenure(cohort, transitions),
    past: recipe.seesPast ?? false,
  };
  const anchor = recipe.adjustsBase ? 'base' : [...population.transitions];
  const design: Design = { method, stateCount, sight, anchor };

  const batch = (panel: Panel, heldOut: boolean): Batch => {
    const counts = countTransitions(
      panel.transitions,
      panel.arm,
      panel.moments.person.length,
      stateCount,
    );
    const baseArms = base?.model.transitions(panel.cohort, panel.moments);
    const prepared = prepare(design, panel.cohort, panel.moments, baseArms);
    const objective = recipe.objective({
      ...panel,
      counts,
      population,
      baseArms: baseArms ?? population,
      heldOut,
    });
    return batchOf(prepared.inputs, stateCount, prepared.anchor, objective);
  };
  // Every stage draws the same split, so a second validates on people whom the first held out.
  const panels = splitIntoPanels(cohort, sight, recipe.grain, options, new Random(seed, 'panels'));
  const random = new Random(seed, method);
  const hidden = new Array<number>(options.hiddenLayers).fill(options.hiddenUnits);
  const start = initialNetwork([inputWidth(sight), ...hidden, armSize(stateCount)], random);

  const { network, curve } = await trainNetwork(start, {
    ...options,
    stage: method,
    weightDecay: options.shrinkage / Math.max(1, transitions.row.length),
    training: panels.training.map((panel) => batch(panel, false)),
    validation: panels.validation.map((panel) => batch(panel, true)),
    random,
    onProgress,
  });
  return {
    model: new NetworkModel(design, network, base?.model),
    curve: [...(base?.curve ?? []), ...curve],
    warnings: base?.warnings ?? [],
    backend: (await loadBackend()).description,
  };
}
