import type { Batch } from '../../neural/trainer.js';
import { sigmoid } from '../../numeric/statistics.js';

export const HEAD_COUNT = 3;
/** A call's worth varies far less than a person's value, so its weights move, and are trusted, less. */
const GAP_SCALE = 0.3;
/** Log-odds vary far more. */
const FAVOUR_SCALE = 4;
/**
 * The share of its gradient that each other head passes back. They learn from every period and the
 * gap from the rare calls, so in full they would fill the hidden layers with what matters to them alone.
 */
export const SIDE_WEIGHT = 0.03;

/**
 * What the network says of each person. With π the logged chance of a call, the utility of action a
 * is level + (a − π)·gap. So the common quiet periods settle the level, and whatever the level gets
 * wrong is uncorrelated with the action, and stays out of the gap.
 */
export interface Heads {
  readonly level: Float64Array;
  /** The utility of a call less that of none. */
  readonly gap: Float64Array;
  /** The behaviour model: the log-odds of a logged call, over those in the log as a whole. */
  readonly favour: Float64Array;
  readonly chance: Float64Array;
}

/** `usualOdds` is the log-odds of a call in the log as a whole. */
export function headsOf(outputs: Float32Array | Float64Array, usualOdds: number): Heads {
  const count = outputs.length / HEAD_COUNT;
  const [level, gap, favour, chance] = Array.from({ length: 4 }, () => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    level[i] = outputs[i * HEAD_COUNT];
    gap[i] = GAP_SCALE * outputs[i * HEAD_COUNT + 1];
    favour[i] = FAVOUR_SCALE * outputs[i * HEAD_COUNT + 2];
    chance[i] = sigmoid(usualOdds + favour[i]);
  }
  return { level, gap, favour, chance };
}

/** Logged decisions, with what each person's utility should come to. */
export interface Examples {
  readonly actions: ArrayLike<number>;
  readonly propensities: ArrayLike<number>;
  readonly targets: ArrayLike<number>;
}

/**
 * The mean of three terms: half the squared error of the logged action's utility; the behaviour
 * model's cross-entropy; and `caution` times CQL's penalty, log Σ ρ(b)·exp U(b) − U(a), where ρ is
 * the log's overall share of each action.
 */
export function lossOf(
  { actions, propensities, targets }: Examples,
  usualOdds: number,
  caution: number,
): Batch['loss'] {
  const usual = sigmoid(usualOdds);
  return (outputs) => {
    const { level, gap, favour, chance } = headsOf(outputs, usualOdds);
    const count = level.length;
    const gradient = new Float32Array(outputs.length);
    let total = 0;
    for (let i = 0; i < count; i++) {
      const surprise = actions[i] - propensities[i];
      const error = level[i] + surprise * gap[i] - targets[i];
      const odds = usualOdds + favour[i];
      const raised = usual * Math.exp(gap[i]);
      const partition = 1 - usual + raised;
      total += (error * error) / 2;
      total += (1 - propensities[i]) * odds - Math.log(chance[i]);
      total += caution * (Math.log(partition) - actions[i] * gap[i]);

      const gapSlope = error * surprise + caution * (raised / partition - actions[i]);
      gradient[i * HEAD_COUNT] = (SIDE_WEIGHT * error) / count;
      gradient[i * HEAD_COUNT + 1] = (GAP_SCALE * gapSlope) / count;
      gradient[i * HEAD_COUNT + 2] =
        (SIDE_WEIGHT * FAVOUR_SCALE * (chance[i] - propensities[i])) / count;
    }
    return { value: total / count, gradient: () => gradient };
  };
}
