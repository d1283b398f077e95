import type { Costs } from '../../contracts/planner.js';
import { initialNetwork, networkFromWeights, networkToWeights } from '../../neural/network.js';
import type { Network } from '../../neural/network.js';
import type { Random } from '../../numeric/random.js';

const PRICER_UNITS = 16;
/** The actor's last temperature. Above 0, its chances keep people in order of worth. */
export const COLDEST = 0.2;

/**
 * One set of networks serves every arm. Worths and prices are in units of a typical action's effect,
 * so that one temperature and one learning rate suit every program.
 */
export interface Networks {
  /** From an arm's inputs and the price to each action's merit before its charge. */
  readonly actor: Network;
  /** From the same to the state's value, and each action's worth over resting before its charge. */
  readonly critic: Network;
  /** The λ-network: from a team's mean inputs and its budget to the price of a unit of cost. */
  readonly pricer: Network;
}

export interface Layout {
  /** How many inputs describe an arm, and how many more the critic alone sees. */
  readonly width: number;
  readonly hiddenWidth?: number;
  readonly actionCount: number;
  readonly units: number;
}

export function initialNetworks(layout: Layout, random: Random): Networks {
  const { width, hiddenWidth = 0, actionCount, units } = layout;
  return {
    actor: initialNetwork([width + 1, units, units, actionCount], random),
    critic: initialNetwork([width + hiddenWidth + 1, units, units, actionCount], random),
    pricer: initialNetwork([width + 1, PRICER_UNITS, 1], random),
  };
}

export function networksToWeights(networks: Networks): Record<string, Float64Array> {
  return Object.fromEntries(
    (['actor', 'critic', 'pricer'] as const).flatMap((role) =>
      Object.entries(networkToWeights(networks[role])).map(([name, values]) => [
        `${role}.${name}`,
        values,
      ]),
    ),
  );
}

export function networksFromWeights(weights: Readonly<Record<string, Float64Array>>): Networks {
  const of = (role: string): Network =>
    networkFromWeights(
      Object.fromEntries(
        Object.entries(weights).map(([name, values]) => [name.replace(`${role}.`, ''), values]),
      ),
    );
  return { actor: of('actor'), critic: of('critic'), pricer: of('pricer') };
}

/** The rows of several tables side by side, each followed by the price. */
export function priced(rows: number, price: number, ...tables: Float32Array[]): Float32Array {
  const widths = tables.map(({ length }) => length / rows);
  const joined = new Float32Array(tables.reduce((size, { length }) => size + length, rows));
  for (let row = 0, at = 0; row < rows; row++) {
    tables.forEach((table, t) => {
      for (let k = 0; k < widths[t]; k++) joined[at++] = table[row * widths[t] + k];
    });
    joined[at++] = price;
  }
  return joined;
}

/** What the λ-network reads. Means let it price a team of any size, whoever has joined or left. */
export function teamInputs(inputs: Float32Array, size: number, budget: number): number[] {
  const width = inputs.length / size;
  const means = new Array<number>(width).fill(0);
  inputs.forEach((input, slot) => (means[slot % width] += input / size));
  return [...means, Math.log(budget / size + 0.001) + 2];
}

/** Softplus, as a price is never negative. */
export function priceOf(output: number): number {
  return Math.max(output, 0) + Math.log1p(Math.exp(-Math.abs(output)));
}

/** The charge is known and so not learned, and the actor heeds a new price at once. */
export function logitsOf(
  merits: readonly number[],
  costs: Costs,
  price: number,
  temperature: number,
): number[] {
  return merits.map((merit, action) => (merit - price * costs[action]) / temperature);
}
