import { dot } from '../../numeric/linear.js';

/** How alike two models rank the same people. It does not say which is better. */
export interface Agreement {
  readonly people: number;
  readonly k: number;
  /** The share of one model's top K who are in the other's. */
  readonly precisionAtK: number;
  /** What two unrelated rankings would share. */
  readonly byChance: number;
  /** Spearman's, over everyone; null if a model gives all the same score. */
  readonly rankCorrelation: number | null;
}

/** Ranks centred on 0, which ties share. */
function centredRanks(scores: Float64Array): Float64Array {
  const order = Int32Array.from(scores.keys()).sort((a, b) => scores[a] - scores[b]);
  const ranks = new Float64Array(scores.length);
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && scores[order[to]] === scores[order[from]]) to++;
    for (let i = from; i < to; i++) ranks[order[i]] = (from + to - order.length) / 2;
  }
  return ranks;
}

/** `lists` holds each model's top K, as positions in its scores. */
export function agreementOf(
  scores: readonly Float64Array[],
  lists: readonly (readonly number[])[],
): Agreement {
  const [a, b] = scores.map(centredRanks);
  const spread = Math.sqrt(dot(a, a) * dot(b, b));
  const other = new Set(lists[1]);
  const k = lists[0].length;
  return {
    people: a.length,
    k,
    precisionAtK: lists[0].filter((person) => other.has(person)).length / k,
    byChance: k / a.length,
    rankCorrelation: spread > 0 ? dot(a, b) / spread : null,
  };
}
