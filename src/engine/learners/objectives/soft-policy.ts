import type { Arms } from '../../bandit/arms.js';
import { softTopK, softTopKGradient } from '../../bandit/soft-top-k.js';
import { whittleGradient } from '../../bandit/whittle-gradient.js';
import { whittleIndices } from '../../bandit/whittle.js';
import type { Goal } from '../../contracts/learner.js';
import { dot } from '../../numeric/linear.js';
import { mean } from '../../numeric/statistics.js';
import type { Objective } from './objective.js';

/** Keeps the spread above 0 when every index is the same. */
const LEAST_SPREAD = 1e-3;

export interface Softness extends Goal {
  /** τ, in standard deviations of the indices. */
  readonly temperature: number;
}

/** Occasions on which a call could be made. */
export interface Decisions {
  /** Each one's place among the indices: arm × S + state. */
  readonly slot: Int32Array;
  /** The decisions that compete for one budget. */
  readonly rounds: readonly Int32Array[];
}

/** Judges a policy by its chance of a call at each decision. Higher is better. */
export type Judge = (chances: Float64Array) => { value: number; gradient(): Float64Array };

/** Indices in standard deviations from their mean, so that no loss gains by inflating them. */
export function standardIndices(
  arms: Arms,
  discount: number,
): { scores: Float64Array; gradient(upstream: Float64Array): Float64Array } {
  const { indices } = whittleIndices(arms, { discount });
  const centre = mean(indices);
  const centred = indices.map((index) => index - centre);
  const spread = Math.sqrt(dot(centred, centred) / indices.length + LEAST_SPREAD ** 2);
  const scores = centred.map((index) => index / spread);
  return {
    scores,
    gradient(upstream) {
      const shift = mean(upstream);
      const stretch = dot(upstream, scores) / scores.length;
      const inIndices = upstream.map((slope, i) => (slope - shift - stretch * scores[i]) / spread);
      return whittleGradient(arms, { discount }, indices, inIndices);
    },
  };
}

/** Minus the judge's value of the soft Whittle policy: arms → indices → soft top-k → value. */
export function policyLoss(
  { slot, rounds }: Decisions,
  judge: Judge,
  softness: Softness,
): Objective {
  const { discount, budgetShare, temperature } = softness;
  // Work space for one round, as views that are made once for each size of round.
  const spaces = new Map(
    [...new Set(rounds.map(({ length }) => length))].map((length) => [
      length,
      [new Float64Array(length), new Float64Array(length)],
    ]),
  );
  const eachRound = (work: (round: Int32Array, a: Float64Array, b: Float64Array) => void): void => {
    for (const round of rounds) {
      const [a, b] = spaces.get(round.length) ?? [];
      work(round, a, b);
    }
  };

  return (arms) => {
    const standard = standardIndices(arms, discount);
    const chances = new Float64Array(slot.length);
    eachRound((round, scores, soft) => {
      for (let k = 0; k < round.length; k++) scores[k] = standard.scores[slot[round[k]]];
      softTopK(scores, budgetShare * round.length, temperature, soft);
      for (let k = 0; k < round.length; k++) chances[round[k]] = soft[k];
    });
    const judged = judge(chances);

    const gradient = (): Float64Array => {
      const inChances = judged.gradient();
      const inScores = new Float64Array(standard.scores.length);
      eachRound((round, soft, slopes) => {
        for (let k = 0; k < round.length; k++) {
          soft[k] = chances[round[k]];
          slopes[k] = -inChances[round[k]];
        }
        softTopKGradient(soft, temperature, slopes, slopes);
        for (let k = 0; k < round.length; k++) inScores[slot[round[k]]] += slopes[k];
      });
      return standard.gradient(inScores);
    };
    return { value: -judged.value, gradient };
  };
}
