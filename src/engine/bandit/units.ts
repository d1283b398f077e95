/** Costs are counted in whole hundredths of a call, so that no sum of them suffers rounding. */
const PARTS = 100;
const ROUNDING = 1e-6;

export interface Units {
  /** By action. */
  readonly prices: readonly number[];
  readonly capacity: number;
  /** So many units, in the terms of a budget. */
  readonly worth: (units: number) => number;
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

export function isCountable(cost: number): boolean {
  return Math.abs(cost * PARTS - Math.round(cost * PARTS)) < ROUNDING;
}

/** Costs and a budget in the largest whole unit. Costs round up, and the budget down. */
export function inUnits(costs: readonly number[], budget: number): Units {
  const parts = costs.map((cost) => Math.max(0, Math.ceil(cost * PARTS - ROUNDING)));
  const unit = parts.reduce(commonDivisor) || 1;
  return {
    prices: parts.map((cost) => cost / unit),
    capacity: Math.floor((budget * PARTS + ROUNDING) / unit),
    worth: (units) => (units * unit) / PARTS,
  };
}

/** What some actions cost together. */
export function costOf(actions: Iterable<number>, costs: readonly number[]): number {
  const { prices, worth } = inUnits(costs, 0);
  let units = 0;
  for (const action of actions) units += prices[action];
  return worth(units);
}
