import type { Costs } from '../../contracts/planner.js';
import { logSoftmax, rowOf } from '../../neural/ppo.js';
import type { Trainer } from '../../neural/trainer.js';
import type { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { logitsOf, priced } from './networks.js';

/** Simulated arms that share a budget, and so a price. */
export interface Team {
  readonly size: number;
  /** For a period. It is not imposed: the price must learn to keep it. */
  readonly budget: number;
  /** The arms as they are now, shape [arm][input]. */
  observe(): Float32Array;
  /** More of the same, for the critic alone. */
  hidden?(): Float32Array;
  /** Moves every arm on a period, and returns their rewards. */
  step(actions: Int8Array): ArrayLike<number>;
}

/** What teams did, side by side. A row is an arm at a step, shape [step][arm]. */
export interface Rollout {
  readonly arms: number;
  /** These three go one step further, to where the arms ended. */
  readonly actorInputs: Float32Array;
  readonly criticInputs: Float32Array;
  /** Shape [row][action]. */
  readonly logChances: readonly number[][];
  readonly actions: Int8Array;
  readonly rewards: Float64Array;
  /** Shape [arm]. */
  readonly prices: Float64Array;
  /** Each team's discounted mean cost in a period. */
  readonly spending: readonly number[];
}

export interface Play {
  readonly costs: Costs;
  readonly discount: number;
  readonly temperature: number;
  readonly steps: number;
  readonly random: Random;
}

function stacked(tables: readonly Float32Array[]): Float32Array {
  const whole = new Float32Array(sum(tables.map(({ length }) => length)));
  tables.reduce((start, table) => (whole.set(table, start), start + table.length), 0);
  return whole;
}

/** Every arm acts on its own, by the actor's chances at its team's price. */
export function rollOut(
  actor: Trainer,
  teams: readonly Team[],
  teamPrices: readonly number[],
  { costs, discount, temperature, steps, random }: Play,
): Rollout {
  const prices = Float64Array.from(
    teams.flatMap(({ size }, k) => new Array<number>(size).fill(teamPrices[k])),
  );
  const arms = prices.length;
  const actions = new Int8Array(steps * arms);
  const rewards = new Float64Array(steps * arms);
  const logChances: number[][] = [];
  const actorInputs: Float32Array[] = [];
  const criticInputs: Float32Array[] = [];
  const spending = teams.map(() => 0);
  const duration = sum(Array.from({ length: steps }, (_, step) => discount ** step));

  for (let step = 0; step <= steps; step++) {
    const seen = teams.map((team, k) => {
      const inputs = team.observe();
      const open = priced(team.size, teamPrices[k], inputs);
      criticInputs.push(
        team.hidden ? priced(team.size, teamPrices[k], inputs, team.hidden()) : open,
      );
      return open;
    });
    actorInputs.push(stacked(seen));
    const merits = actor.outputs({ inputs: actorInputs[step] });
    prices.forEach((price, arm) => {
      const logits = logitsOf(rowOf(merits, arm, costs.length), costs, price, temperature);
      logChances.push(logSoftmax(logits));
    });
    if (step === steps) break;

    let row = step * arms;
    teams.forEach((team, k) => {
      const first = row;
      for (; row < first + team.size; row++) {
        actions[row] = random.category(logChances[row].map(Math.exp));
        spending[k] += (discount ** step * costs[actions[row]]) / duration;
      }
      rewards.set(team.step(actions.subarray(first, row)), first);
    });
  }
  const inputs = { actorInputs: stacked(actorInputs), criticInputs: stacked(criticInputs) };
  return { arms, ...inputs, logChances, actions, rewards, prices, spending };
}
