/** How many earlier periods' lists a forecast rests on. */
export const MEMORY = 16;

/** Some listings, of `count` people, in one of the last `MEMORY` periods. */
export interface Spell {
  /** Who had them; −1 for nobody who is here now. */
  readonly caller: number;
  /** Periods from that list to the one being shared out. */
  readonly age: number;
  /** Periods from that list to their next, which may be this one; null if there has been none. */
  readonly gap: number | null;
  readonly count: number;
}

/** The chance of being listed k periods after one's last listing, given not before. */
function hazardsOf(spells: readonly Spell[]): Float64Array {
  const returned = new Float64Array(MEMORY + 1);
  const waiting = new Float64Array(MEMORY + 1);
  for (const { age, gap, count } of spells) {
    if (gap !== null) returned[gap] += count;
    for (let k = 1; k <= (gap ?? age); k++) waiting[k] += count;
  }
  return returned.map((count, k) => (count > 0 ? count / waiting[k] : 0));
}

/**
 * The chance that someone last listed `age` periods ago is on the list `step` periods from now,
 * shape [age][step], by the renewal equation u(a, s) = h(a+1) u(0, s−1) + (1 − h(a+1)) u(a+1, s−1).
 */
export function returnChances(spells: readonly Spell[], steps: number): Float64Array[] {
  const hazards = hazardsOf(spells);
  const chances = Array.from({ length: MEMORY + 1 }, () => new Float64Array(steps));
  chances[0][0] = 1;
  for (let step = 1; step < steps; step++) {
    for (let age = 0; age < MEMORY; age++) {
      const hazard = hazards[age + 1];
      chances[age][step] =
        hazard * chances[0][step - 1] + (1 - hazard) * chances[age + 1][step - 1];
    }
  }
  return chances;
}

/** The calls that some people will need in each period from this one on. */
export class Forecast {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  people = 0;

  constructor(steps: number) {
    this.mean = new Float64Array(steps);
    this.variance = new Float64Array(steps);
  }

  add(count: number, chances: Float64Array): void {
    this.people += count;
    chances.forEach((chance, step) => {
      this.mean[step] += count * chance;
      this.variance[step] += count * chance * (1 - chance);
    });
  }
}

/**
 * The dissertation's equation 9.4: the longest window S, and at least 1, with 2L Σ ε_s ≤ B. `errors`
 * holds Lε for each step, and B is the most that switching can cost.
 */
export function dynamicWindow(errors: ArrayLike<number>, mostSwitching: number): number {
  let window = 0;
  let regret = 0;
  while (window < errors.length && (regret += 2 * errors[window]) <= mostSwitching) window++;
  return Math.max(1, window);
}
