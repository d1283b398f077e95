import { armSize } from '../../bandit/arms.js';
import { FIRST_TYPE, nodesOf } from './latent.js';
import type { Nodes, Structure } from './latent.js';

/**
 * A person has four scores, each a sum over features, past and hidden nodes. With h = the current
 * state's reward − ½, the log-odds of the top state against the bottom one next period are
 *
 *     without a call   η0 = level + h·hold
 *     with a call      η1 = η0 + effect + h·effectHold + ρ1·η0 + ρ2·η0²
 *
 * and P(to) ∝ exp(reward[to]·η + shape[action][from][to]). With two states there is no shape.
 * The ρ terms let the data say on which scale a call acts: on the odds, or on the chance.
 */
export const LEVEL = 0;
export const HOLD = 1;
export const EFFECT = 2;
export const EFFECT_HOLD = 3;
export const SCORES = 4;

/** Covariates that are known, ahead of the nodes' hidden ones. */
export const CONSTANT = 0;
export const FIRST_STATE = 1;
export const TENURE = 2;
export const KNOWN = 3;

/**
 * Where the parameters that everyone shares sit in one vector. It starts with the scores'
 * coefficients, shape [covariate][score].
 */
export interface Layout {
  readonly stateCount: number;
  readonly structure: Structure;
  readonly nodes: Nodes;
  /** ρ1 and ρ2. */
  readonly bend: number;
  /** One logit per type. */
  readonly typeLogits: number;
  /** Shape [action][from][to]; the part for a call is added to the part for none. */
  readonly shape: number;
  readonly size: number;
}

export function layoutOf(structure: Structure, stateCount: number): Layout {
  const nodes = nodesOf(structure);
  const bend = (KNOWN + nodes.width) * SCORES;
  const typeLogits = bend + 2;
  const shape = typeLogits + structure.types;
  const size = shape + (stateCount > 2 ? armSize(stateCount) : 0);
  return { stateCount, structure, nodes, bend, typeLogits, shape, size };
}

// Prior standard deviations in log-odds, by score. The passive ones are loose, since nearly every
// row informs them. Those of the call effect hold it near its mean until the calls say otherwise.
const SPREADS = [
  [3, 3, 1, 0.5], // constant
  [1, 0.5, 0.1, 0.05], // first state
  [0.5, 0.2, 0.15, 0.05], // tenure
  [1.5, 0.5, 0.2, 0.1], // trait
  [0.2, 0.2, 0.1, 0.05], // trait squared
];
const TYPE_SPREADS = [2, 1.5, 0.5, 0.3];
const BEND_SPREADS = [0.15, 0.04];
const TYPE_LOGIT_SPREAD = 1;
const SHAPE_SPREADS = [2, 0.2];

/** The precision of each shared parameter's normal prior, which is centred on 0. */
export function priorPrecisions({ nodes, structure, shape, size }: Layout): Float64Array {
  const repeat = <T>(count: number, value: T): T[] => new Array<T>(count).fill(value);
  const spreads = [
    ...SPREADS.flat(),
    ...repeat(nodes.width - FIRST_TYPE, TYPE_SPREADS).flat(),
    ...BEND_SPREADS,
    ...repeat(structure.types, TYPE_LOGIT_SPREAD),
    ...SHAPE_SPREADS.flatMap((spread) => repeat((size - shape) / 2, spread)),
  ];
  return Float64Array.from(spreads, (spread) => spread ** -2);
}
