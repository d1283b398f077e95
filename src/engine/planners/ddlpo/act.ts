import { knapsack } from '../../bandit/knapsack.js';
import type { Costs } from '../../contracts/planner.js';
import { applyNetwork } from '../../neural/network.js';
import { rowOf } from '../../neural/ppo.js';
import { sigmoid } from '../../numeric/statistics.js';
import { COLDEST, logitsOf, priced, priceOf, teamInputs } from './networks.js';
import type { Networks } from './networks.js';

export const CHOOSERS = ['probability', 'knapsack', 'whittle'] as const;
export type Chooser = (typeof CHOOSERS)[number];

const BISECTIONS = 20;

/** How trained networks keep to a budget, which in training they need do only on average. */
export interface Acting {
  readonly networks: Networks;
  readonly chooser: Chooser;
  readonly costs: Costs;
}

function armCount({ actor }: Networks, inputs: Float32Array): number {
  return inputs.length / (actor[0].weights.length / actor[0].biases.length - 1);
}

/**
 * Worths under which a knapsack takes actions in order of their log odds against resting, for each
 * unit of cost. With one action that is the order of their chances. With more, the plain chance
 * would pass over an arm that is sure to act but torn between two actions.
 */
function likeliestFirst(logits: readonly number[], costs: Costs): number[] {
  return logits.map((logit, action) => {
    const beaten = logits.some((other, k) => k > 0 && other > logit && costs[k] <= costs[action]);
    if (action === 0 || beaten) return 0;
    // Undoing the temperature stops near certainties from rounding to a tie.
    return costs[action] * sigmoid((COLDEST * (logit - logits[0])) / costs[action]);
  });
}

/** Each action's worth over resting, shape [arm][action], for inputs of shape [arm][input]. */
export function worthsAt(price: number, inputs: Float32Array, acting: Acting): Float64Array {
  const { networks, chooser, costs } = acting;
  const count = armCount(networks, inputs);
  const network = chooser === 'probability' ? networks.actor : networks.critic;
  const outputs = applyNetwork(network, priced(count, price, inputs));
  for (let arm = 0; arm < count; arm++) {
    if (chooser === 'probability') {
      const logits = logitsOf(rowOf(outputs, arm, costs.length), costs, price, COLDEST);
      outputs.set(likeliestFirst(logits, costs), arm * costs.length);
    } else outputs[arm * costs.length] = 0;
  }
  return outputs;
}

/** The price at which as many arms prefer a call as the budget allows: the Whittle index policy. */
function searchPrice(inputs: Float32Array, budget: number, acting: Acting): number {
  let low = 0;
  let high = worthsAt(0, inputs, acting).reduce((most, worth) => Math.max(most, worth));
  for (let step = 0; step < BISECTIONS; step++) {
    const price = (low + high) / 2;
    const willing = worthsAt(price, inputs, acting).filter((worth) => worth > price).length;
    if (willing === Math.floor(budget)) break;
    if (willing > budget) low = price;
    else high = price;
  }
  return (low + high) / 2;
}

/** λ, for arms that share a budget. */
export function priceFor(inputs: Float32Array, budget: number, acting: Acting): number {
  if (inputs.length === 0) return 0;
  if (acting.chooser === 'whittle') return searchPrice(inputs, budget, acting);
  const { networks } = acting;
  const team = Float32Array.from(teamInputs(inputs, armCount(networks, inputs), budget));
  return priceOf(applyNetwork(networks.pricer, team)[0]);
}

/** An action for each arm, within the budget. */
export function chooseActions(inputs: Float32Array, budget: number, acting: Acting): Uint8Array {
  const worths = worthsAt(priceFor(inputs, budget, acting), inputs, acting);
  return knapsack(worths, acting.costs, budget);
}
