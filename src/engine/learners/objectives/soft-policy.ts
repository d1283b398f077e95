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
  /** Each one's place among the indices: arm × S + state, where states are seen. */
  readonly slot: Int32Array;
  /** The decisions that compete for one budget. */
  readonly rounds: readonly Int32Array[];
}

/** Judges a policy by its chance of a call at each decision. Higher is better. */
export interface Judge {
  value(chances: Float64Array): number;
  /** Of the last value, in the chances. */
  gradient(): Float64Array;
}

/** Scores by slot, and the way back from a gradient in them to one in the arms' transitions. */
export interface Scored {
  readonly scores: Float64Array;
  gradient(upstream: Float64Array): Float64Array;
}

export type Indexer = (arms: Arms, discount: number) => Scored;

const byState: Indexer = (arms, discount) => {
  const { indices } = whittleIndices(arms, { discount });
  return {
    scores: indices,
    gradient: (upstream) => whittleGradient(arms, { discount }, indices, upstream),
  };
};

/** Indices in standard deviations from their mean, so that no loss gains by inflating them. */
export function standardIndices(arms: Arms, discount: number, indexer = byState): Scored {
  const indexed = indexer(arms, discount);
  const centre = mean(indexed.scores);
  const centred = indexed.scores.map((index) => index - centre);
  const spread = Math.sqrt(dot(centred, centred) / centred.length + LEAST_SPREAD ** 2);
  const scores = centred.map((index) => index / spread);
  return {
    scores,
    gradient(upstream) {
      const shift = mean(upstream);
      const stretch = dot(upstream, scores) / scores.length;
      return indexed.gradient(
        upstream.map((slope, i) => (slope - shift - stretch * scores[i]) / spread),
      );
    },
  };
}

/** Minus the judge's value of the soft Whittle policy: arms → indices → soft top-k → value. */
export function policyLoss(
  { slot, rounds }: Decisions,
  judge: Judge,
  softness: Softness,
  indexer?: Indexer,
): Objective {
  const { discount, budgetShare, temperature } = softness;
  const chances = new Float64Array(slot.length);
  // Each round's chances, in its own order, and work space for the longest round.
  const soft = rounds.map(({ length }) => new Float64Array(length));
  const space = new Float64Array(Math.max(0, ...new Set(rounds.map(({ length }) => length))));
  const spaceFor = ({ length }: Int32Array): Float64Array =>
    length === space.length ? space : space.subarray(0, length);

  const forward = (scores: Float64Array): void => {
    for (let r = 0; r < rounds.length; r++) {
      const round = rounds[r];
      const own = spaceFor(round);
      for (let k = 0; k < round.length; k++) own[k] = scores[slot[round[k]]];
      const result = softTopK(own, budgetShare * round.length, temperature, soft[r]);
      for (let k = 0; k < round.length; k++) chances[round[k]] = result[k];
    }
  };
  const backward = (inChances: Float64Array, inScores: Float64Array): Float64Array => {
    for (let r = 0; r < rounds.length; r++) {
      const round = rounds[r];
      const slopes = spaceFor(round);
      for (let k = 0; k < round.length; k++) slopes[k] = -inChances[round[k]];
      softTopKGradient(soft[r], temperature, slopes, slopes);
      for (let k = 0; k < round.length; k++) inScores[slot[round[k]]] += slopes[k];
    }
    return inScores;
  };

  return (arms) => {
    const standard = standardIndices(arms, discount, indexer);
    forward(standard.scores);
    return {
      value: -judge.value(chances),
      gradient: () =>
        standard.gradient(backward(judge.gradient(), new Float64Array(standard.scores.length))),
    };
  };
}
