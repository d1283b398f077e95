import { armCount } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Sample } from '../../evaluation/importance.js';
import type { Random } from '../../numeric/random.js';
import { nextState } from '../../simulation/made-up-program.js';
import type { Decisions } from './soft-policy.js';

/** Keeps a rollout's importance ratios finite where the policy is certain. */
const LEAST_CHANCE = 1e-12;

export interface Rollouts extends Sample, Decisions {
  readonly arm: Int32Array;
  readonly from: Int8Array;
  readonly to: Int8Array;
}

export interface Voyage {
  readonly trajectories: number;
  readonly periods: number;
  readonly discount: number;
  /** Each arm's chance of a call, given every arm's slot: arm × S + state. */
  readonly policy: (slots: Int32Array) => Float64Array;
}

/**
 * Trajectories of a cohort from uniform starting states, as decisions of shape
 * [trajectory][period][arm]. They are grouped as CWPDIS needs, by arm and period (the dissertation's
 * 3.12), or by period alone if there is one trajectory. The value is the discounted reward per arm.
 */
export function rollOut(arms: Arms, voyage: Voyage, random: Random): Rollouts {
  const { trajectories, periods, discount, policy } = voyage;
  const size = arms.stateCount;
  const count = armCount(arms);
  const total = trajectories * periods * count;
  const peers = trajectories > 1 ? count : 1;
  const groupWeights = new Float64Array(periods * peers).map(
    (_, group) => discount ** Math.floor(group / peers) / peers,
  );
  const [arm, slot, previous, group] = Array.from({ length: 4 }, () => new Int32Array(total));
  const [from, action, to] = Array.from({ length: 3 }, () => new Int8Array(total));
  const [propensity, reward] = [new Float64Array(total), new Float64Array(total)];
  const positions = new Int32Array(total);
  const rounds: Int32Array[] = [];

  for (let first = 0; first < total; first += count) {
    const period = rounds.length % periods;
    for (let i = first; i < first + count; i++) {
      positions[i] = i;
      arm[i] = i - first;
      previous[i] = period === 0 ? -1 : i - count;
      from[i] = period === 0 ? random.integer(size) : to[i - count];
      slot[i] = arm[i] * size + from[i];
      group[i] = period * peers + (peers > 1 ? arm[i] : 0);
    }
    const chances = policy(slot.subarray(first, first + count));
    for (let i = first; i < first + count; i++) {
      propensity[i] = Math.max(LEAST_CHANCE, Math.min(1 - LEAST_CHANCE, chances[arm[i]]));
      action[i] = random.chance(propensity[i]) ? 1 : 0;
      to[i] = nextState(arms, arm[i], action[i], from[i], random);
      reward[i] = to[i] / (size - 1);
    }
    rounds.push(positions.subarray(first, first + count));
  }
  return { arm, slot, rounds, from, action, to, propensity, reward, previous, group, groupWeights };
}
