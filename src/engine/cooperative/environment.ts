import type { Costs } from '../contracts/planner.js';
import type { Random } from '../numeric/random.js';

/** What limits the agents' joint action. Action 0 is free and always allowed. */
export interface Limits {
  /** For an agent of size 1. */
  readonly costs: Costs;
  /** What each agent's costs are multiplied by, where agents differ as sites do. */
  readonly sizes?: ArrayLike<number>;
  /** For all of them together, in this step. It may be Infinity. */
  readonly budget: number;
  /** 0 where an action is barred, shape [agent][action]. Without it, none is. */
  readonly allowed?: Uint8Array;
}

/** What agents have before them when they choose. */
export interface Outlook extends Limits {
  /** What each sees for itself, shape [agent][input]. */
  readonly observations: Float32Array;
  /** What training may see of the whole, for a central critic or a mixer. */
  readonly overview?: Float32Array;
}

export interface Outcome<State> {
  readonly state: State;
  /** Each agent's own. The team's is their sum. */
  readonly rewards: Float64Array;
  /** Nothing is earned after it. Running out of simulated steps is not an end. */
  readonly ended: boolean;
}

/**
 * Agents who act at once and share a budget: people, or sites. It keeps no state of its own, so one
 * state can be stepped twice, with other actions or by the environment of another season.
 */
export interface Environment<State> {
  start(random: Random): State;
  observe(state: State): Outlook;
  step(state: State, actions: ArrayLike<number>, random: Random): Outcome<State>;
}

/** One joint step, simulated or logged. A method that remembers more extends it. */
export interface Experience extends Omit<Outcome<unknown>, 'state'> {
  readonly before: Outlook;
  readonly actions: ArrayLike<number>;
  readonly after: Outlook;
}

export type JointPolicy<State> = (outlook: Outlook, state: State) => ArrayLike<number>;

/**
 * An episode of at most `steps` steps. It is lazy, so a learner can change its policy between them.
 * `random` is the environment's luck: give the policy another, and two policies meet the same luck.
 */
export function* play<State>(
  environment: Environment<State>,
  policy: JointPolicy<State>,
  steps: number,
  random: Random,
  state = environment.start(random),
): Generator<Experience & Outcome<State>> {
  let before = environment.observe(state);
  for (let step = 0; step < steps; step++) {
    const actions = policy(before, state);
    const outcome = environment.step(state, actions, random);
    const after = environment.observe(outcome.state);
    yield { ...outcome, before, actions, after };
    if (outcome.ended) return;
    [state, before] = [outcome.state, after];
  }
}
