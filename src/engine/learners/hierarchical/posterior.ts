import { armSize, emptyArms, rowOffset } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Cohort } from '../../cohort/cohort.js';
import type { Spells } from '../../cohort/covariates.js';
import { tenureAt } from '../../cohort/tenure.js';
import { startsByPerson, transitionsOf } from '../../cohort/transitions.js';
import type { Moments } from '../../cohort/transitions.js';
import type { Dynamics } from './dynamics.js';
import { firstState } from './inputs.js';
import type { Reading } from './inputs.js';

const LEAST_MASS = 1e-100;

/** What is to be averaged: `width` numbers for each node. */
export interface Quantity {
  readonly width: number;
  /**
   * Given the nodes' arms, which are rewritten for each person, a way to read it from them: shape
   * [node][width]. It may return the same array each time.
   */
  readerOf(nodeArms: Arms): () => Float64Array;
}

export interface Averaging {
  readonly reading: Reading;
  readonly dynamics: Dynamics;
  readonly spells: Spells;
  /** The features' part of each score, shape [score][spell]. */
  readonly scores: readonly Float64Array[];
  readonly quantities: readonly Quantity[];
  /** A uniform number for each person. It picks one node by its chance, in place of the mean. */
  readonly lots?: Float64Array;
}

/** Writes the weighted mean of each column of `values`, shape [node][column], from `offset` on. */
function average(
  weights: Float64Array,
  mass: number,
  values: Float64Array,
  means: Float64Array,
  offset: number,
): void {
  const width = (values.length / weights.length) | 0;
  for (let column = 0; column < width; column++) {
    let total = 0;
    for (let node = 0, at = column; node < weights.length; node++, at += width) {
      total += weights[node] * values[at];
    }
    means[offset + column] = total / mass;
  }
}

/** Multiplies each node's weight by one chance of its arm, and returns their sum. */
function weigh(weights: Float64Array, { stateCount, transitions }: Arms, slot: number): number {
  const size = armSize(stateCount);
  let mass = 0;
  for (let node = 0, at = slot; node < weights.length; node++, at += size) {
    mass += weights[node] *= transitions[at];
  }
  return mass;
}

function nodeAt(posterior: Float64Array, lot: number): number {
  let node = 0;
  for (let passed = posterior[0]; passed < lot && node < posterior.length - 1;) {
    passed += posterior[++node];
  }
  return node;
}

/**
 * The posterior mean of each quantity at each moment, shape [moment][width]. The posterior takes in
 * each transition only once the moment has passed it, so no outcome informs its own prediction.
 */
export function posteriorMeans(
  cohort: Cohort,
  moments: Moments,
  averaging: Averaging,
): Float64Array[] {
  const { reading, dynamics, spells, scores, quantities, lots } = averaging;
  const { nodes, stateCount } = dynamics.layout;
  const past = transitionsOf(cohort);
  const pastStart = startsByPerson(past, cohort.ids.length);
  const { prior } = dynamics;
  // Left unscaled until it is read, or nears underflow. `mass` is its sum.
  const posterior = prior.slice();
  let mass = 1;
  const nodeArms = emptyArms(nodes.count, stateCount);
  const readers = quantities.map((quantity) => quantity.readerOf(nodeArms));
  const means = quantities.map(({ width }) => new Float64Array(moments.person.length * width));

  // The nodes' arms change only with the person or their covariates, so they are kept till then.
  const held = { person: -1, spell: -1, first: NaN, tenure: NaN };
  let values: Float64Array[] | undefined;
  const moveTo = (person: number, period: number): void => {
    const first = firstState(cohort, person, period);
    const tenure = tenureAt(reading.tenure, cohort, person, period);
    const spell = spells.at(person, period);
    if (spell === held.spell && first === held.first && tenure === held.tenure) return;
    held.person = person;
    held.spell = spell;
    held.first = first;
    held.tenure = tenure;
    dynamics.focus(scores, spell, first, tenure);
    dynamics.writeArms(nodeArms.transitions);
    values = undefined;
  };
  const observe = (i: number): void => {
    moveTo(past.person[i], past.period[i]);
    mass = weigh(
      posterior,
      nodeArms,
      rowOffset(stateCount, 0, past.action[i], past.from[i]) + past.to[i],
    );
    if (mass > LEAST_MASS) return;
    for (let node = 0; node < nodes.count; node++) posterior[node] /= mass;
    mass = 1;
  };

  for (let moment = 0, next = 0; moment < moments.person.length; moment++) {
    const person = moments.person[moment];
    const period = moments.period[moment];
    if (person !== held.person) {
      posterior.set(prior);
      mass = 1;
      next = pastStart[person];
    }
    while (next < pastStart[person + 1] && past.period[next] < period) observe(next++);
    moveTo(person, period);
    values ??= readers.map((read) => read());
    for (let k = 0; k < quantities.length; k++) {
      const { width } = quantities[k];
      if (lots) {
        const at = nodeAt(posterior, mass * lots[person]) * width;
        means[k].set(values[k].subarray(at, at + width), moment * width);
      } else average(posterior, mass, values[k], means[k], moment * width);
    }
  }
  return means;
}
