import type { Environment } from '../../src/engine/cooperative/environment.js';
import { sum } from '../../src/engine/numeric/statistics.js';

export const DESTINATIONS = 20;
const CHUTES = 10;
const PARCELS = 1200;
const SPREAD = 2;
/** Rewards are in hundreds of parcels. */
const UNIT = 100;

/** The normal density's mass between each two whole numbers, by the midpoint rule, scaled to add up to 1. */
export function parcelShares(centre: number): number[] {
  const density = (x: number): number => Math.exp(-(((x - centre) / SPREAD) ** 2) / 2);
  const masses = Array.from({ length: DESTINATIONS }, (_, i) =>
    sum(Array.from({ length: 100 }, (_, k) => density(i + (k + 0.5) / 100))),
  );
  return masses.map((mass) => mass / sum(masses));
}

/** The share of parcels that recirculate when these destinations have chutes. */
export function recirculation(shares: readonly number[], actions: ArrayLike<number>): number {
  return sum(shares.map((share, i) => (actions[i] ? 0 : share)));
}

/** The simplified warehouse of Liu et al. A state is the last step's assignment of chutes. */
export function warehouse(shares: readonly number[]): Environment<Float32Array> {
  return {
    start: () => new Float32Array(DESTINATIONS),
    observe: (observations) => ({ observations, costs: [0, 1], budget: CHUTES }),
    step(_, actions, random) {
      const rewards = new Float64Array(DESTINATIONS);
      for (let parcel = 0; parcel < PARCELS; parcel++) {
        const destination = random.category(shares);
        if (!actions[destination]) rewards[destination] -= 1 / UNIT;
      }
      return { state: Float32Array.from(actions), rewards, ended: false };
    },
  };
}
