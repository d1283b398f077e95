import type { Factor } from '../../cohort/encoding.js';
import { addScaled, factorise, mirror, solve } from '../../numeric/linear.js';
import { priorPrecisions } from './layout.js';
import type { Layout } from './layout.js';
import { Likelihood } from './likelihood.js';
import type { AdaptivePrior } from './shrinkage.js';
import type { Tallies } from './tallies.js';
import { featureScores } from './terms.js';
import type { Term, TermInputs } from './terms.js';
import type { Parameters, Uncertainty } from './uncertainty.js';

const MAX_HALVINGS = 6;
/** Stands in for the information about a weight that nobody bears on. */
const LEAST_INFORMATION = 1e-3;

export interface Problem {
  readonly tallies: Tallies;
  readonly inputs: TermInputs;
  readonly layout: Layout;
  readonly terms: readonly Term[];
  readonly priorOf: (term: Term) => AdaptivePrior;
}

/** People are independent and their spells are not, so a sum of squares needs its cross products. */
function addWithinPerson(
  information: Float64Array,
  { width, slot, value }: Factor,
  gradient: Float64Array,
  owners: Int32Array,
): void {
  const soFar = new Float64Array(width);
  const holder = new Int32Array(width).fill(-1);
  for (let spell = 0; spell < owners.length; spell++) {
    const at = slot[spell];
    const input = gradient[spell] * value[spell];
    if (holder[at] !== owners[spell]) soFar[at] = 0;
    holder[at] = owners[spell];
    information[at] += 2 * input * soFar[at];
    soFar[at] += input;
  }
}

/**
 * Climbs the posterior. With g a person's gradient, a step δ changes the log-likelihood by about
 * Σ(g·δ − ½(g·δ)²) (Berndt, Hall, Hall and Hausman), so each step is a regression of 1 on the
 * gradients. The shared parameters are solved together. The terms follow one at a time, each weight
 * shrunk by its family's learned prior.
 */
export class Ascent {
  parameters: Parameters;
  logLikelihood: number;
  /** As the last step found it. */
  readonly uncertainty: Uncertainty;
  private readonly likelihood: Likelihood;
  private readonly sharedPrecisions: Float64Array;
  /** For each weight, the normal prior that would shrink it as much as its own did. */
  private readonly weightPrecisions: Float64Array;
  /** Per person, 1 − g·δ for the step so far. */
  private readonly residuals: Float64Array;
  /** The log of how much the data narrow the priors, which is what the parameters cost. */
  private occam = 0;

  constructor(
    readonly problem: Problem,
    start: Parameters,
  ) {
    this.likelihood = new Likelihood(problem.tallies, problem.layout);
    this.sharedPrecisions = priorPrecisions(problem.layout);
    this.weightPrecisions = new Float64Array(start.weights.length);
    this.residuals = new Float64Array(problem.tallies.firstState.length);
    this.uncertainty = {
      curvature: new Float64Array(problem.layout.size ** 2),
      spreads: new Float64Array(start.weights.length),
    };
    this.parameters = start;
    this.logLikelihood = this.evaluate(start);
  }

  /** Laplace's approximation to the log marginal likelihood. */
  get evidence(): number {
    return this.logLikelihood - this.penalty(this.parameters) - this.occam;
  }

  /** Takes one step, and returns what it gained in log posterior. */
  step(): number {
    const from = this.parameters;
    this.residuals.fill(1);
    this.occam = 0;
    const sharedStep = this.sharedStep();
    const weightStep = this.weightStep();
    const before = this.logLikelihood - this.penalty(from);

    for (let halving = 0; halving <= MAX_HALVINGS; halving++) {
      const to = { shared: from.shared.slice(), weights: from.weights.slice() };
      addScaled(to.shared, 2 ** -halving, sharedStep);
      addScaled(to.weights, 2 ** -halving, weightStep);
      const logLikelihood = this.evaluate(to);
      const gain = logLikelihood - this.penalty(to) - before;
      if (gain > 0) {
        this.parameters = to;
        this.logLikelihood = logLikelihood;
        return gain;
      }
    }
    this.evaluate(from);
    return 0;
  }

