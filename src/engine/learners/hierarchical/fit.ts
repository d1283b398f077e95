import { rowOffset } from '../../bandit/arms.js';
import type { Epoch, OnProgress } from '../../contracts/learner.js';
import { softmax } from '../../numeric/softmax.js';
import { standardDeviation } from '../../numeric/statistics.js';
import { Ascent } from './ascent.js';
import { FIRST_TYPE, TRAIT } from './latent.js';
import type { Structure } from './latent.js';
import { EFFECT, EFFECT_HOLD, HOLD, KNOWN, layoutOf, LEVEL, SCORES } from './layout.js';
import type { Layout } from './layout.js';
import { AdaptivePrior } from './shrinkage.js';
import type { Tallies } from './tallies.js';
import { featureScores } from './terms.js';
import type { Term, TermInputs } from './terms.js';
import type { Parameters, Uncertainty } from './uncertainty.js';

const ONE_TYPE: Structure = { types: 1, traitNodes: 11 };
const SEVERAL_TYPES: readonly Structure[] = [
  { types: 3, traitNodes: 3 },
  { types: 4, traitNodes: 3 },
];
/** Level and hold from which each type's search starts: lapsed, steady, streaky and erratic. */
const TYPE_STARTS = [
  [-1.2, 0],
  [1.2, 0],
  [0, 0.7],
  [0, -1],
];
const MAX_STEPS = 20;
/** In log posterior. Steps that gain less change no ranking. */
const SETTLED = 0.3;
/** The factors that may interact, and the most slots that a product of two may have. */
const MAX_PAIRED = 14;
const MAX_PAIR_WIDTH = 400;
/** A structure with less of the posterior than this is dropped. */
const MIN_SHARE = 0.05;

// Pseudo-counts over the kinds of term in `shrinkage.ts`: a feature probably matters, a pair probably not.
const SINGLE_BELIEF = [1, 1, 1, 1, 0.5, 0.2, 0.5];
const PAIR_BELIEF = [4, 0.5, 0.2, 0.1, 0.05, 0.02, 0.1];

/** One structure's fit, with its share of the posterior over structures. */
export interface Component extends Parameters {
  readonly structure: Structure;
  readonly share: number;
  /** Absent from a model that was saved before it was kept. */
  readonly uncertainty?: Uncertainty;
}

export interface Fit {
  readonly terms: readonly Term[];
  readonly components: readonly Component[];
  readonly curve: readonly Epoch[];
}

function freshPriors(): (term: Term) => AdaptivePrior {
  const priors = [SINGLE_BELIEF, PAIR_BELIEF].map((belief) =>
    Array.from({ length: SCORES }, () => new AdaptivePrior(belief)),
  );
  return (term) => priors[term.factors.length - 1][term.score];
}

/** Starts from the pooled counts, and from a trait that matters: with none, it has no gradient. */
function firstGuess(layout: Layout, { from, counts }: Tallies): Float64Array {
  const { stateCount, shape } = layout;
  const shared = new Float64Array(layout.size);
  shared[(KNOWN + TRAIT) * SCORES + LEVEL] = 0.7;
  if (stateCount === 2) return shared;
  const pooled = new Float64Array(stateCount * stateCount).fill(1);
  counts.forEach((count, slot) => {
    pooled[
      rowOffset(stateCount, 0, 0, from[Math.floor(slot / stateCount)]) + (slot % stateCount)
    ] += count;
  });
  for (let row = 0; row < pooled.length; row += stateCount) {
    const logs = pooled.subarray(row, row + stateCount).map(Math.log);
    const centre = logs.reduce((a, b) => a + b) / stateCount;
    shared.set(
      logs.map((log) => log - centre),
      shape + row,
    );
  }
  return shared;
}

