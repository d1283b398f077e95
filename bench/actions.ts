import { certainly, lagrangianActions, relax } from '../src/engine/bandit/lagrangian.js';
import type { Budgeted } from '../src/engine/bandit/lagrangian.js';
import { multiRowOffset } from '../src/engine/bandit/multi-arms.js';
import type { MultiArms } from '../src/engine/bandit/multi-arms.js';
import { costOf } from '../src/engine/bandit/units.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { lagrangian } from '../src/engine/planners/lagrangian.js';
import { selectActions } from '../src/engine/selection/action-selector.js';
import { nextStates } from '../src/engine/simulation/episode.js';
import { cohortOfWorld, knownModel } from '../src/engine/simulation/known-model.js';
import { affordable, anyArms, everyChoice, jointValues } from './exact-optimum.js';
import { figure, meanAndError, printTable, verdict } from './measure.js';

const DISCOUNT = 0.9;
/** Nothing, a call, an SMS and a home visit. */
const COSTS = [0, 1, 0.2, 3];
const SEEDS = 20;
const TARGET = 0.97;
const PERIODS = 100;
/** How much slower for each person the largest program may be than one a tenth its size. */
const LINEAR = 1.5;

const SMALL = [
  { people: 6, states: 2, costs: [0, 1], budget: 2, ordered: true },
  { people: 5, states: 2, costs: [0, 1, 2], budget: 2, ordered: true },
  { people: 5, states: 2, costs: COSTS, budget: 3, ordered: true },
  { people: 5, states: 2, costs: [0, 1, 2], budget: 2, ordered: false },
  { people: 4, states: 3, costs: COSTS, budget: 3, ordered: false },
];

/** Two-state arms on which a dearer action always helps more. */
function orderedArms(people: number, costs: readonly number[], random: Random): MultiArms {
  const arms = anyArms(people, 2, costs.length, random);
  const byCost = [...costs.keys()].sort((a, b) => costs[a] - costs[b]);
  for (let slot = 0; slot < 2 * people; slot++) {
    const chances = Float64Array.from(costs, () => random.uniform()).sort();
    byCost.forEach((action, k) => {
      arms.chances.set(
        [1 - chances[k], chances[k]],
        multiRowOffset(arms, slot >> 1, action, slot % 2),
      );
    });
  }
  return arms;
}

function againstOptimum(): void {
  const rows = SMALL.map(({ people, states, costs, budget, ordered }, problem) => {
    const terms = { costs, budget, discount: DISCOUNT };
    const choices = affordable(people, costs, budget);
    const starts = everyChoice(people, states);
    const runs = Array.from({ length: SEEDS }, (_, seed) => {
      const random = new Random('small', problem, seed);
      const arms = ordered
        ? orderedArms(people, costs, random)
        : anyArms(people, states, costs.length, random);
      const best = jointValues(arms, DISCOUNT, () => choices);
      const ours = mean(jointValues(arms, DISCOUNT, (at) => [lagrangianActions(arms, at, terms)]));
      const idle = mean(jointValues(arms, DISCOUNT, () => [choices[0]]));
      const bounds = starts.map((at) => relax(arms, certainly(at, states), terms).bound);
      const optimum = mean(best);
      return {
        value: ours / optimum,
        lift: (ours - idle) / (optimum - idle),
        bound: mean(bounds) / optimum,
        holds: bounds.every((bound, at) => bound >= best[at] - 1e-7),
      };
    });
    const worst = Math.min(...runs.map(({ value }) => value));
    return {
      Problem: `${people} ${ordered ? 'ordered' : 'arbitrary'} arms, ${states} states, costs ${costs.slice(1).join('/')}, budget ${budget}`,
      'Share of the optimum': meanAndError(
        runs.map(({ value }) => value),
        4,
      ),
      Worst: worst.toFixed(4),
      'At least 0.97': verdict(worst >= TARGET),
      'Share of its lift': meanAndError(
        runs.map(({ lift }) => lift),
        3,
      ),
      'Bound, to the optimum': meanAndError(
        runs.map(({ bound }) => bound),
        3,
      ),
      'Never below it': verdict(runs.every(({ holds }) => holds)),
    };
  });
  printTable(`The Lagrangian planner against the exact optimum, ${SEEDS} seeds`, rows);
}

function worldOf(
  people: number,
  seed: number,
): { truth: MultiArms; states: Int8Array; terms: Budgeted } {
  const random = new Random('large', people, seed);
  const truth = orderedArms(people, COSTS, random);
  const states = Int8Array.from({ length: people }, () => random.integer(2));
  return { truth, states, terms: { costs: COSTS, budget: people / 5, discount: DISCOUNT } };
}

function againstBound(): void {
  const rows = [20, 200, 2000].map((people) => {
    let overspent = 0;
    const shares = Array.from({ length: SEEDS }, (_, seed) => {
      const { truth, states: start, terms } = worldOf(people, seed);
      const luck = new Random('luck', seed);
      let value = 0;
      for (let period = 0, states = start; period < PERIODS; period++) {
        value += DISCOUNT ** period * sum(states);
        const actions = lagrangianActions(truth, states, terms);
        overspent += +(costOf(actions, COSTS) > terms.budget);
        states = nextStates(truth, states, actions, luck);
      }
      return value / relax(truth, certainly(start, 2), terms).bound;
    });
    return {
      People: figure(people),
      'Simulated value, to the bound': meanAndError(shares, 3),
      'Periods overspent': `${overspent} of ${figure(SEEDS * PERIODS)}`,
      'Never overspends': verdict(overspent === 0),
    };
  });
  printTable(`The same against its upper bound, ${SEEDS} seeds`, rows);
}

function cpuMs(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function growth(): void {
  const sizes = [10_000, 30_000, 100_000];
  const times = sizes.map((people) => {
    const { terms, ...world } = worldOf(people, 0);
    const known = { cohort: cohortOfWorld(world), model: knownModel(world), options: {} };
    const situation = { ...known, ...terms, standing: new Uint8Array(people), period: 1, seed: 0 };
    const list = (): unknown =>
      selectActions({ ...situation, ...lagrangian.value(situation), explore: 0.1 });
    return Math.min(...Array.from({ length: 5 }, () => cpuMs(list)));
  });
  const rows = sizes.map((people, k) => {
    const ratio = times[k] / people / (times[0] / sizes[0]);
    return {
      People: figure(people),
      'CPU ms': figure(times[k]),
      'Time per person, to the first': figure(ratio),
      Linear: verdict(ratio <= LINEAR),
    };
  });
  printTable('Valuing three actions and drawing the list, with exploration', rows);
}

export default function actions(): Promise<void> {
  againstOptimum();
  againstBound();
  growth();
  return Promise.resolve();
}
