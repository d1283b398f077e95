import { rowOffset } from '../../src/engine/bandit/arms.js';
import { whittleIndices } from '../../src/engine/bandit/whittle.js';
import type { Cohort } from '../../src/engine/cohort/cohort.js';
import { blankRows } from '../../src/engine/cohort/history.js';
import type { CategoryFeature } from '../../src/engine/cohort/people.js';
import { CALLS_ONLY } from '../../src/engine/contracts/planner.js';
import { Random } from '../../src/engine/numeric/random.js';
import { Standing } from '../../src/engine/selection/eligibility.js';
import { select } from '../../src/engine/selection/selector.js';
import { selectFairly } from '../../src/engine/selection/shares/select-fairly.js';
import type { FairShares } from '../../src/engine/selection/shares/shares.js';
import { nextState } from '../../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram } from '../../src/engine/simulation/made-up-program.js';

/** The service's defaults. */
export const COOLDOWN = 3;
export const EXPLORE = 0.1;
const DISCOUNT = 0.9;

export function categoryOf({ features }: Cohort, name: string): CategoryFeature {
  const feature = features.find((one) => one.name === name);
  if (feature?.kind !== 'category') throw new Error(`The made-up people have no ${name}.`);
  return feature;
}

/** A person's true chance of listening next week. */
export function listening(
  { truth }: MadeUpProgram,
  person: number,
  action: number,
  state: number,
): number {
  return truth.transitions[rowOffset(2, person, action, state) + 1];
}

export interface Run {
  readonly weeks: number;
  readonly budget: number;
  readonly seed: number;
  readonly shares?: FairShares;
}

/**
 * Each week's list, ranked by the true Whittle index, and the states that follow it. Runs with one
 * seed share their luck.
 */
export function* livedWeeks(
  program: MadeUpProgram,
  { weeks, budget, seed, shares }: Run,
): Generator<{ listed: readonly number[]; states: Int8Array }> {
  const { indices } = whittleIndices(program.truth, { discount: DISCOUNT });
  const count = program.states.length;
  const random = new Random(seed, 'weeks');
  // A wait needs only each person's last listing, so that is all the history that is kept.
  const history = {
    ...blankRows(count),
    start: Int32Array.from({ length: count + 1 }, (_, i) => i),
  };
  const cohort = { ...program.cohort, history };
  let { states } = program;
  for (let period = 1; period <= weeks; period++) {
    const now = states;
    const values = new Float64Array(count).map((_, person) => indices[2 * person + now[person]]);
    const standing = new Uint8Array(count).map((_, person) => {
      const cooling =
        history.action[person] === 1 && period - history.period[person] <= COOLDOWN + 1;
      return cooling ? Standing.coolingDown : Standing.outranked;
    });
    const draw = { values, standing, budget, seed, period, explore: EXPLORE };
    const chances = (action: number): Float64Array =>
      values.map((_, person) => listening(program, person, action, now[person]));
    const fairly = (rules: FairShares): ReturnType<typeof select> => {
      const without = chances(0);
      const outlook = { without, gains: [chances(1).map((chance, i) => chance - without[i])] };
      return selectFairly({ ...draw, shares: rules, cohort, costs: CALLS_ONLY, outlook }, select);
    };
    const { listed, actions } = shares ? fairly(shares) : select(draw);
    for (const person of listed) [history.action[person], history.period[person]] = [1, period - 1];
    states = now.map((state, person) =>
      nextState(program.truth, person, actions[person], state, random),
    );
    yield { listed, states };
  }
}
