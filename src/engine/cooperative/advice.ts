import type { Random } from '../numeric/random.js';
import { grantedActions } from './budgeted-actions.js';
import { practise } from './course.js';
import type { Course } from './course.js';
import type { Environment, Experience, Outlook } from './environment.js';

/** η: how often advice is taken from the advisor thought best, and not from one at random. */
const TRUST = 0.5;
const EPSILON = 0.1;

/** An environment in which every agent has the same number of advisors. */
export interface Advised<State> extends Environment<State> {
  readonly advisorCount: number;
  /** The action that each advisor proposes, shape [agent][advisor]. */
  advise(state: State, random: Random): readonly (readonly number[])[];
  /** For each agent, what the others did, in one number from 0 to 1. It stands for their joint action. */
  others(actions: ArrayLike<number>): Float32Array;
}

export interface AdvisedStep extends Experience {
  /** Each agent's advisors who proposed the action that it took. */
  readonly followed: readonly (readonly number[])[];
  readonly others: Float32Array;
}

/** How an agent would choose now, at each of the two levels. */
export interface Judgement {
  /** Which of the advisors' proposals to take. */
  amongAdvice(agent: number, advice: readonly number[]): number;
  alone(agent: number): number;
}

/** What MA-TLQL and MA-TLAC find. */
export interface Counsel {
  /** How far each agent trusts each advisor, shape [agent][advisor]. The highest is its pick. */
  readonly trust: readonly (readonly number[])[];
  /** The low level's joint action, which needs no advisor. */
  act(outlook: Outlook): Uint8Array;
}

/** The first position of the highest value. */
export function highest(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** One agent's part of an array of shape [agent][width]. */
export function partOf<T extends Float32Array | Float64Array>(
  all: T,
  agent: number,
  width: number,
): T {
  return all.subarray(agent * width, (agent + 1) * width) as T;
}

/**
 * The schedule that both methods act by (Subramanian et al.): the chance of taking advice falls from
 * 1 to 0. The others' actions are not known when an agent chooses, so `judge` is given their last.
 */
export function* practiseWithAdvice<State>(
  environment: Advised<State>,
  judge: (outlook: Outlook, others: Float32Array) => Judgement,
  course: Course,
): Generator<[step: number, experience: AdvisedStep]> {
  const { random } = course;
  let others = environment.others(new Uint8Array(course.agents));
  let advice: readonly (readonly number[])[] = [];
  const policyAt = (done: number) => (outlook: Outlook, state: State) => {
    const judgement = judge(outlook, others);
    advice = environment.advise(state, random);
    const wishes = advice.map((proposals, agent) => {
      if (random.chance(done)) {
        return random.chance(EPSILON)
          ? random.integer(outlook.costs.length)
          : judgement.alone(agent);
      }
      return random.chance(TRUST)
        ? judgement.amongAdvice(agent, proposals)
        : proposals[random.integer(proposals.length)];
    });
    return grantedActions(wishes, outlook, random);
  };

  const advisors = Array.from({ length: environment.advisorCount }, (_, advisor) => advisor);
  for (const [step, experience] of practise(environment, policyAt, course)) {
    others = environment.others(experience.actions);
    const followed = advice.map((proposals, agent) =>
      advisors.filter((advisor) => proposals[advisor] === experience.actions[agent]),
    );
    yield [step, { ...experience, followed, others }];
  }
}
