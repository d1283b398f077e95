import { rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { asMultiArms } from '../bandit/multi-arms.js';
import { CALLS_ONLY } from '../contracts/planner.js';
import type { Environment } from '../cooperative/environment.js';
import { logit, sigmoid } from '../numeric/statistics.js';
import { advance } from './episode.js';
import type { Episode } from './episode.js';
import type { MadeUpProgram } from './made-up-program.js';

/**
 * A person's fatigue f rises by 1 with each call, and nothing records it. It shrinks what a call adds
 * to the log-odds of engagement by exp(−wear·f), and takes annoyance·f off them, call or no call.
 */
export interface Fatigue {
  /** The share that is left a period later. */
  readonly memory: number;
  readonly wear: number;
  readonly annoyance: number;
}

export interface TiredEpisode extends Episode {
  readonly fatigue: Float64Array;
}

function tiredArms(rested: Arms, fatigue: Float64Array, { wear, annoyance }: Fatigue): Arms {
  const transitions = new Float64Array(rested.transitions.length);
  fatigue.forEach((load, person) => {
    for (let from = 0; from < 2; from++) {
      const rows = [rowOffset(2, person, 0, from), rowOffset(2, person, 1, from)];
      const [quiet, called] = rows.map((row) => logit(rested.transitions[row + 1]));
      rows.forEach((row, action) => {
        const lift = action * (called - quiet) * Math.exp(-wear * load);
        transitions[row + 1] = sigmoid(quiet + lift - annoyance * load);
        transitions[row] = 1 - transitions[row + 1];
      });
    }
  });
  return { stateCount: 2, transitions };
}

/**
 * The people of a made-up program with two states, who start rested and tire of calls. What follows a
 * state then depends on earlier calls too, so no Markov chain over the two states describes them.
 */
export function callFatigue(
  program: MadeUpProgram,
  design: Fatigue,
  budget: number,
): Environment<TiredEpisode> {
  return {
    start: () => ({
      ...program,
      truth: asMultiArms(program.truth),
      fatigue: new Float64Array(program.states.length),
    }),

    observe: ({ states }) => ({
      observations: Float32Array.from(states),
      costs: CALLS_ONLY,
      budget,
    }),

    step(episode, actions, random) {
      const next = advance(episode, { actions }, random.integer(2 ** 32));
      const fatigue = episode.fatigue.map((load, person) => design.memory * load + actions[person]);
      const truth = asMultiArms(tiredArms(program.truth, fatigue, design));
      const rewards = Float64Array.from(next.states);
      return { state: { ...next, truth, fatigue }, rewards, ended: false };
    },
  };
}
