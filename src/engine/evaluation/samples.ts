import type { Sample } from './importance.js';
import type { Log } from './log.js';

/**
 * Cuts each history into runs of `horizon` consecutive periods, which stand in for the several
 * trajectories that CWPDIS needs. At a horizon of 1 this is the one-step form. Weights are normalised
 * over everyone: normalising per person, as in the dissertation's B.2, is biased on short histories.
 * The value is a discounted mean reward per period, and a row's group is its step in its run.
 */
export function sampleOf(log: Log, horizon: number, discount: number): Sample {
  const previous = new Int32Array(log.row.length).fill(-1);
  const group = new Int32Array(log.row.length);
  let steps = 1;
  for (let i = 1; i < group.length; i++) {
    const follows = log.person[i] === log.person[i - 1] && log.period[i] === log.period[i - 1] + 1;
    if (!follows || group[i - 1] + 1 === horizon) continue;
    previous[i] = i - 1;
    group[i] = group[i - 1] + 1;
    steps = Math.max(steps, group[i] + 1);
  }
  const discounts = Float64Array.from({ length: steps }, (_, step) => discount ** step);
  const total = discounts.reduce((a, b) => a + b);
  const { action, propensity, reward } = log;
  return {
    action,
    propensity,
    reward,
    previous,
    group,
    groupWeights: discounts.map((d) => d / total),
  };
}