  private evaluate({ shared, weights }: Parameters): number {
    const { terms, inputs } = this.problem;
    const scores = featureScores(terms, weights, inputs);
    return this.likelihood.evaluate(shared, scores);
  }

  private penalty({ shared, weights }: Parameters): number {
    const cost = (values: Float64Array, precisions: Float64Array): number =>
      values.reduce((total, value, i) => total + (precisions[i] * value * value) / 2, 0);
    return cost(shared, this.sharedPrecisions) + cost(weights, this.weightPrecisions);
  }

  private sharedStep(): Float64Array {
    const { residuals, sharedPrecisions } = this;
    const { gradients } = this.likelihood;
    const { size } = this.problem.layout;
    const curvature = this.uncertainty.curvature.fill(0);
    const step = this.parameters.shared.map((value, i) => -sharedPrecisions[i] * value);
    for (let own = 0; own < gradients.length; own += size) {
      for (let i = 0; i < size; i++) {
        const gradient = gradients[own + i];
        if (gradient === 0) continue;
        step[i] += gradient;
        for (let k = i; k < size; k++) curvature[i * size + k] += gradient * gradients[own + k];
      }
    }
    for (let i = 0; i < size; i++) curvature[i * size + i] += sharedPrecisions[i];
    mirror(curvature, size);
    factorise(curvature, size);
    solve(curvature, size, step);

    for (let i = 0; i < size; i++) {
      this.occam += Math.log(curvature[i * size + i] / sharedPrecisions[i]) / 2;
    }
    for (let person = 0; person < residuals.length; person++) {
      for (let i = 0; i < size; i++) residuals[person] -= gradients[person * size + i] * step[i];
    }
    return step;
  }

  private weightStep(): Float64Array {
    const { terms, inputs, priorOf } = this.problem;
    const { byScore } = this.likelihood;
    const step = new Float64Array(this.parameters.weights.length);
    let offset = 0;
    for (const term of terms) {
      step.set(this.termStep(term, byScore[term.score], offset), offset);
      offset += inputs.of(term).width;
    }
    for (const prior of new Set(terms.map(priorOf))) prior.refit();
    return step;
  }

  /** Each spell is in one slot of a term, so its weights can all be solved at once. */
  private termStep(term: Term, gradient: Float64Array, offset: number): Float64Array {
    const { residuals } = this;
    const { owners } = this.problem.tallies;
    const factor = this.problem.inputs.of(term);
    const { width, slot, value } = factor;
    const prior = this.problem.priorOf(term);
    const information = new Float64Array(width).fill(LEAST_INFORMATION);
    const pull = new Float64Array(width);
    for (let spell = 0; spell < gradient.length; spell++) {
      const input = gradient[spell] * value[spell];
      information[slot[spell]] += input * input;
      pull[slot[spell]] += input * residuals[owners ? owners[spell] : spell];
    }
    if (owners) addWithinPerson(information, factor, gradient, owners);

    const weights = this.parameters.weights.subarray(offset, offset + width);
    const estimates = weights.map((weight, k) => weight + pull[k] / information[k]);
    const kept = prior.shrinkage(estimates, information);
    const step = weights.map((weight, k) => kept[k] * estimates[k] - weight);
    for (let k = 0; k < width; k++) {
      this.weightPrecisions[offset + k] = (information[k] * (1 - kept[k])) / kept[k];
      this.uncertainty.spreads[offset + k] = Math.sqrt(kept[k] / information[k]);
      this.occam -= Math.log1p(-kept[k]) / 2;
    }
    for (let spell = 0; spell < gradient.length; spell++) {
      residuals[owners ? owners[spell] : spell] -=
        gradient[spell] * value[spell] * step[slot[spell]];
    }
    return step;
  }
}