/** Hands most of a fitted trait's spread over to types. */
function splitIntoTypes({ problem, parameters }: Ascent, layout: Layout): Float64Array {
  const shared = new Float64Array(layout.size);
  shared.set(parameters.shared.subarray(0, KNOWN * SCORES));
  shared.set(parameters.shared.subarray(problem.layout.shape), layout.shape);
  const spread = Math.abs(parameters.shared[(KNOWN + TRAIT) * SCORES + LEVEL]);
  shared[(KNOWN + TRAIT) * SCORES + LEVEL] = spread / 3;
  for (let type = 0; type < layout.structure.types; type++) {
    const at = (KNOWN + FIRST_TYPE + type) * SCORES;
    shared[at + LEVEL] = spread * TYPE_STARTS[type][0];
    shared[at + HOLD] = TYPE_STARTS[type][1];
  }
  return shared;
}

/** Every pair of the factors that mattered most on their own. */
function pairTerms({ problem: { terms, inputs }, parameters }: Ascent): Term[] {
  const importance = inputs.factors.map(() => 0);
  let offset = 0;
  for (const term of terms) {
    const weights = parameters.weights.subarray(offset, (offset += inputs.of(term).width));
    const scores = featureScores([term], weights, inputs);
    importance[term.factors[0]] += standardDeviation(scores[term.score]);
  }
  const chosen = [...importance.keys()]
    .sort((a, b) => importance[b] - importance[a])
    .slice(0, MAX_PAIRED);
  const pairs = chosen
    .flatMap((a, position) => chosen.slice(0, position).map((b) => [b, a]))
    .filter(([a, b]) => inputs.factors[a].width * inputs.factors[b].width <= MAX_PAIR_WIDTH);
  return [LEVEL, EFFECT].flatMap((score) => pairs.map((factors) => ({ score, factors })));
}

/**
 * Fits single features, then adds their pairs, then tries hidden types in place of one normal trait.
 * The structures are blended by their evidence.
 */
export function fit(
  tallies: Tallies,
  inputs: TermInputs,
  stateCount: number,
  onProgress?: OnProgress,
): Fit {
  const curve: Epoch[] = [];
  const rows = Math.max(
    1,
    tallies.counts.reduce((a, b) => a + b, 0),
  );
  const priorOf = freshPriors();
  const stages = 2 + SEVERAL_TYPES.length;
  let stagesDone = 0;

  const climb = (stage: string, layout: Layout, terms: Term[], start: Parameters): Ascent => {
    const weights = new Float64Array(
      terms.reduce((total, term) => total + inputs.of(term).width, 0),
    );
    weights.set(start.weights);
    const ascent = new Ascent({ tallies, inputs, layout, terms, priorOf }, { ...start, weights });
    for (let epoch = 1, gain = Infinity; epoch <= MAX_STEPS && gain > SETTLED; epoch++) {
      gain = ascent.step();
      curve.push({
        stage,
        epoch,
        trainingLoss: -ascent.logLikelihood / rows,
        validationLoss: null,
      });
      onProgress?.({ stage, done: (stagesDone + epoch / MAX_STEPS) / stages });
    }
    stagesDone++;
    return ascent;
  };

  const layout = layoutOf(ONE_TYPE, stateCount);
  const singles = [LEVEL, HOLD, EFFECT, EFFECT_HOLD].flatMap((score) =>
    inputs.factors.map((_, factor) => ({ score, factors: [factor] })),
  );
  const start = { shared: firstGuess(layout, tallies), weights: new Float64Array(0) };
  const additive = climb('features', layout, singles, start);
  const terms = [...singles, ...pairTerms(additive)];
  const paired = climb('pairs of features', layout, terms, additive.parameters);
  const typed = SEVERAL_TYPES.map((structure) => {
    const wider = layoutOf(structure, stateCount);
    const split = { ...paired.parameters, shared: splitIntoTypes(paired, wider) };
    return climb(`${structure.types} hidden types`, wider, terms, split);
  });

  const ascents = [paired, ...typed];
  const shares = Float64Array.from(ascents, ({ evidence }) => evidence);
  softmax(shares);
  const kept = ascents
    .map(({ problem, parameters, uncertainty }, k) => ({
      structure: problem.layout.structure,
      share: shares[k],
      uncertainty,
      ...parameters,
    }))
    .filter(({ share }) => share >= MIN_SHARE);
  const total = kept.reduce((sum, { share }) => sum + share, 0);
  return { terms, components: kept.map((one) => ({ ...one, share: one.share / total })), curve };
}
