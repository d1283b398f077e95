import { learnerNamed } from '../src/engine/catalogue.js';
import { pastAt } from '../src/engine/cohort/past.js';
import { everyoneAt } from '../src/engine/cohort/transitions.js';
import type { Learned } from '../src/engine/contracts/learner.js';
import type { Model } from '../src/engine/contracts/model.js';
import { resolveOptions } from '../src/engine/contracts/options.js';
import { bestActions } from '../src/engine/cooperative/budgeted-actions.js';
import { play } from '../src/engine/cooperative/environment.js';
import type { JointPolicy } from '../src/engine/cooperative/environment.js';
import { Random } from '../src/engine/numeric/random.js';
import { sum } from '../src/engine/numeric/statistics.js';
import { scoreBatch } from '../src/engine/planners/whittle.js';
import { callFatigue } from '../src/engine/simulation/call-fatigue.js';
import type { Fatigue, TiredEpisode } from '../src/engine/simulation/call-fatigue.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import { meanAndError, printTable } from './measure.js';

const PEOPLE = 3000;
const BUDGET = 300;
const LOGGED_WEEKS = 26;
const PLANNED_WEEKS = 12;
const REST = 2;
const SEEDS = [2001, 2002, 2003, 2004, 2005];
const goal = { discount: 0.9, budgetShare: BUDGET / PEOPLE };

const WORLDS: Record<string, Fatigue> = {
  'No fatigue': { memory: 0.7, wear: 0, annoyance: 0 },
  'Calls wear off': { memory: 0.7, wear: 1, annoyance: 0 },
  'Calls also annoy': { memory: 0.7, wear: 1, annoyance: 0.1 },
};
const METHODS = ['hierarchical', 'decqn', 'decqn-bcq', 'decqn-cql', 'decqn-iql', 'decqn-onestep'];
/** A rule of rest is the cheap cure for fatigue, and so the fair rival. */
const ALSO_RESTED = ['hierarchical', 'decqn'];

type Policy = JointPolicy<TiredEpisode>;

function atRandom(random: Random): Policy {
  return () => {
    const actions = new Uint8Array(PEOPLE);
    for (const person of random.sample(PEOPLE, BUDGET)) actions[person] = 1;
    return actions;
  };
}

/** Spends the whole budget, as a weekly list does, on those not called in the last `rest` weeks. */
function byIndex(model: Model, rest: number): Policy {
  return (outlook, { cohort, period }) => {
    const { values } = scoreBatch({ ...goal, cohort, model, period: period + 1 });
    const { sinceCall } = pastAt(cohort, everyoneAt(cohort, period));
    const least = Math.min(...values) - 1;
    const utilities = new Float64Array(2 * PEOPLE);
    values.forEach((value, person) => {
      if (sinceCall[person] > rest) utilities[2 * person + 1] = value - least;
    });
    return bestActions(utilities, outlook);
  };
}

/** By policy, the engaged weeks that 100 calls add to calling nobody, under the same luck. */
async function gainsOn(fatigue: Fatigue, seed: number): Promise<Map<string, number>> {
  const program = madeUpProgram({ people: PEOPLE, weeks: 1, effect: 1.5, seed });
  const world = callFatigue(program, fatigue, BUDGET);
  const lottery = atRandom(new Random(seed, 'calls'));
  const logged = [...play(world, lottery, LOGGED_WEEKS, new Random(seed, 'log'))];
  const { state } = logged[LOGGED_WEEKS - 1];
  const engaged = (policy: Policy): number => {
    const weeks = play(world, policy, PLANNED_WEEKS, new Random(seed, 'plan'), state);
    return sum(Array.from(weeks, ({ rewards }) => sum(rewards)));
  };
  const floor = engaged(() => new Uint8Array(PEOPLE));
  const gain = (policy: Policy): number =>
    (100 * (engaged(policy) - floor)) / (BUDGET * PLANNED_WEEKS);

  const gains = new Map([['random', gain(lottery)]]);
  const earlier: Learned[] = [];
  for (const method of METHODS) {
    const learner = learnerNamed(method);
    const options = resolveOptions(learner);
    const learned = await learner.learn({ ...goal, cohort: state.cohort, options, earlier, seed });
    earlier.push(learned);
    gains.set(method, gain(byIndex(learned.model, 0)));
    if (ALSO_RESTED.includes(method))
      gains.set(`${method}, ${REST} weeks' rest`, gain(byIndex(learned.model, REST)));
  }
  return gains;
}

export default async function fatigue(): Promise<void> {
  for (const [name, design] of Object.entries(WORLDS)) {
    const runs: Map<string, number>[] = [];
    for (const seed of SEEDS) runs.push(await gainsOn(design, seed));
    const policies = [...runs[0].keys()];
    const table = runs.map((run) => [...run.values()]);
    const less = (k: number, rival: number): string =>
      meanAndError(
        table.map((gains) => gains[k] - gains[rival]),
        1,
      );
    const rows = policies.map((policy, k) => ({
      Policy: policy,
      Gain: meanAndError(
        table.map((gains) => gains[k]),
        1,
      ),
      [`Less ${policies[1]}`]: less(k, 1),
      [`Less ${policies[2]}`]: less(k, 2),
    }));
    printTable(`${name}: engaged weeks added by 100 calls, in made-up programs`, rows);
  }
}
